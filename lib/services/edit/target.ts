import { XmlError } from "../../base/diagnostics/diagnostic";
import { fail } from "../../base/diagnostics/finding";
import { escapeValue, type Quote } from "../../base/characters/escape";
import type { Original } from "../../base/encoding/original";
import { Writer } from "../../base/encoding/writer";
import { readContent } from "../../parser/reread";
import { EMPTY_SCOPE } from "../serialize/inherited";
import { Source, type Span } from "../../base/text/source";
import { replaceAll } from "../../base/text/strings";
import type { NodeStore } from "../../tree/nodes/store";
import { type Item, writeItems } from "./content";
import type { Context } from "./contexts";
import { fitEncoding } from "./encoding";
import { lineEndOf } from "./lines";
import { placeOf } from "./ranges";

const ENTITY_REFERENCE = /&(?!#|(?:lt|gt|amp|quot|apos);)/;

/** The document that is edited, and how new text is written for it. An error is reported at the node in `row`. */
export class Target {
  readonly text: string;
  readonly lineEnd: string | null;
  readonly writer: Writer;

  constructor(
    readonly store: NodeStore,
    readonly original: Original,
  ) {
    this.text = original.source.text;
    this.lineEnd = lineEndOf(this.text);
    this.writer = new Writer(original, store.tree.xmlDeclaration?.encoding);
  }

  /** Fits new content to the encoding and the line ends. */
  content(written: string, row: number): string {
    const { lineEnd } = this;
    const markup = this.fit(written, "text", row);
    return lineEnd === null || lineEnd === "\n" ? markup : replaceAll(markup, /\r\n?|\n/g, lineEnd);
  }

  value(value: string, quote: Quote, row: number): string {
    return this.fit(escapeValue(value, quote), quote, row);
  }

  fit(markup: string, context: Context, row: number): string {
    return fitEncoding(markup, context, this.writer, (): Span => placeOf(this.store.table, row));
  }

  /** Content that is well formed on its own may not be so here: for its entities, its names or the encoding. */
  check(items: readonly Item[], row: number): void {
    const { tree, table } = this.store;
    const markup = this.content(writeItems(items, { table, dtd: tree.dtd, scope: EMPTY_SCOPE }), row);
    if (tree.options.edition !== 2 && !ENTITY_REFERENCE.test(markup)) return;
    try {
      readContent(new Source(markup, null), tree);
    } catch (error) {
      if (!(error instanceof XmlError)) throw error;
      const { code, message } = error.diagnostic;
      fail({ code, message: `in the new content, ${message}`, span: placeOf(table, row) });
    }
  }
}
