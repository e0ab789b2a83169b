import { isAbsolute, relative, resolve } from "node:path";
import fillRange from "fill-range";
import picomatch from "picomatch";
import { describeError, quote, statIfAny, withSlashes } from "../../internal";
import { WILDCARD } from "./search";
import { UsageError } from "./usage-error";

const MAX_RANGE = 100_000;

/** A pattern that finds files, as a shell's does. */
export interface Pattern {
  /** The folder that all matches are in or below. */
  readonly base: string;
  /** Each of these takes a path from there, with slashes. */
  readonly matches: (path: string) => boolean;
  readonly mayLeadInto: (folder: string) => boolean;
  /** Whether it ends in "*" alone, and so says nothing of the kind of file. */
  readonly takesAnyName: boolean;
}

/** `text` is a pattern for paths from the folder `from`. A folder at its start that exists is taken as it is spelled. */
export function patternOf(text: string, from: string): Pattern {
  const all = withSlashes(text).replace(/\/+$/, "").split("/");
  const baseOf = (count: number): string => all.slice(0, count).join("/") + (count === 0 ? "." : "/");
  const isPlain = (name: string, index: number): boolean =>
    index < all.length - 1 && (!WILDCARD.test(name) || statIfAny(resolve(from, baseOf(index + 1))) !== undefined);
  const count = all.findIndex((name: string, index: number): boolean => !isPlain(name, index));
  const names = all.slice(count);
  const glob = names.join("/");
  const depth = glob.includes("**") ? Infinity : names.length;
  return {
    base: baseOf(count),
    matches: matcherFor(glob, false),
    mayLeadInto(folder: string): boolean {
      const parts = folder.split("/");
      const name = parts[parts.length - 1];
      const isHidden = name.startsWith(".") && !/(^|[/{,])\./.test(glob);
      return parts.length < depth && !isHidden && (name !== "node_modules" || glob.includes(name));
    },
    takesAnyName: /^\*+$/.test(names[names.length - 1]),
  };
}

interface Rule {
  readonly isException: boolean;
  readonly matches: (path: string, isFolder: boolean) => boolean;
}

/**
 * The files that some patterns stand for, much as in .gitignore. One without a slash is for a name at any depth, one
 * for a folder takes in all below it, and one that starts with "!" takes back from those before it.
 */
export class PathSet {
  readonly #rules: Rule[];

  /** The patterns come after those of `earlier`. */
  constructor(patterns: readonly string[], base: string, earlier?: PathSet) {
    const own = patterns.map((pattern: string): Rule => ruleFor(pattern, base));
    this.#rules = earlier === undefined ? own : earlier.#rules.concat(own);
  }

  has(file: string): boolean {
    return this.#rules.findLast(({ matches }: Rule): boolean => matches(file, false))?.isException === false;
  }

  hasAllIn(folder: string): boolean {
    const last = this.#rules.findLast(({ matches, isException }: Rule) => isException || matches(folder, true));
    return last?.isException === false;
  }
}

function ruleFor(pattern: string, base: string): Rule {
  const isException = pattern.startsWith("!");
  const text = withSlashes(pattern.slice(Number(isException)));
  const glob = text.replace(/(?<=[^/])\/+$/, "");
  const matches = matcherFor(glob.replace(/^\.?\/(?=.)/, ""), true);
  const matchesWhole = isAbsolute(glob) ? matcherFor(glob, true) : null;
  return {
    isException,
    matches(path: string, isFolder: boolean): boolean {
      const names = withSlashes(relative(base, path)).split("/");
      // With a slash at its end, it is for folders alone.
      if (glob !== text && !isFolder) names.pop();
      return (
        glob === "." ||
        names.some((name: string, index: number): boolean => {
          const start = names.slice(0, index + 1).join("/");
          return (
            matches(glob.includes("/") ? start : name) || matchesWhole?.(withSlashes(resolve(base, start))) === true
          );
        })
      );
    },
  };
}

function matcherFor(glob: string, dot: boolean): (path: string) => boolean {
  try {
    // Names often have parentheses, which picomatch would take for those of a regular expression.
    const matches = picomatch(glob.replace(/(?<!\\)[()|"]/g, "\\$&"), {
      dot,
      expandRange,
      noextglob: true,
      nonegate: true,
      posix: true,
      windows: false,
    });
    return (path: string): boolean => matches(path);
  } catch (error) {
    throw new UsageError(`${quote(glob)} is no pattern (${describeError(error)})`);
  }
}

/** The regular expression for `{1..10}`, `{01..10..2}` or `{a..e}`. picomatch would take it for a character class. */
function expandRange(...args: unknown[]): string {
  const parts = args.filter((each: unknown): each is string => typeof each === "string");
  const [first, last, step = "1"] = parts;
  if (Math.abs(Number(last) - Number(first)) > MAX_RANGE) throw new Error(`a range spans at most ${MAX_RANGE} numbers`);
  const values = fillRange(first, last, Number(step));
  const texts = values.length === 0 ? [`{${parts.join("..")}}`] : values.map(String);
  return `(?:${texts.map((text: string): string => text.replace(/\W/g, "\\$&")).join("|")})`;
}
