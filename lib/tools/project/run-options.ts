import type { Limits } from "../../index";
import { DEFAULT_INDENT, LIMIT_NAMES } from "../../internal";
import type { Bounds } from "./bounds";
import { isAmong } from "./files";
import { LIMITS, type OptionValues } from "./options";

/** Where the files that a document names come from. */
export interface SourceOptions {
  readonly catalogs: readonly string[];
  /** One list each for the flags, every override and the configuration. The first list that has a file supplies it. */
  readonly dtdFolders: readonly (readonly string[])[];
  readonly roots: readonly string[];
  readonly dtd: string | undefined;
  readonly xinclude: boolean;
  /** Set if xmlvet found the configuration by itself. Only a configuration that `--config` names is trusted. */
  readonly untrustedConfig?: {
    /** The catalogs, DTD and DTD folders that the configuration names and no flag does. */
    readonly paths: readonly string[];
    readonly bounds: Bounds;
  };
}

/** What to do with a file, with all defaults filled in. Plain data, so that it can be sent to a worker. */
export interface RunOptions {
  readonly mode: "check" | "write" | "diff";
  readonly fix: boolean;
  readonly unsafeFixes: boolean;
  /** Null without `--reindent`. */
  readonly indent: string | null;
  readonly sources: SourceOptions;
  /** Set for each document whose sources are confined. */
  readonly bounds?: Bounds;
  readonly main: string | undefined;
  readonly wellFormed: boolean;
  readonly dtdOptional: boolean;
  readonly rootElement: string | undefined;
  readonly internalSubset: boolean;
  readonly edition: OptionValues["edition"];
  readonly strictNamespaces: boolean | undefined;
  readonly warnings: boolean;
  readonly maxErrors: number | undefined;
  readonly limits: Limits;
  readonly maxGzipRatio: number;
}

/** Whether documents are confined to their projects. Roots lift that, unless an untrusted configuration gives them. */
export function isConfined({ roots, untrustedConfig }: SourceOptions): boolean {
  return roots.length === 0 || untrustedConfig !== undefined;
}

/** The paths of the catalogs, the DTD folders and the DTD. */
export function sourcePaths({ catalogs, dtdFolders, dtd }: SourceOptions): string[] {
  return catalogs.concat(...dtdFolders, dtd ?? []);
}

/** The same paths, as one layer of options gives them. */
export function sourcePathsIn({ catalog = [], dtdFolder = [], dtd }: OptionValues): string[] {
  return catalog.concat(dtdFolder, dtd ?? []);
}

/** A later layer wins. The layers are the configuration, the overrides that apply, and the flags. */
export function mergeLayers(layers: readonly OptionValues[]): OptionValues {
  return layers.reduce((earlier, later) => ({ ...earlier, ...later }));
}

/** `configBounds` is set only if the configuration is untrusted. */
export function runOptionsOf(layers: readonly OptionValues[], configBounds?: Bounds): RunOptions {
  const values = mergeLayers(layers);
  const indent = values.reindent === true ? (values.indent ?? DEFAULT_INDENT) : null;
  const fix = values.fix === true || (values.diff === true && indent === null);
  const flagPaths = sourcePathsIn(layers[layers.length - 1]);
  const paths = layers.flatMap(sourcePathsIn).filter((path) => !isAmong(path, flagPaths));
  return {
    mode: values.diff === true ? "diff" : fix || indent !== null ? "write" : "check",
    fix,
    unsafeFixes: values.unsafeFixes === true,
    indent,
    sources: {
      catalogs: accumulate(layers, "catalog").flat(),
      dtdFolders: accumulate(layers, "dtdFolder"),
      roots: values.root ?? [],
      dtd: values.dtd,
      xinclude: values.xinclude === true,
      untrustedConfig: configBounds && { paths, bounds: configBounds },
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
    limits: Object.fromEntries(LIMIT_NAMES.map((name) => [name, values[name]])),
    maxGzipRatio: values.maxGzipRatio ?? LIMITS.maxGzipRatio.default,
  };
}

/** These two options add up across layers, with the latest layer first. A null drops the lists of earlier layers. */
function accumulate(layers: readonly OptionValues[], name: "catalog" | "dtdFolder"): (readonly string[])[] {
  const start = layers.findLastIndex((layer) => name in layer && layer[name] === undefined) + 1;
  return layers
    .slice(start)
    .map((layer) => layer[name] ?? [])
    .filter((list) => list.length > 0)
    .reverse();
}
