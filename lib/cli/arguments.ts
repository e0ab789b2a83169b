import { parseArgs, type ParseArgsConfig } from "node:util";
import type { Edition } from "../input/characters";
import { LIMIT_NAMES, limitFlag, type LimitName, type Limits } from "../input/limits";
import { DEFAULT_INDENT, WIDEST_INDENT } from "../serializer/indentation";
import { Speller } from "../text/suggest";
import { anyOf, describeError, quote } from "../text/wording";

const FORMATS = ["pretty", "line", "json", "github"] as const;
export const EXTENSIONS = ["xml", "nxml", "dbk", "docbook", "dita", "ditamap", "bookmap", "xhtml", "svg", "plist"];
/** Real dumps pack to a tenth or a fiftieth, and gzip can pack to a thousandth. */
export const MAX_GZIP_RATIO = 500;

/** What to do with each file. It is plain data, so that it can be sent to a worker. */
export interface RunOptions {
  readonly mode: "check" | "write" | "diff";
  readonly fix: boolean;
  readonly unsafeFixes: boolean;
  /** Null without `--reindent`. */
  readonly indent: string | null;
  readonly catalogs: readonly string[];
  readonly roots: readonly string[];
  readonly dtd: string | undefined;
  readonly wellFormed: boolean;
  readonly edition: Edition;
  readonly strictNamespaces: boolean;
  readonly warnings: boolean;
  readonly maxErrors: number | undefined;
  readonly limits: Limits;
  readonly maxGzipRatio: number;
}

export interface Arguments {
  readonly help: boolean;
  readonly version: boolean;
  readonly paths: readonly string[];
  readonly extensions: readonly string[];
  readonly format: (typeof FORMATS)[number];
  readonly quiet: boolean;
  readonly jobs: number | undefined;
  readonly run: RunOptions;
}

/** A mistake in the command line, which ends the run with exit code 2. */
export class UsageError extends Error {}

const OPTIONS = {
  catalog: { type: "string", multiple: true },
  root: { type: "string", multiple: true },
  ext: { type: "string", multiple: true },
  dtd: { type: "string" },
  edition: { type: "string" },
  format: { type: "string" },
  jobs: { type: "string", short: "j" },
  "max-errors": { type: "string" },
  "max-gzip-ratio": { type: "string" },
  "well-formed": { type: "boolean" },
  "strict-namespaces": { type: "boolean" },
  warnings: { type: "boolean" },
  fix: { type: "boolean" },
  "unsafe-fixes": { type: "boolean" },
  diff: { type: "boolean" },
  reindent: { type: "boolean" },
  indent: { type: "string" },
  quiet: { type: "boolean", short: "q" },
  help: { type: "boolean", short: "h" },
  version: { type: "boolean" },
  ...Object.fromEntries(LIMIT_NAMES.map((name: LimitName) => [limitFlag(name), { type: "string" }] as const)),
} as const satisfies ParseArgsConfig["options"];

type Parsed = ReturnType<typeof parseArgs<{ options: typeof OPTIONS; allowPositionals: true }>>;

export function parseArguments(args: readonly string[]): Arguments {
  const { values, positionals } = split(args);
  const limits: Partial<Record<LimitName, number>> = {};
  for (const name of LIMIT_NAMES) limits[name] = number(values, limitFlag(name), 0, name === "maxExpansionRatio");
  const extensions = values.ext?.flatMap((list: string): string[] => list.toLowerCase().split(",")) ?? EXTENSIONS;
  const indent = indentOf(values);
  const fix = values.fix === true || (values.diff === true && indent === null);
  return {
    help: values.help === true,
    version: values.version === true,
    paths: positionals,
    extensions: extensions.map((extension: string): string => extension.trim().replace(/^\*?\./, "")),
    format: choice("format", values.format ?? "pretty", FORMATS),
    quiet: values.quiet === true,
    jobs: number(values, "jobs", 1),
    run: {
      mode: values.diff === true ? "diff" : fix || indent !== null ? "write" : "check",
      fix,
      unsafeFixes: values["unsafe-fixes"] === true,
      indent,
      catalogs: values.catalog ?? [],
      roots: values.root ?? [],
      dtd: values.dtd,
      wellFormed: values["well-formed"] === true || (indent !== null && !fix),
      edition: choice("edition", values.edition ?? "5", ["5", "2"]) === "2" ? 2 : 5,
      strictNamespaces: values["strict-namespaces"] === true,
      warnings: values.warnings === true,
      maxErrors: number(values, "max-errors", 1),
      limits,
      maxGzipRatio: number(values, "max-gzip-ratio", 0, true) ?? MAX_GZIP_RATIO,
    },
  };
}

function split(args: readonly string[]): Parsed {
  try {
    return parseArgs({ args: [...args], options: OPTIONS, allowPositionals: true });
  } catch (error) {
    const message = describeError(error);
    const unknown = /^Unknown option '(-*)(.*?)'/s.exec(message);
    if (unknown === null) throw new UsageError(message.replaceAll("\n", " "));
    const [, dashes, name] = unknown;
    const hint = new Speller().didYouMean(name, Object.keys(OPTIONS), (option: string): string => `--${option}`);
    throw new UsageError(`there is no option ${dashes}${name}${hint}`);
  }
}

function indentOf({ reindent, indent }: Parsed["values"]): string | null {
  if (reindent !== true && indent !== undefined) throw new UsageError("--indent needs --reindent");
  if (indent === undefined) return reindent === true ? DEFAULT_INDENT : null;
  if (indent === "tab") return "\t";
  if (/^\d+$/.test(indent) && Number(indent) <= WIDEST_INDENT) return " ".repeat(Number(indent));
  throw new UsageError(`--indent takes a number of spaces up to ${WIDEST_INDENT}, or tab, not ${quote(indent)}`);
}

function choice<T extends string>(flag: string, value: string, allowed: readonly T[]): T {
  const found = allowed.find((each: T): boolean => each === value);
  if (found === undefined) throw new UsageError(`--${flag} takes ${anyOf(allowed, String)}, not ${quote(value)}`);
  return found;
}

function number(
  values: Readonly<Record<string, unknown>>,
  flag: string,
  least: number,
  mayBeFraction: boolean = false,
): number | undefined {
  const text = values[flag];
  if (typeof text !== "string") return undefined;
  const value = text.trim() === "" ? NaN : Number(text);
  if (value >= least && (mayBeFraction || Math.floor(value) === value)) return value;
  throw new UsageError(
    `--${flag} takes a ${mayBeFraction ? "" : "whole "}number, ${least} or more, not ${quote(text)}`,
  );
}
