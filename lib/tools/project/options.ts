import type { Limits } from "../../index";
import { anyOf, type Edition, isName, LIMIT_NAMES, type LimitName, WIDEST_INDENT } from "../../internal";

// Each option is both a flag and, in camel case, a key of xmlvet.json, as far as its scope lets it be.

const FORMATS = ["pretty", "line", "json", "github", "sarif", "junit"] as const;
const COLORS = ["auto", "always", "never"] as const;

export type Format = (typeof FORMATS)[number];
export type Color = (typeof COLORS)[number];

/** The options that are given. */
export interface Values extends Limits {
  readonly catalog?: readonly string[];
  readonly dtdFolder?: readonly string[];
  readonly root?: readonly string[];
  readonly dtd?: string;
  readonly main?: string;
  readonly xinclude?: boolean;
  readonly wellFormed?: boolean;
  readonly dtdOptional?: boolean;
  readonly rootElement?: string;
  readonly noInternalSubset?: boolean;
  readonly strictNamespaces?: boolean;
  readonly edition?: Edition;
  readonly warnings?: boolean;
  readonly indent?: string;
  readonly maxErrors?: number;
  readonly maxGzipRatio?: number;

  readonly ignore?: readonly string[];
  readonly ext?: readonly string[];
  readonly format?: Format;
  readonly color?: Color;
  readonly quiet?: boolean;
  readonly jobs?: number;

  readonly fix?: boolean;
  readonly unsafeFixes?: boolean;
  readonly diff?: boolean;
  readonly reindent?: boolean;
  readonly fetchDtds?: string;
  readonly allowHost?: readonly string[];
  readonly fetchTimeout?: number;
  readonly maxFetchSize?: number;
  readonly filesFrom?: string;
  readonly stdinFilename?: string;
  readonly config?: string;
  readonly noConfig?: boolean;
  readonly noStrictNamespaces?: boolean;
  readonly watch?: boolean;
  readonly lsp?: boolean;
  readonly help?: boolean;
  readonly version?: boolean;
}

export type OptionName = keyof Values;

export interface Option {
  readonly type: "boolean" | "string" | "number" | "path";
  readonly multiple?: boolean;
  readonly short?: string;
  /** What it takes, in words. */
  readonly takes: string;
  /** Undefined if it does not take this. */
  readonly read: (text: string) => unknown;
}

type Options = Readonly<Partial<Record<OptionName, Option>>>;

export const SWITCH: Option = {
  type: "boolean",
  takes: "true or false",
  read: (text: string): boolean => text === "true",
};
const PATH: Option = { type: "path", takes: "a path", read: (text: string) => text || undefined };
const PATHS: Option = { ...PATH, multiple: true };

/** These may differ from file to file. */
export const FILE_OPTIONS: Options = {
  catalog: PATHS,
  dtdFolder: PATHS,
  root: { ...PATHS, read: String },
  dtd: PATH,
  main: PATH,
  xinclude: SWITCH,
  wellFormed: SWITCH,
  dtdOptional: SWITCH,
  rootElement: {
    type: "string",
    takes: "the name of an element",
    read: (text) => (isName(text, 5) ? text : undefined),
  },
  noInternalSubset: SWITCH,
  strictNamespaces: SWITCH,
  edition: { ...choice([5, 2]), type: "number" },
  warnings: SWITCH,
  indent: { type: "number", takes: `a number of spaces up to ${WIDEST_INDENT}, or tab`, read: indentOf },
  maxErrors: number(1),
  maxGzipRatio: number(0, true),
  ...Object.fromEntries(LIMIT_NAMES.map((name: LimitName) => [name, number(0, name === "maxExpansionRatio")])),
};

/** These hold for a whole run. */
export const PROJECT_OPTIONS: Options = {
  ignore: {
    type: "string",
    multiple: true,
    takes: "a pattern",
    read: (text) => (/^!?$/.test(text) ? undefined : text),
  },
  ext: { type: "string", multiple: true, takes: "extensions", read: String },
  format: choice(FORMATS),
  color: choice(COLORS),
  quiet: { ...SWITCH, short: "q" },
  jobs: { ...number(1), short: "j" },
};

/** These are flags alone. No file that comes with a checkout may turn on writing or the network. */
export const COMMAND_OPTIONS: Options = {
  fix: SWITCH,
  unsafeFixes: SWITCH,
  diff: SWITCH,
  reindent: SWITCH,
  fetchDtds: PATH,
  allowHost: { type: "string", multiple: true, takes: "the name or address of a host", read: hostOf },
  fetchTimeout: number(0, true),
  maxFetchSize: number(0, true),
  filesFrom: PATH,
  stdinFilename: PATH,
  config: PATH,
  noConfig: SWITCH,
  noStrictNamespaces: SWITCH,
  watch: SWITCH,
  lsp: SWITCH,
  help: { ...SWITCH, short: "h" },
  version: SWITCH,
};

/** Of the layers of options, a later one wins. */
export function merge(layers: readonly Values[]): Values {
  return layers.reduce((earlier: Values, later: Values): Values => ({ ...earlier, ...later }));
}

/** These options add up, unless one is taken back. The list of the winner comes first. */
export function listsOf(layers: readonly Values[], name: "catalog" | "dtdFolder"): (readonly string[])[] {
  const start = layers.findLastIndex((layer: Values): boolean => name in layer && layer[name] === undefined) + 1;
  return layers
    .slice(start)
    .map((layer: Values): readonly string[] => layer[name] ?? [])
    .filter((list: readonly string[]): boolean => list.length > 0)
    .reverse();
}

function choice(allowed: readonly (string | number)[]): Option {
  const read = (text: string): unknown => allowed.find((each: string | number): boolean => String(each) === text);
  return { type: "string", takes: anyOf(allowed.map(String), String), read };
}

function number(least: number, mayBeFraction: boolean = false): Option {
  const read = (text: string): number | undefined => {
    const value = text.trim() === "" ? NaN : Number(text);
    return value >= least && (mayBeFraction || Math.floor(value) === value) ? value : undefined;
  };
  return { type: "number", takes: `a ${mayBeFraction ? "" : "whole "}number, ${least} or more`, read };
}

function indentOf(text: string): string | undefined {
  if (text === "tab") return "\t";
  return /^\d+$/.test(text) && Number(text) <= WIDEST_INDENT ? " ".repeat(Number(text)) : undefined;
}

/** As a URL spells it, with the port if one is given. */
function hostOf(text: string): string | undefined {
  const [, name, port = ""] = /^(\[.*\]|[^:]*|.*:.*:.*)(:\d+)?$/.exec(text) ?? [text, "/"];
  const host = name.includes(":") && !name.startsWith("[") ? `[${name}]` : name;
  return /[/\\?#@]/.test(host) || !URL.canParse(`http://${host}`)
    ? undefined
    : new URL(`http://${host}`).hostname + port;
}
