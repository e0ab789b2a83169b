import { pastLimit } from "../../base/diagnostics/facts";
import { fail } from "../../base/diagnostics/finding";
import type { Tree } from "../../tree/tree";
import { type Indentation, indentationOf } from "./indentation";

/** Computes the new white space when the editor or `serialize` reindents a document. */
export class Indenter {
  readonly indentation: Indentation;
  /** By level: the indentation, alone and after a line end. Cached so that many edits share one string. */
  readonly #indents: (readonly [indent: string, line: string])[] = [];
  #growth: number = 0;

  constructor(
    private readonly tree: Tree,
    private readonly indent: string,
    private readonly lineEnd: string,
  ) {
    this.indentation = indentationOf(tree);
  }

  /** Returns the replacement for the white space before a child or the end tag of `parent`. Blank lines stay. */
  indentSpace(space: string, level: number, parent: number): string {
    const lastLine = startOfLastLine(space);
    const { addsLines } = this.indentation;
    if (lastLine === 0 && !addsLines) return space;
    const lines = space.slice(0, lastLine);
    const before = addsLines ? lines.replace(/[ \t]+/g, "") || this.lineEnd : lines;
    this.spend(before.length + level * this.indent.length - space.length, parent);
    const [indent, line] = (this.#indents[level] ??= [
      this.indent.repeat(level),
      this.lineEnd + this.indent.repeat(level),
    ]);
    return before === this.lineEnd ? line : before + indent;
  }

  /**
   * Counts added characters. Indentation grows with the square of the depth, so it is limited like entity expansion,
   * but to half the allowance, because writing the output copies it.
   */
  spend(characters: number, element: number): void {
    const { table, allowance, options } = this.tree;
    this.#growth += characters;
    if (this.#growth <= allowance / 2) return;
    const problem = `the elements are nested so deeply that indenting them adds more than ${Math.floor(allowance / 2)} characters`;
    fail({
      code: "limit-exceeded",
      ...pastLimit(problem, "maxExpansionRatio", options.limits),
      span: table.tagName(element),
    });
  }
}

/** Returns the index after the last line end, or 0 if there is none. */
export function startOfLastLine(space: string): number {
  return Math.max(space.lastIndexOf("\n"), space.lastIndexOf("\r")) + 1;
}
