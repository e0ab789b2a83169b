import { indentAt, matchAt, spaceAfter } from "../../base/text/whitespace";
import { Kind, Row } from "../../tree/rows";
import type { Tree } from "../../tree/tree";
import { DEFAULT_INDENT, type Indentation, indentationOf } from "../serialize/indentation";
import { isInMainFile, type NodeRange } from "./ranges";

/** Matches if only white space or a comment follows on the line. */
const REST_OF_LINE = /[ \t]*(?:[\r\n]|<!--|$)/y;

/** Returns the first line end of a text, which is also used for new lines, or null if there is none. */
export function lineEndOf(text: string): string | null {
  return /\r\n?|\n/.exec(text)?.[0] ?? null;
}

/** Chooses the line break for new content: a line end and an indent, or null if the content gets no line of its own. */
export class LineLayout {
  #indentation: Indentation | null = null;

  constructor(
    private readonly tree: Tree,
    private readonly text: string,
    private readonly lineEnd: string | null,
  ) {}

  isIgnorableIn(parent: number): boolean {
    return this.lineEnd !== null && (this.#indentation ??= indentationOf(this.tree)).isIgnorableIn(parent);
  }

  /** Returns the break for new siblings of a node, if the node has a line to itself. */
  beside(row: number, { start, end }: NodeRange): string | null {
    const { table } = this.tree;
    const lineBreak = table.kind(row) === Kind.Text || !this.endsLine(end) ? null : this.breakAt(start);
    return lineBreak !== null && this.isIgnorableIn(table.parent(row)) ? lineBreak : null;
  }

  /** Returns the break for new children, copied from the first or last child element that starts a line. */
  inside(element: number, end: "start" | "end"): string | null {
    const { table } = this.tree;
    if (!this.isIgnorableIn(element)) return null;
    let found: string | null = null;
    for (let row = table.firstChild(element); row !== Row.None; row = table.nextSibling(row)) {
      if (table.kind(row) === Kind.Element && isInMainFile(table, row)) found = this.breakAt(table.start(row)) ?? found;
      if (found !== null && end === "start") break;
    }
    if (found !== null) return found;
    const first = spaceAfter(this.text, table.startTag(element).end);
    const lineBreak = this.breakAt(first);
    return lineBreak === null || first < table.endTag(element).start
      ? lineBreak
      : lineBreak + this.#indentStepOf(element);
  }

  /** Returns the break before `offset`, or null if more than white space precedes it on its line. */
  breakAt(offset: number): string | null {
    const indent = indentAt(this.text, offset);
    return indent === null || this.lineEnd === null ? null : this.lineEnd + indent;
  }

  endsLine(offset: number): boolean {
    return matchAt(REST_OF_LINE, this.text, offset) !== null;
  }

  /** Returns how much further an element is indented than its parent. */
  #indentStepOf(element: number): string {
    const { table } = this.tree;
    const [own, outer] = [element, table.parent(element)].map((row) => indentAt(this.text, table.start(row)));
    return (own !== null && outer !== null && own.slice(outer.length)) || DEFAULT_INDENT;
  }
}
