import { applyEdits, type Edit, moved, printable, printableLines, StringBuilder } from "../../internal";

const CONTEXT = 3;

/** Whole lines of the old text, from `start` to `end`, and the edits in them. */
interface Block {
  readonly start: number;
  end: number;
  readonly edits: Edit[];
}

/** A unified diff of `text` and what `edits` make of it. `mark` is its byte order mark, which no offset counts. */
export function unifiedDiff(name: string, mark: string, text: string, edits: readonly Edit[]): string {
  const whole = mark + text;
  const blocks = blocksOf(whole, mark === "" ? edits : edits.map((edit: Edit): Edit => moved(edit, mark.length)));
  // As in git, a tab ends a name that has spaces.
  const label = printable(name) + (name.includes(" ") ? "\t" : "");
  const hunks = new Hunks();
  let done = 0;
  for (const { start, end, edits: own } of blocks) {
    hunks.keep(linesOf(whole.slice(done, start)));
    hunks.change(linesOf(whole.slice(start, end)), linesOf(applyEdits(whole, own, start, end)));
    done = end;
  }
  hunks.keep(linesOf(whole.slice(done)));
  return `--- ${label}\n+++ ${label}\n${hunks.finish()}`;
}

function blocksOf(text: string, edits: readonly Edit[]): Block[] {
  const blocks: Block[] = [];
  for (const edit of edits) {
    let block = blocks.at(-1);
    if (block === undefined || edit.start > block.end) {
      const start = edit.start === 0 ? 0 : text.lastIndexOf("\n", edit.start - 1) + 1;
      if (block === undefined || start > block.end) blocks.push((block = { start, end: start, edits: [] }));
    }
    if (edit.end >= block.end) block.end = text.indexOf("\n", edit.end) + 1 || text.length;
    block.edits.push(edit);
  }
  return blocks;
}

function linesOf(text: string): string[] {
  return text.match(/[^\n]*\n|[^\n]+/g) ?? [];
}

/** Takes all lines in order, and writes those that change with some around them. */
class Hunks {
  readonly #written: string[] = [];
  #hunk = new StringBuilder();
  /** How many lines of the old text and of the new the hunk has. */
  #counts = { "-": 0, "+": 0 };
  /** The lines since the last change. */
  #kept: string[] = [];
  /** How many lines of the old text and of the new come before the hunk. */
  readonly #lines = { "-": 0, "+": 0 };

  keep(lines: readonly string[]): void {
    this.#kept = this.#kept.concat(lines);
  }

  change(before: readonly string[], after: readonly string[]): void {
    const most = Math.min(before.length, after.length);
    let [head, tail] = [0, 0];
    while (head < most && before[head] === after[head]) head++;
    while (head + tail < most && before.at(-1 - tail) === after.at(-1 - tail)) tail++;
    this.keep(before.slice(0, head));
    if (this.#isHunkEmpty || this.#kept.length > 2 * CONTEXT) {
      this.#endHunk();
      const skipped = this.#kept.splice(0, this.#kept.length - CONTEXT).length;
      for (const sign of ["-", "+"] as const) this.#lines[sign] += skipped;
    }
    this.#add(" ", this.#kept);
    this.#add("-", before.slice(head, before.length - tail));
    this.#add("+", after.slice(head, after.length - tail));
    this.#kept = before.slice(before.length - tail);
  }

  finish(): string {
    this.#endHunk();
    return this.#written.join("");
  }

  get #isHunkEmpty(): boolean {
    return this.#counts["-"] + this.#counts["+"] === 0;
  }

  #add(sign: string, lines: readonly string[]): void {
    if (sign !== "+") this.#counts["-"] += lines.length;
    if (sign !== "-") this.#counts["+"] += lines.length;
    for (const line of lines)
      this.#hunk.append(sign + printableLines(line) + (line.endsWith("\n") ? "" : "\n\\ No newline at end of file\n"));
  }

  #endHunk(): void {
    if (this.#isHunkEmpty) return;
    this.#add(" ", this.#kept.splice(0, CONTEXT));
    const ranges = (["-", "+"] as const).map((sign: "-" | "+"): string => {
      const count = this.#counts[sign];
      const first = this.#lines[sign] + Math.min(count, 1);
      this.#lines[sign] += count;
      return `${sign}${first},${count}`;
    });
    this.#written.push(`@@ ${ranges.join(" ")} @@\n${this.#hunk.toString()}`);
    this.#hunk = new StringBuilder();
    this.#counts = { "-": 0, "+": 0 };
  }
}
