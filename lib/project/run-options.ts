import type { Edition } from "../input/characters";
import { LIMIT_NAMES, type LimitName, type Limits } from "../input/limits";
import { DEFAULT_INDENT } from "../serializer/indentation";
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
}

/** What to do with a file. It is plain data, so that it can be sent to a worker. */
export interface RunOptions {
  readonly mode: "check" | "write" | "diff";
  readonly fix: boolean;
  readonly unsafeFixes: boolean;
  /** Null without `--reindent`. */
  readonly indent: string | null;
  readonly sources: Sources;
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

/** Merges layers of options, and fills in the defaults. */
export function runOptionsOf(layers: readonly Values[]): RunOptions {
  const values = merge(layers);
  const indent = values.reindent === true ? (values.indent ?? DEFAULT_INDENT) : null;
  const fix = values.fix === true || (values.diff === true && indent === null);
  const { root = [], dtd, xinclude = false } = values;
  const [catalogs, dtdFolders] = [listsOf(layers, "catalog").flat(), listsOf(layers, "dtdFolder")];
  return {
    mode: values.diff === true ? "diff" : fix || indent !== null ? "write" : "check",
    fix,
    unsafeFixes: values.unsafeFixes === true,
    indent,
    sources: { catalogs, dtdFolders, roots: root, dtd, xinclude },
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
