import { DEFAULT_LIMITS, type LimitName } from "../../internal";
import {
  AMOUNT,
  choice,
  COUNT,
  ELEMENT_NAME,
  EXTENSION_LIST,
  HOST,
  IGNORE_PATTERN,
  INDENT,
  type OptionType,
  PATH,
  PATH_OR_PATTERN,
  POSITIVE_COUNT,
  RULE,
  SWITCH,
} from "./option-types";

// The one table of options. The flags, the keys of xmlvet.json, the help and xmlvet.schema.json are made from it.
// An option's name is its key, and in kebab case its flag. After a change, run `npm run schema`.

export interface Option<Name extends string = string> {
  readonly type: OptionType;
  /**
   * Where xmlvet.json may set the option: "file" at the top and in an override, and "project" only at the top. Any
   * other option is a flag only. A file that comes with a checkout must not be able to turn on writing or the network.
   */
  readonly scope?: "file" | "project";
  /** Whether the flag may be repeated, and the key may hold a list. */
  readonly multiple?: boolean;
  readonly short?: string;
  /** A flag that has to be given with this one. */
  readonly needs?: Name;
  /** Flags that must not be given with this one. */
  readonly conflicts?: readonly Name[];
  /** For the help: what follows the flag, and what the flag does. Without `help`, another entry mentions the flag. */
  readonly argument?: string;
  readonly help?: string;
  /** Set for the few options in the short help: their line there, or true if that is `help`. */
  readonly brief?: string | true;
  /** A flag that shares this line of the help. */
  readonly alongside?: Name;
  /** For the JSON Schema, where `help` is missing or makes no sense on its own. */
  readonly description?: string;
  readonly default?: number;
  readonly unit?: string;
}

type Table<Name extends string = string> = Readonly<Record<Name, Option>>;

const WRITING_FLAGS = ["fix", "diff", "reindent"] as const;

const FINDING_THE_SCHEMA = {
  fetchDtds: {
    type: PATH,
    conflicts: [...WRITING_FLAGS, "watch"],
    argument: "DIR",
    brief: "download the documents' DTDs and schemas into DIR",
    help: "download the documents' DTDs and schemas, and write\nDIR/catalog.xml. Nothing else uses the network.",
  },
  allowHost: {
    type: HOST,
    multiple: true,
    needs: "fetchDtds",
    argument: "HOST",
    help: "let that reach a loopback or private address",
  },
  catalog: {
    type: PATH,
    scope: "file",
    multiple: true,
    argument: "FILE",
    brief: "find DTDs and schemas through an OASIS catalog",
    help: "use an OASIS catalog, before the system's",
    description: "OASIS catalogs, such as the one that --fetch-dtds writes.",
  },
  dtdFolder: {
    type: PATH,
    scope: "file",
    multiple: true,
    argument: "DIR",
    help: "find DTDs and schemas by their file names in DIR",
    description: "Folders in which DTDs and schemas are found by their file names.",
  },
  dtd: {
    type: PATH,
    scope: "file",
    argument: "FILE",
    brief: "validate against this DTD",
    help: "use this DTD, whatever the DOCTYPE names",
  },
  schema: {
    type: PATH,
    scope: "file",
    multiple: true,
    conflicts: ["dtd"],
    argument: "FILE",
    brief: "validate against this XML Schema (XSD)",
    help: "validate against this XML Schema, whatever a document\nnames. Several files make one schema.",
    description: "The files of an XML Schema to validate against, whatever a document names.",
  },
  root: {
    type: { ...PATH, parse: String },
    scope: "file",
    multiple: true,
    argument: "DIR",
    help: "let documents pull in files only from DIR. By default\nthey may use their project's files, but for dot files,\nand DTDs and schemas elsewhere.",
    description:
      "The only folders that documents may pull in files from. They reach outside the project only if --config names this file.",
  },
} as const satisfies Table;

const CHOOSING_FILES = {
  config: {
    type: PATH,
    conflicts: ["noConfig"],
    argument: "FILE",
    help: "use this configuration; with --no-config, none",
  },
  noConfig: { type: SWITCH },
  ignore: {
    type: IGNORE_PATTERN,
    scope: "project",
    multiple: true,
    argument: "PATTERN",
    brief: true,
    help: "leave out these files and folders",
    description: "Patterns for the files and folders to leave out.",
  },
  filesFrom: { type: PATH, argument: "FILE", help: "also check those listed in FILE, one on each line" },
  stdinFilename: { type: PATH, argument: "NAME", help: "take standard input for this file" },
  ext: {
    type: EXTENSION_LIST,
    scope: "project",
    multiple: true,
    argument: "LIST",
    help: "look for only these extensions in folders",
    description: "The extensions to look for in folders, in place of all those of XML.",
  },
  onlyXml: { type: SWITCH, help: "skip named files that a search would not take for XML" },
  watch: {
    type: SWITCH,
    conflicts: WRITING_FLAGS,
    brief: "check again whenever a file changes",
    help: "check again whatever a change concerns",
  },
  lsp: {
    type: SWITCH,
    conflicts: [...WRITING_FLAGS, "unsafeFixes", "fetchDtds", "watch", "filesFrom", "stdinFilename"],
    help: "be a language server: check what an editor has open",
  },
} as const satisfies Table;

