import { escapeValue, type Quote } from "../../base/characters/escape";
import { XmlError } from "../../base/diagnostics/diagnostic";
import { fail } from "../../base/diagnostics/finding";
import { codecFor, isUnicode } from "../../base/encoding/encodings";
import type { OriginalInput } from "../../base/input/original";
import { describeCharacter, hex, quote } from "../../base/messages/wording";
import { InputWriter } from "../../base/output/writer";
import { applyEdits, type Edit } from "../../base/text/edits";
import { Source, type Span } from "../../base/text/source";
import { replaceInChunks, StringBuilder } from "../../base/text/strings";
import { readContent } from "../../parser/reread";
import type { NodeStore } from "../../tree/nodes/store";
import { EMPTY_SCOPE } from "../serialize/inherited-namespaces";
import { type NewNode, writeContent } from "./content";
import { lineEndOf } from "./lines";
import { errorSpanOf } from "./ranges";
import { isInValue, type MarkupContext, segmentsOf } from "./segments";

const ENTITY_REFERENCE = /&(?!#|(?:lt|gt|amp|quot|apos);)/;

/** The document being edited. It adapts new text to its encoding and line ends, and reports errors at the given row. */
export class TargetDocument {
  readonly text: string;
  readonly lineEnd: string | null;
  readonly writer: InputWriter;

  constructor(
    readonly store: NodeStore,
    readonly original: OriginalInput,
  ) {
    this.text = original.source.text;
    this.lineEnd = lineEndOf(this.text);
    this.writer = new InputWriter(original, store.tree.xmlDeclaration?.encoding);
  }

  adaptContent(markup: string, row: number): string {
    const { lineEnd } = this;
    const encodable = this.makeEncodable(markup, "text", row);
    return lineEnd === null || lineEnd === "\n" ? encodable : replaceInChunks(encodable, /\r\n?|\n/g, lineEnd);
  }

  adaptValue(value: string, delimiter: Quote, row: number): string {
    return this.makeEncodable(escapeValue(value, delimiter), delimiter, row);
  }

  /** Replaces the characters that the encoding lacks with references, and fails where XML allows no reference. */
  makeEncodable(markup: string, firstContext: MarkupContext, row: number): string {
    const { writer } = this;
    if (writer.canWrite(markup) || !writer.isSupported) return markup;
    const result = new StringBuilder();
    for (const { context, text, delimiter } of segmentsOf(markup, firstContext)) {
      const allowsReferences = context === "text" || isInValue(context);
      let isInReference = false;
      for (const character of text) {
        if (character === "&" || character === ";") isInReference = character === "&";
        const reference = `&#x${hex(character.codePointAt(0) ?? 0, 1)};`;
        if (writer.canWrite(character)) result.append(character);
        else if (context === "cdata") result.append(`]]>${reference}<![CDATA[`);
        else if (allowsReferences && !isInReference) result.append(reference);
        else {
          const reason = "no reference can stand for it in a name, a comment or an instruction";
          this.#failToEncode(character, reason, errorSpanOf(this.store.table, row));
        }
      }
      result.append(delimiter);
    }
    return result.toString();
  }

  /** Content that is well formed on its own may still break this document's entities, edition or encoding. */
  checkContent(nodes: readonly NewNode[], row: number): void {
    const { tree, table } = this.store;
    const markup = this.adaptContent(writeContent(nodes, { table, dtd: tree.dtd, scope: EMPTY_SCOPE }), row);
    if (tree.options.edition !== 2 && !ENTITY_REFERENCE.test(markup)) return;
    try {
      readContent(new Source(markup, null), tree);
    } catch (error) {
      if (!(error instanceof XmlError)) throw error;
      const { code, message } = error.diagnostic;
      fail({ code, message: `in the new content, ${message}`, span: errorSpanOf(table, row) });
    }
  }

  toBytes(edits: readonly Edit[]): Uint8Array {
    const { writer, original, text } = this;
    const { encoding } = writer;
    const { source } = original;
    if (!writer.isSupported) {
      const message = `the encoding ${quote(encoding)} is not supported; declare UTF-8, or use toString`;
      fail({ code: "unsupported-encoding", message, span: { source, start: 0, end: 0 } });
    }
    const bytes = writer.toBytes(edits);
    // In a stateful encoding an edit can change the meaning of later bytes, so decode the result to be sure.
    if (bytes !== null && (isUnicode(encoding) || codecFor(encoding)?.(bytes).text === applyEdits(text, edits)))
      return bytes;
    // Input that came as a string may contain characters that its declared encoding lacks.
    let start = 0;
    for (const character of original.bytes === null ? text : "") {
      const end = start + character.length;
      if (!writer.canWrite(character))
        this.#failToEncode(character, "the string declares that encoding", { source, start, end });
      start = end;
    }
    const message = `these changes cannot be written in ${encoding}; convert the document to UTF-8`;
    const span = { source, start: edits.at(0)?.start ?? 0, end: edits.at(0)?.end ?? 0 };
    return fail({ code: "unencodable-character", message, span });
  }

  #failToEncode(character: string, reason: string, span: Span): never {
    const message = `${this.writer.encoding} does not have the character ${describeCharacter(character.codePointAt(0) ?? 0)}, and ${reason}; leave it out, or convert the document to UTF-8`;
    return fail({ code: "unencodable-character", message, span });
  }
}
