import type { Limits } from "../../index";
import { DEFAULT_INDENT, type Level, LIMIT_NAMES } from "../../internal";
import type { Bounds } from "./bounds";
import { isAmong } from "./files";
import { LIMITS, type OptionValues } from "./options";
import { ALL_CODES, isOptionalWarning, type PartRules, type Rule, type Rules } from "./rules";

/** Where the files that a document names come from. */
export interface SourceOptions {
  readonly catalogs: readonly string[];
  /** One list each for the flags, every override and the configuration. The first list that has a file supplies it. */
  readonly dtdFolders: readonly (readonly string[])[];
  readonly roots: readonly string[];
  readonly dtd: string | undefined;
  /** The files of the chosen schema. Empty if there is none, and always if there is a `dtd`. */
  readonly schemas: readonly string[];
  readonly xinclude: boolean;
  /** Whether a document without a DTD fails. If not, the DOCTYPE that drawing programs put in SVG counts as none. */
  readonly isDtdRequired: boolean;
  /** Whether the file is auxiliary, and was found by a search. `--fetch-dtds` passes over it. */
  readonly isIncidental: boolean;
  /** Set if xmlvet found the configuration by itself. Only a configuration that `--config` names is trusted. */
  readonly untrustedConfig?: {
    /** The catalogs, DTD, schemas and DTD folders that the configuration names and no flag does. */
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
  /** Whether an XML Schema is loaded. Reindenting goes by one even without validation. */
  readonly usesSchema: boolean;
  /** Whether the file is validated against the schemas that it names. */
  readonly followsHints: boolean;
  /** The levels that differ from the usual ones. A DTD is optional if `no-dtd` is off. */
  readonly rules: Rules;
  readonly partRules: readonly PartRules[];
  /**
   * Whether `maxErrors` must not end the search for faults: rules may lower any number, or all warnings are counted.
   */
  readonly findsAllFaults: boolean;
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

/** The paths of the catalogs, the DTD folders, the DTD and the schemas. */
export function sourcePaths({ catalogs, dtdFolders, dtd, schemas }: SourceOptions): string[] {
  return catalogs.concat(...dtdFolders, dtd ?? [], schemas);
}

/** The same paths, as one layer of options gives them. */
export function sourcePathsIn({ catalog = [], dtdFolder = [], dtd, schema = [] }: OptionValues): string[] {
  return catalog.concat(dtdFolder, dtd ?? [], schema);
}

/**
 * A later layer wins. The layers are the configuration, the overrides that apply, and the flags. `dtd` and `schema` are
 * two answers to one question, so each also replaces the other.
 */
export function mergeLayers(layers: readonly OptionValues[]): OptionValues {
  return layers.reduce((earlier, later) => ({
    ...earlier,
    ...(later.dtd !== undefined && { schema: undefined }),
    ...(Boolean(later.schema?.length) && { dtd: undefined }),
    ...later,
  }));
}

/** Whether documents need a DTD only because an option supplies DTDs, or requires a root element. */
export function asksForValidation({ catalog, dtdFolder, dtd, rootElement, fetchDtds }: OptionValues): boolean {
  return Boolean(catalog?.length) || Boolean(dtdFolder?.length) || (dtd ?? rootElement ?? fetchDtds) !== undefined;
}

/** What `runOptionsOf` needs besides the layers. */
export interface OptionContext {
  /** Set only if the configuration is untrusted. */
  readonly configBounds?: Bounds;
  readonly partRules: readonly PartRules[];
  readonly isIncidental: boolean;
  /** Whether the file ends in `.xsd`. */
  readonly isSchema: boolean;
}

export function runOptionsOf(layers: readonly OptionValues[], context: OptionContext): RunOptions {
  const { configBounds, partRules, isIncidental, isSchema } = context;
  const values = mergeLayers(layers);
  const written = accumulate(layers, "rule").reverse().flat();
  const settings = written.concat(...partRules.map(({ rules }) => Object.entries(rules) as Rule[]));
  // A rule for one of the optional warnings turns on that one alone.
  const addsWarning = !values.warnings && settings.some(([code, level]) => isOptionalWarning(code) && level !== "off");
  const rules: Rules = {
    ...Object.fromEntries(addsWarning ? ALL_CODES.filter(isOptionalWarning).map((code) => [code, "off"]) : []),
    ...(isIncidental && { "dtd-not-read": "warning" }),
    ...Object.fromEntries(written),
    "no-dtd": noDtdLevel(layers),
  };
  const indent = values.reindent === true ? (values.indent ?? DEFAULT_INDENT) : null;
  const fix = values.fix === true || (values.diff === true && indent === null);
  const flagPaths = sourcePathsIn(layers[layers.length - 1]);
  const paths = layers.flatMap(sourcePathsIn).filter((path) => !isAmong(path, flagPaths));
  const schemas = isSchema ? [] : (values.schema ?? []);
  const wellFormed = values.wellFormed === true || (indent !== null && !fix);
  const usesSchema = !wellFormed || indent !== null;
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
      schemas,
      xinclude: values.xinclude === true,
      isDtdRequired: rules["no-dtd"] === "error",
      isIncidental,
      untrustedConfig: configBounds && { paths, bounds: configBounds },
    },
    main: values.main,
    wellFormed,
    usesSchema,
    followsHints: usesSchema && !isSchema && schemas.length === 0,
    rules,
    partRules,
    findsAllFaults: values.maxWarnings !== undefined || addsWarning || settings.some(([, level]) => level !== "error"),
    rootElement: values.rootElement,
    internalSubset: values.noInternalSubset !== true,
    edition: values.edition ?? 5,
    strictNamespaces: values.noStrictNamespaces === true ? false : values.strictNamespaces,
    warnings: values.warnings === true || addsWarning,
    maxErrors: values.maxErrors,
    limits: Object.fromEntries(LIMIT_NAMES.filter((name) => name in values).map((name) => [name, values[name]])),
    maxGzipRatio: values.maxGzipRatio ?? LIMITS.maxGzipRatio.default,
  };
}

/** `dtdOptional` and a rule for `no-dtd` say the same thing, so the latest layer with either decides. */
function noDtdLevel(layers: readonly OptionValues[]): Level {
  let level: Level | undefined;
  for (const layer of layers) {
    const { dtdOptional, rule } = layer;
    if ("dtdOptional" in layer) level = dtdOptional === undefined ? undefined : dtdOptional ? "off" : "error";
    if (dtdOptional !== true) level = rule?.findLast(([code]) => code === "no-dtd")?.[1] ?? level;
  }
  const [catalog, dtdFolder] = [accumulate(layers, "catalog").flat(), accumulate(layers, "dtdFolder").flat()];
  return level ?? (asksForValidation({ ...mergeLayers(layers), catalog, dtdFolder }) ? "error" : "off");
}

/** These options add up across layers, with the latest layer first. A null drops the lists of earlier layers. */
function accumulate<Name extends "catalog" | "dtdFolder" | "rule">(
  layers: readonly OptionValues[],
  name: Name,
): NonNullable<OptionValues[Name]>[] {
  const start = layers.findLastIndex((layer) => name in layer && layer[name] === undefined) + 1;
  return layers
    .slice(start)
    .map((layer) => layer[name])
    .filter((list): list is NonNullable<typeof list> => Boolean(list?.length))
    .reverse();
}
