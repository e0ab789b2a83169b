import { escapeValue, type Quote } from "../input/escape";
import { Writer } from "../input/writer";
import { readContent } from "../parser/reread";
import { EMPTY_SCOPE, type Scope } from "../serializer/inherited";
import { Source, type Span } from "../text/source";
import { replaceAll } from "../text/strings";
import type { NodeStore } from "../tree/nodes/store";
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

  constructor(readonly store: NodeStore) {
    this.text = store.original.source.text;
    this.lineEnd = lineEndOf(this.text);
    this.writer = new Writer(store.original, store.tree.xmlDeclaration?.encoding);
  }

  content(items: readonly Item[], scope: Scope, row: number): string {
    const { lineEnd } = this;
    const markup = this.fit(writeItems(items, this.store.tree, scope), "text", row);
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
    const { tree } = this.store;
    const markup = this.content(items, EMPTY_SCOPE, row);
    if (tree.options.edition === 2 || ENTITY_REFERENCE.test(markup)) readContent(new Source(markup, null), tree);
  }
}
