import { escapeValue, type Quote } from "../../base/characters/escape";
import type { DiagnosticCode } from "../../base/diagnostics/codes";
import { XmlError } from "../../base/diagnostics/diagnostic";
import { fail } from "../../base/diagnostics/finding";
import { codecFor, isUnicode } from "../../base/encoding/encodings";
import type { OriginalInput } from "../../base/input/original";
import { describeCharacter, hex, quote } from "../../base/messages/wording";
import { InputWriter } from "../../base/output/writer";
import { applyEdits, type Edit } from "../../base/text/edits";
import { Source, type Span } from "../../base/text/source";
import { replaceInChunks, StringBuilder } from "../../base/text/strings";
import { indentAt, matchAt, spaceAfter } from "../../base/text/whitespace";
import { readContent } from "../../parser/reread";
import type { XmlSchema } from "../../schema/types";
import type { NodeStore } from "../../tree/nodes/store";
import type { NodeTable } from "../../tree/table";
import type { Tree } from "../../tree/tree";
import { DEFAULT_INDENT, indentationOf, lineEndOf } from "../serialize/indentation";
import { EMPTY_SCOPE } from "../serialize/inherited-namespaces";
import { type NewNodes, writeContent } from "./content";
import { errorSpanOf, isInMainFile } from "./ranges";
import { isInValue, type MarkupContext, segmentsOf } from "./segments";

const ENTITY_REFERENCE = /&(?!#|(?:lt|gt|amp|quot|apos);)/;
/** Matches if only white space or a comment follows on the line. */
const REST_OF_LINE = /[ \t]*(?:[\r\n]|<!--|$)/y;

/** The document being edited. It adapts new text to its encoding and layout, and reports errors at the given row. */
export class TargetDocument {
  readonly tree: Tree;
  readonly table: NodeTable;
  readonly text: string;
  readonly lineEnd: string | null;
  readonly writer: InputWriter;

  constructor(
    readonly store: NodeStore,
    readonly original: OriginalInput,
    readonly schema: XmlSchema | undefined,
  ) {
    this.tree = store.tree;
    this.table = store.table;
    this.text = original.source.text;
    this.lineEnd = lineEndOf(this.text);
    this.writer = new InputWriter(original, this.tree.xmlDeclaration?.encoding);
  }

  fail(code: DiagnosticCode, message: string, row: number): never {
    return fail({ code, message, span: errorSpanOf(this.table, row) });
  }

  // Layout. A break is a line end and an indent, or null if new content gets no line of its own.

  isIgnorableIn(parent: number): boolean {
    return this.lineEnd !== null && indentationOf(this.tree, this.schema).isIgnorableIn(parent);
  }

  /** Returns the break for new siblings of a node, if the node has a line to itself. */
  breakBeside(row: number): string | null {
    const { table } = this;
    const lineBreak = table.isText(row) || !this.endsLine(table.end(row)) ? null : this.breakAt(table.start(row));
    return lineBreak !== null && this.isIgnorableIn(table.parent(row)) ? lineBreak : null;
  }

  /** Returns the break for new children, copied from the first or last child element that starts a line. */
  breakInside(element: number, end: "start" | "end"): string | null {
    const { table } = this;
    if (!this.isIgnorableIn(element)) return null;
    let found: string | null = null;
    for (const row of table.children(element)) {
      if (table.isElement(row) && isInMainFile(table, row)) found = this.breakAt(table.start(row)) ?? found;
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
    const { table } = this;
    const [own, outer] = [element, table.parent(element)].map((row) => indentAt(this.text, table.start(row)));
    return (own !== null && outer !== null && own.slice(outer.length)) || DEFAULT_INDENT;
  }

  // Characters and bytes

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
          this.#failToEncode(character, reason, errorSpanOf(this.table, row));
        }
      }
      result.append(delimiter);
    }
    return result.toString();
  }

  /** Content that is well formed on its own may still break this document's entities, edition or encoding. */
  checkContent(nodes: NewNodes, row: number): void {
    const { tree, table } = this;
    const markup = this.adaptContent(writeContent(nodes, { table, dtd: tree.dtd, scope: EMPTY_SCOPE }), row);
    if (tree.options.edition !== 2 && !ENTITY_REFERENCE.test(markup)) return;
    try {
      readContent(new Source(markup, null), tree);
    } catch (error) {
      if (!(error instanceof XmlError)) throw error;
      const { code, message } = error.diagnostic;
      this.fail(code, `in the new content, ${message}`, row);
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
