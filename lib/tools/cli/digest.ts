import type { Diagnostic } from "../../index";
import { counted, printable } from "../../internal";
import { getOrCreate } from "../project/collections";
import type { Output } from "./terminal";

/** How often a message is shown before its repeats are only counted. */
const MAX_REPEATS = 3;
/** After this many lines, diagnostics wait for the end of the run, when it is known which of them are rare. */
const EARLY_LINES = 50;
/** The lines for all diagnostics and their counts. The summary and its hints come on top. */
const MAX_LINES = 115;
/** From this many diagnostics on, a run ends with a count for each code. */
const LONG_RUN = 20;
/** The codes after these share one line. */
const MAX_CODE_LINES = 20;
/** How many messages of one code are remembered. Any further ones are only counted. */
const MAX_MESSAGES = 10_000;
const MAX_NAMED = 3;

/** The diagnostics that have one message, or one cause. */
interface Group {
  readonly hasCause: boolean;
  shown: number;
  held?: Held;
}

/** The diagnostics of a group that wait for the end. */
interface Held {
  /** The first of them, as it is to be shown. */
  readonly text: string;
  readonly order: number;
  readonly files: Set<string>;
  count: number;
}

/** All diagnostics with one code and one level. */
interface Kind {
  readonly code: string;
  readonly level: "error" | "warning";
  readonly groups: Map<string, Group>;
  count: number;
}

/** Keeps the output short enough to read, without letting common faults bury a rare one. */
export class Digest {
  readonly #kinds = new Map<string, Kind>();
  #count: number = 0;
  #shown: number = 0;
  #lines: number = 0;

  constructor(
    private readonly output: Output,
    /** Whether every distinct message is shown in full, however many there are. */
    private readonly isUnlimited: boolean,
  ) {}

  /** Diagnostics with the same `cause` are shown once, at the end, with the documents that have them. */
  add(diagnostic: Diagnostic, file: string, format: (diagnostic: Diagnostic) => string, cause?: string): void {
    const { code, severity, message } = diagnostic;
    const level = severity === "warning" ? severity : "error";
    const kind = getOrCreate(this.#kinds, code + level, (): Kind => ({ code, level, groups: new Map(), count: 0 }));
    kind.count++;
    this.#count++;
    const key = cause ?? message.replace(/\bline \d+/g, "");
    const group = kind.groups.get(key) ?? { hasCause: cause !== undefined, shown: 0 };
    if (kind.groups.size < MAX_MESSAGES) kind.groups.set(key, group);
    if (!group.hasCause && group.shown < MAX_REPEATS && this.#hasRoom) {
      group.shown++;
      this.#shown++;
      this.#write(format(diagnostic));
    } else if (kind.groups.has(key)) {
      group.held ??= { text: format(diagnostic), order: this.#count, files: new Set(), count: 0 };
      group.held.files.add(file);
      group.held.count++;
    }
  }

  /** Writes a line that refers to what was shown before it. It is dropped once diagnostics are being held back. */
  addNote(text: string): void {
    if (this.#hasRoom) this.#write(text);
  }

  finish(): void {
    const kinds = [...this.#kinds.values()].sort((a, b) => b.count - a.count);
    const table = countsOf(kinds);
    const room = this.isUnlimited ? Infinity : MAX_LINES - this.#lines - table.length;
    const all = byPriority(kinds);
    const fitsInFull = all.reduce((lines, [group, held]) => lines + lineCount(inFull(group, held)), 0) <= room;
    const chosen = (fitsInFull ? all : all.slice(0, room)).sort(
      ([a, first], [b, second]) => Number(a.hasCause) - Number(b.hasCause) || first.order - second.order,
    );
    for (const [group, held] of chosen) {
      this.#shown += group.hasCause ? held.count : 1;
      this.output.write(fitsInFull ? `${inFull(group, held)}\n\n` : `${inOneLine(group, held)}\n`);
    }
    if (!fitsInFull) this.output.write("\n");
    if (this.#shown === this.#count && this.#count < LONG_RUN) return;
    const hint =
      this.#shown < this.#count
        ? " (not all are shown; to list them all, add --format line)"
        : " (--format line lists each on one line)";
    this.output.write(`Faults by code${hint}:\n${table.join("\n")}\n\n`);
  }

  get #hasRoom(): boolean {
    return this.isUnlimited || this.#lines < EARLY_LINES;
  }

  #write(block: string): void {
    this.#lines += lineCount(block);
    this.output.write(`${block}\n\n`);
  }
}

/** Takes a message of each code in turn. Errors come before warnings, and a rare message before a common one. */
function byPriority(kinds: readonly Kind[]): [Group, Held][] {
  const ranked = kinds.flatMap(({ level, groups }) =>
    [...groups.values()]
      .flatMap((group) => (group.held === undefined ? [] : { group, held: group.held }))
      // A cause matters more the more documents it concerns.
      .sort((a, b) =>
        a.group.hasCause ? b.held.count - a.held.count : a.group.shown + a.held.count - b.group.shown - b.held.count,
      )
      .map((each, turn) => ({ ...each, rank: turn === 0 ? 0 : turn + (level === "warning" ? MAX_MESSAGES : 0) })),
  );
  return ranked.sort((a, b) => a.rank - b.rank).map(({ group, held }) => [group, held]);
}

function inFull({ hasCause }: Group, { text, count, files }: Held): string {
  if (!hasCause) return count === 1 ? text : `${text}\n  and ${count - 1} more like it${inDocuments(files)}`;
  if (files.size === 1) return text;
  const names = printable([...files].slice(0, MAX_NAMED).join(", "));
  return `${text}\n  in ${files.size} documents: ${names}${files.size > MAX_NAMED ? ` and ${files.size - MAX_NAMED} more` : ""}`;
}

function inOneLine({ hasCause }: Group, { text, count, files }: Held): string {
  const more = hasCause
    ? `in ${counted(files.size, "document")}`
    : `and ${count - 1} more like it${inDocuments(files)}`;
  return text.split("\n", 1)[0] + (count === 1 ? "" : ` (${more})`);
}

function inDocuments(files: ReadonlySet<string>): string {
  return files.size === 1 ? "" : `, in ${files.size} documents`;
}

/** With the blank line after it. */
function lineCount(block: string): number {
  return block.split("\n").length + 1;
}

function countsOf(kinds: readonly Kind[]): string[] {
  const width = String(kinds.at(0)?.count).length + 2;
  const cells = kinds.map(
    ({ count, code, level }) => `${String(count).padStart(width)} ${code}${level === "warning" ? " (warning)" : ""}`,
  );
  const rest = cells.splice(MAX_CODE_LINES).map((cell) => cell.trim());
  return rest.length === 0 ? cells : [...cells, `  ${rest.join(", ")}`];
}
