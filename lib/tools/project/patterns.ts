import { basename, isAbsolute, relative, resolve } from "node:path";
import fillRange from "fill-range";
import picomatch from "picomatch";
import { describeError, quote, statIfAny } from "../../internal";
import { withSlashes } from "./files";
import { type PathTest, WILDCARD } from "./search";
import { UsageError } from "./usage";

const MAX_RANGE = 100_000;

/** A pattern that selects files, as in a shell. Its functions take a path relative to `base`, with slashes. */
export interface FilePattern {
  /** The folder that holds all matches. */
  readonly base: string;
  readonly matches: (path: string) => boolean;
  readonly mayMatchBelow: (folder: string) => boolean;
  /** Whether the last segment is only "*", and so says nothing about the kind of file. */
  readonly matchesAnyName: boolean;
}

/** `text` is relative to the folder `from`. Leading folders that exist are taken literally, even with wildcards. */
export function parsePattern(text: string, from: string): FilePattern {
  const segments = withSlashes(text).replace(/\/+$/, "").split("/");
  const prefix = (count: number): string => segments.slice(0, count).join("/") + (count === 0 ? "." : "/");
  const isLiteral = (name: string, index: number): boolean =>
    index < segments.length - 1 && (!WILDCARD.test(name) || statIfAny(resolve(from, prefix(index + 1))) !== undefined);
  const literalCount = segments.findIndex((name, index) => !isLiteral(name, index));
  const glob = segments.slice(literalCount).join("/");
  const depth = glob.includes("**") ? Infinity : segments.length - literalCount;
  return {
    base: prefix(literalCount),
    matches: compileGlob(glob, false),
    mayMatchBelow(folder) {
      const name = basename(folder);
      const isHidden = name.startsWith(".") && !/(^|[/{,])\./.test(glob);
      return folder.split("/").length < depth && !isHidden && (name !== "node_modules" || glob.includes(name));
    },
    matchesAnyName: /^\*+$/.test(segments[segments.length - 1]),
  };
}

/**
 * Tests whether a list of patterns covers a file, or all of a folder, much as in .gitignore. A pattern without a slash
 * matches a name at any depth, a folder covers everything below it, and a leading "!" makes an exception to the earlier
 * patterns. Where no pattern applies, `earlier` decides.
 */
export function coverageTest(patterns: readonly string[], base: string, earlier?: PathTest): PathTest {
  const rules = patterns.map((pattern) => ({
    isNegated: pattern.startsWith("!"),
    matches: ruleTest(withSlashes(pattern.replace(/^!/, "")), base),
  }));
  return (path, isFolder) => {
    // Any exception could apply to a file in the folder.
    const rule = rules.findLast(({ isNegated, matches }) => (isNegated && isFolder) || matches(path, isFolder));
    return rule === undefined ? earlier?.(path, isFolder) === true : !rule.isNegated;
  };
}

function ruleTest(text: string, base: string): PathTest {
  const glob = text.replace(/(?<=[^/])\/+$/, "");
  const isForFolders = glob !== text;
  const matchesRelative = compileGlob(glob.replace(/^\.?\/(?=.)/, ""), true);
  const matchesAbsolute = isAbsolute(glob) ? compileGlob(glob, true) : null;
  return (path, isFolder) => {
    if (glob === ".") return true;
    const names = withSlashes(relative(base, path)).split("/");
    if (isForFolders && !isFolder) names.pop();
    return names.some((name, index) => {
      const prefix = names.slice(0, index + 1).join("/");
      if (matchesRelative(glob.includes("/") ? prefix : name)) return true;
      return matchesAbsolute?.(withSlashes(resolve(base, prefix))) === true;
    });
  };
}

function compileGlob(glob: string, dot: boolean): (path: string) => boolean {
  try {
    // File names often have parentheses, which picomatch would take for regular expression groups.
    const escaped = glob.replace(/(?<!\\)[()|"]/g, "\\$&");
    return picomatch(escaped, { dot, expandRange, noextglob: true, nonegate: true, posix: true, windows: false });
  } catch (error) {
    throw new UsageError(`${quote(glob)} is no pattern (${describeError(error)})`);
  }
}

/** The regular expression for `{1..10}`, `{01..10..2}` or `{a..e}`. By default picomatch makes a character class. */
function expandRange(...args: unknown[]): string {
  const parts = args.filter((arg) => typeof arg === "string");
  const [first, last, step = "1"] = parts;
  if (Math.abs(Number(last) - Number(first)) > MAX_RANGE) throw new Error(`a range spans at most ${MAX_RANGE} numbers`);
  const values = fillRange(first, last, Number(step));
  const texts = values.length === 0 ? [`{${parts.join("..")}}`] : values.map(String);
  return `(?:${texts.map((text) => text.replace(/\W/g, "\\$&")).join("|")})`;
}
