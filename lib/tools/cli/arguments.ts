import { parseArgs, type ParseArgsConfig } from "node:util";
import { describeError, flagOf, quote, Speller } from "../../internal";
import { STDIN } from "../project/inputs";
import {
  COMMAND_OPTIONS,
  FILE_OPTIONS,
  type Option,
  type OptionName,
  PROJECT_OPTIONS,
  type Values,
} from "../project/options";
import type { CommandLine } from "../project/shell";
import { UsageError } from "../project/usage-error";

export interface Arguments {
  readonly flags: Values;
  readonly paths: readonly string[];
  readonly line: CommandLine;
}

const OPTIONS = Object.entries({ ...FILE_OPTIONS, ...PROJECT_OPTIONS, ...COMMAND_OPTIONS }) as [OptionName, Option][];
const FLAGS: ParseArgsConfig["options"] = Object.fromEntries(
  OPTIONS.map(([name, { type, multiple = false, short }]: [OptionName, Option]) => [
    flagOf(name),
    { type: type === "boolean" ? type : "string", multiple, ...(short !== undefined && { short }) },
  ]),
);

const WRITING: readonly OptionName[] = ["fix", "diff", "reindent"];
/** Each of these means nothing without the other. */
const NEEDS: readonly (readonly [OptionName, OptionName])[] = [
  ["indent", "reindent"],
  ["allowHost", "fetchDtds"],
  ["fetchTimeout", "fetchDtds"],
  ["maxFetchSize", "fetchDtds"],
];
const EXCLUDES: readonly (readonly [OptionName, readonly OptionName[]])[] = [
  ["config", ["noConfig"]],
  ["strictNamespaces", ["noStrictNamespaces"]],
  ["fetchDtds", [...WRITING, "watch"]],
  ["watch", WRITING],
  ["lsp", [...WRITING, "unsafeFixes", "fetchDtds", "watch", "filesFrom", "stdinFilename"]],
];
/** What clients add to the command of a language server. */
const FROM_CLIENT = /^--(stdio$|clientProcessId(=|$))/;
/** The flags that choose the documents, and tell which of their DTDs are there already. */
const SELECTING: readonly OptionName[] = [
  "config",
  "noConfig",
  "filesFrom",
  "ignore",
  "ext",
  "catalog",
  "dtdFolder",
  "main",
];

export function parseArguments(all: readonly string[]): Arguments {
  const isOwn = (arg: string, i: number): boolean => !FROM_CLIENT.test(arg) && all[i - 1] !== "--clientProcessId";
  const args = all.includes("--lsp") ? all.filter(isOwn) : all;
  const { values, positionals } = split(args);
  const given = OPTIONS.filter(([name]: [OptionName, Option]): boolean => flagOf(name) in values);
  const flags: Values = Object.fromEntries(
    given.map(([name, option]: [OptionName, Option]) => [name, valueOf(flagOf(name), option, values[flagOf(name)])]),
  );
  const paths = flags.stdinFilename !== undefined && positionals.length === 0 ? [STDIN] : positionals;
  checkTogether(flags, paths);

  const selecting = SELECTING.flatMap((name: OptionName): string[] =>
    [values[flagOf(name)] ?? []].flat().flatMap((value: string | boolean): string[] => written(flagOf(name), value)),
  );
  // With `--root`, no configuration is searched for.
  if (flags.root !== undefined && flags.config === undefined && flags.noConfig !== true) selecting.push("--no-config");
  if (paths.some((path: string): boolean => path.startsWith("-"))) selecting.push("--");
  const readsStdin = paths.includes(STDIN) || flags.filesFrom === STDIN;
  const line = readsStdin ? { all: null, selecting: null } : { all: args, selecting: [...selecting, ...paths] };
  return { flags, paths, line };
}

type Given = string | boolean | (string | boolean)[] | undefined;

function split(args: readonly string[]): { values: Record<string, Given>; positionals: string[] } {
  // Node takes as long to load its parser of flags as xmlvet does to read a small DTD.
  if (!args.some((arg: string): boolean => arg.startsWith("-"))) return { values: {}, positionals: [...args] };
  try {
    return parseArgs({ args: [...args], options: FLAGS, allowPositionals: true });
  } catch (error) {
    const message = describeError(error);
    const unknown = /^Unknown option '(-*)(.*?)'/s.exec(message);
    if (unknown === null) throw new UsageError(message.replaceAll("\n", " "));
    const [, dashes, name] = unknown;
    const hint = new Speller().didYouMean(name, Object.keys(FLAGS ?? {}), (flag: string): string => `--${flag}`);
    throw new UsageError(`there is no option ${dashes}${name}${hint}`);
  }
}

function valueOf(flag: string, option: Option, given: Given): unknown {
  if (Array.isArray(given)) return given.map((each: Given): unknown => valueOf(flag, option, each));
  const value = option.read(String(given));
  if (value === undefined) throw new UsageError(`--${flag} takes ${option.takes}, not ${quote(String(given))}`);
  return value;
}

function written(flag: string, value: string | boolean): string[] {
  if (typeof value === "boolean") return [`--${flag}`];
  return value.startsWith("-") ? [`--${flag}=${value}`] : [`--${flag}`, value];
}

function checkTogether(flags: Values, paths: readonly string[]): void {
  for (const [name, needed] of NEEDS)
    if (name in flags && !(needed in flags)) throw new UsageError(`--${flagOf(name)} needs --${flagOf(needed)}`);
  for (const [name, others] of EXCLUDES) {
    const other = name in flags ? others.find((each: OptionName): boolean => each in flags) : undefined;
    if (other !== undefined) throw new UsageError(`--${flagOf(name)} does not go with --${flagOf(other)}`);
  }
  const stdins = [...paths, flags.filesFrom].filter((path: string | undefined): boolean => path === STDIN).length;
  if (stdins > 1) throw new UsageError("standard input can be read only once");
  if (flags.stdinFilename !== undefined && !paths.includes(STDIN))
    throw new UsageError('--stdin-filename names standard input, so add "-"');
  if (flags.lsp === true && paths.length > 0) throw new UsageError("--lsp takes no files; the editor opens them");
  if (flags.watch === true && paths.includes(STDIN)) throw new UsageError("--watch needs files, not standard input");
}
