import { renameSync, rmSync, writeFileSync } from "node:fs";
import { parse, type ParseError } from "jsonc-parser";
import { describeError, printable, Source } from "../../internal";
import { displayPath, readTextFile } from "./files";
import { UsageError } from "./usage";

// xmlvet-baseline.json is stored data, so every later xmlvet has to read this format.

const FORMAT_VERSION = 1;
/** As `via`: several documents have the fault. */
export const MANY_DOCUMENTS = "*";

export interface BaselineContent {
  /** The flags of the run that wrote it, as far as they decide which faults are found. */
  readonly flags: readonly string[];
  readonly entries: readonly BaselineEntry[];
}

/** A known fault. It holds no line number, so that it stays the same when lines move. */
export interface BaselineEntry {
  /** The file that has the fault: its path from the baseline's folder, with slashes. */
  readonly file: string;
  /** A diagnostic's code, or "unreadable". */
  readonly code: string;
  /** The start of the message. */
  readonly message: string;
  /** The text at fault, and the line around it. */
  readonly text: string;
  readonly line: string;
  /** The document whose check found the fault, if checking `file` itself did not. */
  readonly via?: string;
  /** How many such faults there are. */
  readonly count: number;
}

export function readBaseline(path: string): BaselineContent {
  const name = displayPath(path);
  const text = readTextFile(path);
  if (typeof text !== "string") throw new UsageError(`the baseline ${text.refused}`);
  const fail = (place: string, problem: string): never => {
    throw new UsageError(
      `${place}: ${problem}; correct it, or if it is an old baseline, delete it and run xmlvet --write-baseline`,
    );
  };
  const errors: ParseError[] = [];
  const { version, flags = [], faults } = Object(parse(text, errors)) as Record<string, unknown>;
  if (errors.length > 0) {
    const { line, column } = new Source(text, null).locate(errors[0].offset);
    fail(`${name}:${line}:${column}`, /^<{7}/m.test(text) ? "the baseline has a merge conflict" : "this is not JSON");
  }
  if (typeof version === "number" && version > FORMAT_VERSION)
    throw new UsageError(
      `${name}: this xmlvet reads "version": ${FORMAT_VERSION}; for a later format, install a later xmlvet`,
    );
  if (version !== FORMAT_VERSION || !Array.isArray(faults))
    return fail(name, `a baseline needs "version": ${FORMAT_VERSION}, and a list of "faults"`);
  if (!Array.isArray(flags)) return fail(name, '"flags" has to be a list');
  const entries = faults.map(
    (value, index) => toEntry(value) ?? fail(name, `entry ${index + 1} of "faults" is damaged`),
  );
  return { flags: flags.map(String), entries };
}

function toEntry(value: unknown): BaselineEntry | null {
  const { file, code, message = "", text = "", line = "", via, count = 1 } = Object(value) as Record<string, unknown>;
  const hasTexts = [file, code, message, text, line, via ?? ""].every((each) => typeof each === "string");
  const hasCount = Number.isInteger(count) && Number(count) > 0;
  return hasTexts && hasCount ? ({ file, code, message, text, line, via, count } as BaselineEntry) : null;
}

/** Writes one sorted line for each entry, so that a diff shows just the faults that came and went. */
export function writeBaseline(path: string, { flags, entries }: BaselineContent): void {
  const lines = entries.map(({ file, code, message, text, line, via, count }) => {
    const fields = Object.entries({ file, code, message, text, line, via, count: count === 1 ? undefined : count });
    const written = fields.flatMap(([key, value]) => (value ? `"${key}": ${printable(JSON.stringify(value))}` : []));
    return `\n    { ${written.join(", ")} }`;
  });
  const flagsLine = flags.length === 0 ? "" : `\n  "flags": ${JSON.stringify(flags)},`;
  const content = `{\n  "version": ${FORMAT_VERSION},${flagsLine}\n  "faults": [${lines.sort().join()}\n  ]\n}\n`;
  // A rename replaces all or nothing, and follows no link.
  const temporary = `${path}.${process.pid}.tmp`;
  try {
    writeFileSync(temporary, content, { flag: "wx" });
    renameSync(temporary, path);
  } catch (cause) {
    rmSync(temporary, { force: true });
    throw new Error(`${displayPath(path)} cannot be written (${describeError(cause)})`, { cause });
  }
}
