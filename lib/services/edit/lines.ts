import { DEFAULT_INDENT, type Indentation, indentationOf } from "../serialize/indentation";
import { indentAt, matchAt, spaceAfter } from "../../base/text/layout";
import { Kind, Row } from "../../tree/rows";
import type { Tree } from "../../tree/tree";
import { isOwn, type Range } from "./ranges";

/** Nothing but a comment follows on the line. */
const REST_OF_LINE = /[ \t]*(?:[\r\n]|<!--|$)/y;

/** The first line end of a text, which new lines get too. Null if it has none. */
export function lineEndOf(text: string): string | null {
  return /\r\n?|\n/.exec(text)?.[0] ?? null;
}

/** Finds the line breaks for new content: a line end and an indent, or null where the content is not in lines. */
export class Lines {
  #indentation: Indentation | null = null;

  constructor(
    private readonly tree: Tree,
    private readonly text: string,
    private readonly lineEnd: string | null,
  ) {}

  isIgnorableIn(parent: number): boolean {
    return this.lineEnd !== null && (this.#indentation ??= indentationOf(this.tree)).isIgnorableIn(parent);
  }

  /** For the new siblings of a node that has a line to itself. */
  beside(row: number, { start, end }: Range): string | null {
    const { table } = this.tree;
    const lineBreak = table.kind(row) === Kind.Text || !this.endsLine(end) ? null : this.breakAt(start);
    return lineBreak !== null && this.isIgnorableIn(table.parent(row)) ? lineBreak : null;
  }

  /** For the new children of an element: that of its first or last child element that starts a line. */
  inside(element: number, end: "start" | "end"): string | null {
    const { table } = this.tree;
    if (!this.isIgnorableIn(element)) return null;
    let found: string | null = null;
    for (let row = table.firstChild(element); row !== Row.None; row = table.nextSibling(row)) {
      if (table.kind(row) === Kind.Element && isOwn(table, row)) found = this.breakAt(table.start(row)) ?? found;
      if (found !== null && end === "start") break;
    }
    if (found !== null) return found;
    const first = spaceAfter(this.text, table.startTag(element).end);
    const lineBreak = this.breakAt(first);
    return lineBreak === null || first < table.endTag(element).start ? lineBreak : lineBreak + this.#levelOf(element);
  }

  /** For what starts a line at `offset`. */
  breakAt(offset: number): string | null {
    const indent = indentAt(this.text, offset);
    return indent === null || this.lineEnd === null ? null : this.lineEnd + indent;
  }

  endsLine(offset: number): boolean {
    return matchAt(REST_OF_LINE, this.text, offset) !== null;
  }

  /** How much further in an element stands than its parent. */
  #levelOf(element: number): string {
    const { table } = this.tree;
    const [own, outer] = [element, table.parent(element)].map((row: number) => indentAt(this.text, table.start(row)));
    return (own !== null && outer !== null && own.slice(outer.length)) || DEFAULT_INDENT;
  }
}
