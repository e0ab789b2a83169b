import { resolve } from "node:path";
import type { Limits } from "../../index";
import { DEFAULT_INDENT, type Edition, LIMIT_NAMES, type LimitName } from "../../internal";
import type { Bounds } from "./bounds";
import { listsOf, merge, type Values } from "./options";

/** Real dumps pack to a tenth or a fiftieth, and gzip can pack to a thousandth. */
export const MAX_GZIP_RATIO = 500;
/** In seconds, for each file. */
export const FETCH_TIMEOUT = 20;
/** In megabytes, for a run. */
export const MAX_FETCH_SIZE = 100;

/** Where the files that a document names come from. */
export interface Sources {
  readonly catalogs: readonly string[];
  /** Those of the flags, of each override, and of the configuration. The first list that has a file supplies it. */
  readonly dtdFolders: readonly (readonly string[])[];
  readonly roots: readonly string[];
  readonly dtd: string | undefined;
  readonly xinclude: boolean;
  /** Set with a configuration that was found, and so may be a stranger's. */
  readonly found?: FoundSources;
}

export interface FoundSources {
  /** The catalogs, the DTD and the DTD folders that only the configuration names. */
  readonly paths: readonly string[];
  /** Its own, to which those are held. */
  readonly bounds: Bounds;
}

/** What to do with a file. It is plain data, so that it can be sent to a worker. */
export interface RunOptions {
  readonly mode: "check" | "write" | "diff";
  readonly fix: boolean;
  readonly unsafeFixes: boolean;
  /** Null without `--reindent`. */
  readonly indent: string | null;
  readonly sources: Sources;
  /** Set for each document, unless the user has given it roots. */
  readonly bounds?: Bounds;
  readonly main: string | undefined;
  readonly wellFormed: boolean;
  readonly dtdOptional: boolean;
  readonly rootElement: string | undefined;
  readonly internalSubset: boolean;
  readonly edition: Edition;
  readonly strictNamespaces: boolean | undefined;
  readonly warnings: boolean;
  readonly maxErrors: number | undefined;
  readonly limits: Limits;
  readonly maxGzipRatio: number;
}

/** Whether documents are held to their projects. The roots of a configuration that was found can only narrow that. */
export function isConfined({ roots, found }: Sources): boolean {
  return roots.length === 0 || found !== undefined;
}

/** The paths of the catalogs, the DTD and the DTD folders. */
export function sourcePathsIn({ catalog = [], dtd, dtdFolder = [] }: Values): string[] {
  return [...catalog, ...dtdFolder, ...(dtd === undefined ? [] : [dtd])];
}

/** Merges layers of options, and fills in the defaults. The last is the flags. `foundIn` are the bounds of a configuration that was found. */
export function runOptionsOf(layers: readonly Values[], foundIn: Bounds | null): RunOptions {
  const values = merge(layers);
  const indent = values.reindent === true ? (values.indent ?? DEFAULT_INDENT) : null;
  const fix = values.fix === true || (values.diff === true && indent === null);
  const { root = [], dtd, xinclude = false } = values;
  const [catalogs, dtdFolders] = [listsOf(layers, "catalog").flat(), listsOf(layers, "dtdFolder")];
  const byFlags = sourcePathsIn(layers[layers.length - 1]).map((path: string): string => resolve(path));
  const paths = layers.flatMap(sourcePathsIn).filter((path: string): boolean => !byFlags.includes(resolve(path)));
  return {
    mode: values.diff === true ? "diff" : fix || indent !== null ? "write" : "check",
    fix,
    unsafeFixes: values.unsafeFixes === true,
    indent,
    sources: {
      catalogs,
      dtdFolders,
      roots: root,
      dtd,
      xinclude,
      found: foundIn === null ? undefined : { paths, bounds: foundIn },
    },
    main: values.main,
    wellFormed: values.wellFormed === true || (indent !== null && !fix),
    dtdOptional: values.dtdOptional === true,
    rootElement: values.rootElement,
    internalSubset: values.noInternalSubset !== true,
    edition: values.edition ?? 5,
    strictNamespaces: values.noStrictNamespaces === true ? false : values.strictNamespaces,
    warnings: values.warnings === true,
    maxErrors: values.maxErrors,
    limits: Object.fromEntries(LIMIT_NAMES.map((name: LimitName) => [name, values[name]])),
    maxGzipRatio: values.maxGzipRatio ?? MAX_GZIP_RATIO,
  };
}
