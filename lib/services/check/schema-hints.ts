import type { Finding } from "../../base/diagnostics/finding";
import { quoteIdentifier } from "../../base/messages/wording";
import { Namespaces, prefixOf } from "../../tree/namespaces";
import { Kind } from "../../tree/rows";
import type { Tree } from "../../tree/tree";

const XSI_NAMESPACE = "http://www.w3.org/2001/XMLSchema-instance";
const HINT_NAME = /^xml-model$|:(?:schemaLocation|noNamespaceSchemaLocation)$/;
const HREF = /(?:^|\s)href\s*=\s*(["'])(.*?)\1/s;

/** Finds the first place where a document names a schema, by `xsi:schemaLocation` or the instruction `xml-model`. */
export class SchemaHints {
  /** By the ID of a name: whether it may be that of a hint. */
  readonly #isHintName: boolean[] = [];
  #hasHintName: boolean = false;
  #isDone: boolean = false;
  #next: number = 1;
  #namespaces: Namespaces | null = null;

  constructor(private readonly tree: Tree) {
    tree.onCut?.((cut) => {
      this.#next = cut.row(this.#next);
      this.#namespaces = null;
    });
  }

  /** Looks at the rows before `limit`. Only one call returns a finding. */
  find(limit: number): Finding | null {
    if (this.#isDone) return null;
    const { table } = this.tree;
    const isHintName = this.#isHintName;
    while (isHintName.length < table.names.length) {
      const isHint = HINT_NAME.test(table.names[isHintName.length]);
      isHintName.push(isHint);
      this.#hasHintName ||= isHint;
    }
    const end = Math.min(limit, table.count);
    let row = this.#hasHintName ? this.#next : end;
    for (this.#next = end; (row = table.nextNamed(isHintName, row, end)) < end; row++) {
      const location = this.#locationAt(row);
      if (location === undefined || location === "") continue;
      this.#isDone = true;
      const message = `the document was not checked against the schema ${quoteIdentifier(location)}, as xmlvet validates only against DTDs`;
      return { code: "schema-not-applied", message, span: table.span(row) };
    }
    return null;
  }

  #locationAt(row: number): string | undefined {
    const { table } = this.tree;
    const name = table.name(row);
    if (table.kind(row) === Kind.Instruction)
      return name === "xml-model" ? HREF.exec(table.value(row))?.[2] : undefined;
    if (table.kind(row) !== Kind.Attribute) return undefined;
    const namespaces = (this.#namespaces ??= new Namespaces(this.tree)).advance(row);
    if (namespaces.lookup(prefixOf(name), row)?.uri !== XSI_NAMESPACE) return undefined;
    // A schemaLocation lists pairs of a namespace and its schema.
    const words = table.value(row).trim().split(/\s+/, 2);
    return name.endsWith(":schemaLocation") ? words.at(-1) : table.value(row).trim();
  }
}
