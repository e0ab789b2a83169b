import type { Span } from "../../base/text/source";
import { detach } from "../../base/text/strings";
import { XSD_NAMESPACE, XSI_NAMESPACE } from "../../schema/xsd/names";
import { Namespaces, prefixOf } from "../../tree/namespaces";
import { Kind, Row } from "../../tree/rows";
import type { Tree } from "../../tree/tree";

const HINT_NAME = /^xml-model$|:(?:schemaLocation|noNamespaceSchemaLocation)$/;

/** A schema that a document names. */
export interface SchemaHint {
  /** "other" is a schema language but XSD. "unpaired" is a last word of `xsi:schemaLocation` that has no partner. */
  readonly kind: "xsd" | "other" | "unpaired";
  /** "" for no namespace. Null if the hint does not say, as with `xml-model`. */
  readonly namespace: string | null;
  readonly location: string;
  /** The element that has the attribute, or the document for `xml-model`. Like `span`, it is good until a cut. */
  readonly owner: number;
  readonly span: Span;
}

/** Finds the schemas that a document names by `xsi:schemaLocation`, its twin for no namespace, or `xml-model`. */
export class HintScanner {
  /** By the ID of a name: whether it may be that of a hint. */
  readonly #isHintName: boolean[] = [];
  #hasHintName: boolean = false;
  #next: number = 1;
  #namespaces: Namespaces | null = null;

  constructor(private readonly tree: Tree) {
    tree.onCut?.((cut) => {
      this.#next = cut.row(this.#next);
      this.#namespaces = null;
    });
  }

  /** Yields the hints in the rows that are new since the last call. */
  *scan(): Iterable<SchemaHint> {
    const { table } = this.tree;
    const isHintName = this.#isHintName;
    while (isHintName.length < table.names.length) {
      const isHint = HINT_NAME.test(table.names[isHintName.length]);
      isHintName.push(isHint);
      this.#hasHintName ||= isHint;
    }
    const end = table.count;
    let row = this.#hasHintName ? this.#next : end;
    for (this.#next = end; (row = table.nextNamed(isHintName, row, end)) < end; row++) {
      if (table.kind(row) === Kind.Attribute) yield* this.#inAttribute(row);
      else if (table.kind(row) === Kind.Instruction && table.name(row) === "xml-model") yield* this.#inInstruction(row);
    }
  }

  *#inAttribute(row: number): Iterable<SchemaHint> {
    const { table } = this.tree;
    const name = table.name(row);
    const namespaces = (this.#namespaces ??= new Namespaces(this.tree)).advance(row);
    const value = table.value(row).trim();
    if (value === "" || namespaces.lookup(prefixOf(name), row)?.uri !== XSI_NAMESPACE) return;
    const place = { owner: table.parent(row), span: table.span(row) };
    const words = name.endsWith(":schemaLocation") ? value.split(/[ \t\r\n]+/) : ["", value];
    for (let at = 0; at < words.length; at += 2)
      yield at + 1 < words.length
        ? { kind: "xsd", namespace: detach(words[at]), location: detach(words[at + 1]), ...place }
        : { kind: "unpaired", namespace: null, location: words[at], ...place };
  }

  /** Only an instruction outside the root names a schema for the document, and one in a `group` only on request. */
  *#inInstruction(row: number): Iterable<SchemaHint> {
    const { table } = this.tree;
    const [location, language, group] = ["href", "schematypens", "group"].map((name) =>
      new RegExp(String.raw`(?:^|\s)${name}\s*=\s*(?:"([^"]*)"|'([^']*)')`).exec(table.value(row))?.slice(1).join(""),
    );
    if (!location || group || table.parent(row) !== Row.Document) return;
    const isXsd = language ? language === XSD_NAMESPACE : /\.xsd$/i.test(location.split(/[?#]/, 1)[0]);
    const kind = isXsd ? "xsd" : "other";
    yield { kind, namespace: null, location: detach(location), owner: Row.Document, span: table.span(row) };
  }
}
