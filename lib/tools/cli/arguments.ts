import { readFileSync } from "node:fs";
import { parseArgs } from "node:util";
import { describeError, errorCode, quote, Speller, statIfAny, whyUnreadable } from "../../internal";
import { decodeText } from "../project/files";
import { type Selection, STDIN } from "../project/inputs";
import { flagOf, kebabCase, OPTION_NAMES, type OptionName, OPTIONS, type OptionValues } from "../project/options";
import { type CommandLine, UsageError } from "../project/usage";
import { readStandardInput } from "./read-input";

export interface Arguments extends Selection {
  readonly flags: OptionValues;
  /** Missing if the run reads standard input, and so cannot be repeated from its arguments. */
  readonly commandLine?: CommandLine;
}

/** What Node's parser returns for a flag. */
type RawValue = string | boolean | (string | boolean)[] | undefined;

/** The flags that editors add to the command of any language server. */
const EDITOR_FLAG = /^--(stdio$|clientProcessId(=|$))/;
/** The flags that choose the documents and supply their DTDs, in the order in which advice repeats them. */
const SELECTING: readonly OptionName[] = [
  "config",
  "noConfig",
  "filesFrom",
  "ignore",
  "ext",
  "onlyXml",
  "dtdOptional",
  "catalog",
  "dtdFolder",
  "schema",
  "main",
];

export function parseArguments(argv: string[]): Omit<Arguments, "listed"> {
  const args = argv.includes("--lsp")
    ? argv.filter((arg, index) => !EDITOR_FLAG.test(arg) && argv[index - 1] !== "--clientProcessId")
    : argv;
  const { values, positionals } = splitArguments(args);
  const given = OPTION_NAMES.filter((name) => kebabCase(name) in values);
  const flags: OptionValues = Object.fromEntries(
    given.map((name) => [name, parseValue(name, values[kebabCase(name)])]),
  );
  const paths = flags.stdinFilename !== undefined && positionals.length === 0 ? [STDIN] : positionals;
  checkCombinations(given, flags, paths);
  if (paths.includes(STDIN) || flags.filesFrom === STDIN) return { flags, paths };

  const selecting = SELECTING.flatMap((name) => toArguments(flagOf(name), values[kebabCase(name)]));
  // `--root` is not repeated, but its effect on finding a configuration has to be.
  if (flags.root !== undefined && flags.config === undefined && !flags.noConfig) selecting.push("--no-config");
  if (paths.some((path) => path.startsWith("-"))) selecting.push("--");
  return { flags, paths, commandLine: { all: args, selecting: [...selecting, ...paths] } };
}

/** Reads the list of `--files-from`, which is UTF-8, with names separated by line ends or by NUL. */
export async function readFileList(list: string): Promise<string[]> {
  let text: string;
  try {
    text = decodeText(list === STDIN ? (await readStandardInput(Infinity)).bytes : readFileSync(list));
  } catch (error) {
    throw new UsageError(`--files-from: ${list} ${whyUnreadable(error)}`);
  }
  return (
    text
      .split(text.includes("\0") ? "\0" : /[\r\n]/)
      // Spaces around a name belong to it only if such a file exists.
      .map((path) => (path === path.trim() || statIfAny(path) !== undefined ? path : path.trim()))
      .filter(Boolean)
      .map((path) => (path === STDIN ? `./${path}` : path))
  );
}

function splitArguments(args: string[]): { values: Record<string, RawValue>; positionals: string[] } {
  // Node takes as long to load its parser of flags as xmlvet takes to read a small DTD.
  if (!args.some((arg) => arg.startsWith("-"))) return { values: {}, positionals: args };
  const options = Object.fromEntries(
    OPTION_NAMES.map((name) => {
      const { type, multiple = false, short } = OPTIONS[name];
      return [
        kebabCase(name),
        { type: type.json === "boolean" ? "boolean" : "string", multiple, ...(short && { short }) } as const,
      ];
    }),
  );
  try {
    return parseArgs({ args, options, allowPositionals: true });
  } catch (error) {
    if (errorCode(error) === "ERR_PARSE_ARGS_UNKNOWN_OPTION")
      for (const token of parseArgs({ args, options, strict: false, tokens: true }).tokens) {
        if (token.kind !== "option" || Object.hasOwn(options, token.name)) continue;
        const hint = new Speller().didYouMean(token.rawName.replace(/^-+/, ""), Object.keys(options), flagOf);
        throw new UsageError(`there is no option ${token.rawName}${hint}`);
      }
    throw new UsageError(describeError(error).replaceAll("\n", " "));
  }
}

function parseValue(name: OptionName, raw: RawValue): unknown {
  if (Array.isArray(raw)) return raw.map((each) => parseValue(name, each));
  const { parse, takes, explain } = OPTIONS[name].type;
  const value = parse(String(raw));
  if (value !== undefined) return value;
  const reason = explain?.(String(raw));
  throw new UsageError(
    flagOf(name) + (reason === undefined ? ` takes ${takes}, not ${quote(String(raw))}` : `: ${reason}`),
  );
}

function toArguments(flag: string, raw: RawValue): string[] {
  if (Array.isArray(raw)) return raw.flatMap((each) => toArguments(flag, each));
  if (typeof raw === "string") return raw.startsWith("-") ? [`${flag}=${raw}`] : [flag, raw];
  return raw === undefined ? [] : [flag];
}

function checkCombinations(given: readonly OptionName[], flags: OptionValues, paths: readonly string[]): void {
  for (const name of given) {
    const { needs, conflicts } = OPTIONS[name];
    if (needs !== undefined && !given.includes(needs)) throw new UsageError(`${flagOf(name)} needs ${flagOf(needs)}`);
    const other = conflicts?.find((each) => given.includes(each));
    if (other !== undefined) throw new UsageError(`${flagOf(name)} does not go with ${flagOf(other)}`);
  }
  if ([...paths, flags.filesFrom].filter((path) => path === STDIN).length > 1)
    throw new UsageError("standard input can be read only once");
  if (flags.stdinFilename !== undefined && !paths.includes(STDIN))
    throw new UsageError('--stdin-filename names standard input, so add "-"');
  if (flags.lsp && paths.length > 0) throw new UsageError("--lsp takes no files; the editor opens them");
  for (const name of ["watch", "writeBaseline"] as const)
    if (flags[name] && paths.includes(STDIN)) throw new UsageError(`${flagOf(name)} needs files, not standard input`);
}
