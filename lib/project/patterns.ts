import { isAbsolute, relative, resolve } from "node:path";
import picomatch from "picomatch";
import { withSlashes } from "../platform/paths";
import { describeError, quote } from "../text/wording";
import { UsageError } from "./usage-error";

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

/** Null if `text` has no wildcard. */
export function patternOf(text: string): Pattern | null {
  const { prefix, base, glob, isGlob } = picomatch.scan(withSlashes(text), { nonegate: true, unescape: true });
  if (!isGlob) return null;
  const names = glob.split("/");
  const depth = glob.includes("**") ? Infinity : names.length;
  return {
    base: prefix + base || ".",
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

  constructor(patterns: readonly string[], base: string) {
    this.#rules = patterns.map((pattern: string): Rule => ruleFor(pattern, base));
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
    const matches = picomatch(glob, { dot, nonegate: true, posix: true, windows: false });
    return (path: string): boolean => matches(path);
  } catch (error) {
    throw new UsageError(`${quote(glob)} is no pattern (${describeError(error)})`);
  }
}