const WHAT_TO_CHECK = {
  wellFormed: { type: SWITCH, scope: "file", brief: true, help: "skip validation" },
  dtdOptional: {
    type: SWITCH,
    scope: "file",
    brief: "with --catalog, still let files without a DTD pass",
    help: "let files without a DTD pass. They do by default, but\nnot with --catalog, --dtd-folder or --root-element.",
    description:
      'Whether files without a DTD pass. By default they do, unless "catalog", "dtdFolder", "dtd" or "rootElement" is set.',
  },
  xinclude: { type: SWITCH, scope: "file", help: "expand XInclude, and validate the result" },
  main: { type: PATH, scope: "file", argument: "FILE", help: "check each file as a part of this book" },
  rootElement: { type: ELEMENT_NAME, scope: "file", argument: "NAME", help: "require this root element" },
  noInternalSubset: { type: SWITCH, scope: "file", help: "let no document declare anything of its own" },
  strictNamespaces: {
    type: SWITCH,
    scope: "file",
    conflicts: ["noStrictNamespaces"],
    help: "make faults of namespaces fatal, whatever the DTD says;\nwith --no-strict-namespaces, pass over them",
    description:
      "With true, faults of namespaces are fatal, whatever the DTD says. With false, they are passed over. By default they are errors.",
  },
  noStrictNamespaces: { type: SWITCH },
  edition: { type: choice(5, 2), scope: "file", argument: "5|2", help: "the edition of XML 1.0 (default 5)" },
  warnings: { type: SWITCH, scope: "file", help: "also report what is legal but suspect" },
} as const satisfies Table;

const WHAT_FAILS = {
  rule: {
    type: RULE,
    multiple: true,
    argument: "CODE=LEVEL",
    brief: true,
    help: "set a code to off, warning or error",
  },
  maxWarnings: {
    type: COUNT,
    scope: "project",
    argument: "N",
    brief: true,
    help: "fail if there are more than N warnings",
    description: "The most warnings that a run may have and still pass.",
  },
  writeBaseline: {
    type: SWITCH,
    conflicts: [...WRITING_FLAGS, "watch", "lsp", "fetchDtds", "noBaseline"],
    brief: "record today's faults, so that only new ones fail",
    help: "record today's faults in xmlvet-baseline.json, so that\nonly new ones fail",
  },
  baseline: {
    type: PATH,
    conflicts: ["noBaseline"],
    argument: "FILE",
    help: "use this baseline; with --no-baseline, none",
  },
  noBaseline: { type: SWITCH },
} as const satisfies Table;

const CHANGING_FILES = {
  fix: { type: SWITCH, brief: true, help: "apply the safe fixes" },
  unsafeFixes: {
    type: SWITCH,
    brief: "with --fix, also apply the likely ones",
    help: "also apply the likely ones, which need a review",
  },
  reindent: { type: SWITCH, help: "indent the elements, where that changes no text" },
  indent: {
    type: INDENT,
    scope: "file",
    needs: "reindent",
    argument: "N|tab",
    help: "one level for --reindent (default 2 spaces)",
    description: "One level for --reindent: a number of spaces, or a tab.",
  },
  diff: {
    type: SWITCH,
    brief: "print the fixes as a diff, and write nothing",
    help: "print the changes as a diff, and write nothing",
  },
} as const satisfies Table;

const OUTPUT = {
  format: {
    type: choice("pretty", "line", "json", "github", "sarif", "junit"),
    scope: "project",
    argument: "FORMAT",
    brief: true,
    help: "pretty (default), line, json, github, sarif or junit",
    description: "The format of the output.",
  },
  color: {
    type: choice("auto", "always", "never"),
    scope: "project",
    argument: "WHEN",
    help: "auto (default), always or never",
    description: "When to colour the output.",
  },
  maxErrors: {
    type: POSITIVE_COUNT,
    scope: "file",
    argument: "N",
    help: "report at most N diagnostics for each document",
    description: "The most diagnostics to report for each document.",
  },
  quiet: { type: SWITCH, scope: "project", short: "q", help: "print diagnostics only: no summary, no progress" },
  jobs: {
    type: POSITIVE_COUNT,
    scope: "project",
    short: "j",
    argument: "N",
    help: "use N threads (default: all cores, once a run is long)",
    description: "How many threads to use.",
  },
  help: { type: SWITCH, short: "h", alongside: "version", help: "print the common options, or the version" },
  helpAll: { type: SWITCH, brief: "list every option, and the limits", help: "print this text" },
  version: { type: SWITCH },
} as const satisfies Table;

export const LIMITS = {
  maxDepth: libraryLimit("maxDepth", "How deep elements may nest."),
  maxExpansionRatio: {
    ...libraryLimit("maxExpansionRatio", "How many characters entities may add for each character read."),
    type: AMOUNT,
  },
  maxEntityDepth: libraryLimit("maxEntityDepth", "How deep entities and inclusions may nest."),
  maxExternalEntities: libraryLimit("maxExternalEntities", "How many external files a document may ask for."),
  maxModelDepth: libraryLimit("maxModelDepth", "How deep the groups of a content model may nest."),
  maxTransitions: libraryLimit("maxTransitions", "How much work on content models a document may take."),
  maxNameLength: libraryLimit("maxNameLength", "How many characters a name may have."),
  maxIdentifierLength: libraryLimit("maxIdentifierLength", "How many characters an identifier or URL may have."),
  maxMemory: { ...libraryLimit("maxMemory", "How many megabytes a DTD, names and entities may take."), unit: "MB" },
  maxSyntaxErrors: libraryLimit("maxSyntaxErrors", "After how many syntax errors checking stops."),
  maxFixes: libraryLimit("maxFixes", "How many faults --fix works through, for each megabyte of a document."),
  maxBufferLength: libraryLimit("maxBufferLength", "How many characters a tag or comment of a large input may have."),
  // Real dumps compress by a factor of 10 to 50, and gzip can reach 1,000.
  maxGzipRatio: {
    type: AMOUNT,
    scope: "file",
    default: 500,
    description: "How many bytes a byte of a .gz file may unpack to.",
  },
  maxFetchSize: { type: AMOUNT, needs: "fetchDtds", default: 100, unit: "MB" },
  fetchTimeout: { type: AMOUNT, needs: "fetchDtds", default: 20, unit: "s" },
} as const satisfies Table & Table<LimitName>;

/** The sections of the help, by heading. The limits follow them. */
export const SECTIONS: Readonly<Record<string, Table>> = {
  "Finding the DTD or the schema": FINDING_THE_SCHEMA,
  "Choosing files": CHOOSING_FILES,
  "What to check": WHAT_TO_CHECK,
  "What fails": WHAT_FAILS,
  'Changing files (with "-", the result goes to standard output)': CHANGING_FILES,
  Output: OUTPUT,
};

const ALL = {
  ...FINDING_THE_SCHEMA,
  ...CHOOSING_FILES,
  ...WHAT_TO_CHECK,
  ...WHAT_FAILS,
  ...CHANGING_FILES,
  ...OUTPUT,
  ...LIMITS,
};

export type OptionName = keyof typeof ALL;

export const OPTIONS: Readonly<Record<OptionName, Option<OptionName>>> = ALL;
export const OPTION_NAMES = Object.keys(OPTIONS) as readonly OptionName[];

type ValueOf<O> = O extends { type: OptionType<infer T> } ? (O extends { multiple: true } ? readonly T[] : T) : never;

/** The options that the flags or a part of xmlvet.json have set. A null in xmlvet.json sets one to undefined. */
export type OptionValues = { readonly [Name in OptionName]?: ValueOf<(typeof ALL)[Name]> };

/** The keys of xmlvet.json that have no flag. */
const KEYS_WITHOUT_FLAG: Table = {
  files: {
    type: PATH_OR_PATTERN,
    scope: "file",
    multiple: true,
    description: "Paths and patterns, from the folder of this file. By default, all of that folder.",
  },
  rules: {
    type: RULE,
    scope: "file",
    description: "The level of each code that is to have another than its usual one.",
  },
  // The name of the library's option.
  internalSubset: { type: SWITCH, scope: "file", description: "The opposite of noInternalSubset." },
};

/** The format version of xmlvet.json. The file is stored data, so every later xmlvet has to read this version. */
export const CONFIG_VERSION = 1;

/** The options that xmlvet.json may have at its top level or in an override, by key. */
export function configKeys(level: "top" | "override"): Map<string, Option> {
  const all = Object.entries<Option>({ ...KEYS_WITHOUT_FLAG, ...OPTIONS });
  return new Map(all.filter(([, { scope }]) => scope === "file" || (scope === "project" && level === "top")));
}

export function kebabCase(name: string): string {
  return name.replace(/[A-Z]/g, "-$&").toLowerCase();
}

export function flagOf(name: string): string {
  return `--${kebabCase(name)}`;
}

function libraryLimit(name: LimitName, description: string): Option<never> & { type: OptionType<number> } {
  return { type: COUNT, scope: "file", default: DEFAULT_LIMITS[name], description };
}
