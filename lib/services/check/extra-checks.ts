import type { DiagnosticCode } from "../../base/diagnostics/codes";
import type { Finding } from "../../base/diagnostics/finding";
import { fix } from "../../base/diagnostics/fix";
import { hasColon } from "../../parser/names";
import { NamespaceChecker } from "../../parser/namespaces";
import type { AttributeSet, Declarations } from "../../schema/dtd/declarations";
import { NO_SCHEMA } from "../../schema/schema";
import { XSI_NAMESPACE } from "../../schema/xsd/names";
import type { AttributeRef } from "../../tree/attributes";
import { rootOf } from "../../tree/children";
import { prefixDeclaredBy, prefixOf } from "../../tree/namespaces";
import { Kind } from "../../tree/rows";
import type { Tree } from "../../tree/tree";
import { addAttributeEdits } from "../../tree/written";
import type { Faults } from "../recovery/faults";
import { type Checks, dtdFor, schemaFor, validates } from "./options";
import { XmlIdChecker } from "./xml-ids";

const DECLARED_PREFIX = /xmlns[^\w<>]{0,3}([^\s=<>"'/]{1,100})/g;

/**
 * Finds what XML 1.0 allows and the programs that read XML do not: faults of namespaces, and an `xml:id` that is given
 * twice. `check` reports these as errors, whether it validates or not.
 */
export class ExtraChecks {
  readonly #findings: Finding[] = [];
  /**
   * The messages at the place of the latest finding. An entity repeats its faults, all at the place of its reference.
   */
  readonly #messagesHere = new Set<string>();
  readonly #dtd: Declarations | null;
  readonly #validates: boolean;
  readonly #ids: XmlIdChecker;
  readonly #namespaces: (NamespaceChecker | undefined)[] = [];
  #count: number = 0;
  #usesNamespaces: boolean | null = null;
  /** Null until a document with syntax faults has an unbound prefix. */
  #attemptedPrefixes: ReadonlySet<string> | null = null;

  constructor(
    /** The whole document, with its inclusions. These share its IDs. */
    tree: Tree,
    /** The tree of each file, since an included document has prefixes of its own. */
    private readonly files: readonly Tree[],
    private readonly faults: Faults,
    private readonly checks: Checks,
    private readonly capacity: number,
  ) {
    this.#validates = validates(checks, tree.dtd);
    const schema = this.#validates ? schemaFor(checks, tree) : NO_SCHEMA;
    this.#dtd = dtdFor(checks, tree.dtd);
    this.#ids = new XmlIdChecker(tree, schema, (finding) => {
      // Both sides of a merge conflict have the same IDs.
      if (faults.conflicts.length === 0) this.#add(finding);
    });
  }

  /** Returns the new findings in the rows before `end`. */
  find(end: number): Finding[] {
    // With `strictNamespaces`, namespaces are checked while parsing, or not at all.
    for (const [index, file] of typeof this.checks.strictNamespaces === "boolean" ? [] : this.files.entries())
      (this.#namespaces[index] ??= this.#startNamespaces(file)).advance(Math.min(end, file.table.count));
    this.#ids.advance(end);
    this.#attemptedPrefixes = null;
    return this.#findings.splice(0);
  }

  /** Checks the names that the internal subset declares, and returns a checker for the rows. */
  #startNamespaces(file: Tree): NamespaceChecker {
    for (const entry of file.doctype?.internalSubset?.includes(":") ? (file.dtd?.entries ?? []) : []) {
      if (entry.kind !== "general" && entry.kind !== "parameter" && entry.kind !== "notation") continue;
      if (entry.external || !entry.name.includes(":") || this.#hasPlainVocabulary(this.#dtd)) continue;
      const what = `the name of ${entry.kind === "notation" ? "a notation" : "an entity"}`;
      this.#add({ code: "invalid-qualified-name", message: hasColon(entry.name, what), span: entry.span });
    }
    return new NamespaceChecker(
      file,
      (finding) => {
        this.#add(withUsualXsi(file, finding));
      },
      (code, item) => this.#isExempt(file, code, item),
    );
  }

  readonly #add = (finding: Finding): void => {
    const { source, start } = this.#findings.at(-1)?.span ?? {};
    if (source !== finding.span.source || start !== finding.span.start) this.#messagesHere.clear();
    if (this.#count >= this.capacity || this.#messagesHere.has(finding.message)) return;
    this.#messagesHere.add(finding.message);
    this.#count++;
    this.#findings.push({ ...finding, severity: "error" });
  };

  #isExempt(file: Tree, code: DiagnosticCode, { name, row, defaultedBy }: AttributeRef): boolean {
    const dtd = this.#dtd ?? file.dtd;
    if (code === "unbound-prefix" && this.#mayHaveLostDeclaration(file, row, prefixOf(name))) return true;
    // XML Schema goes by namespaces, whatever a DTD says, and its checks leave their faults to this one.
    if (this.#validates && this.checks.schema) return false;
    // The missing part of a DTD may bind the prefix by a default, or show that the colon is part of a plain name.
    if (dtd?.isComplete === false || file.dtd?.isComplete === false)
      return code === "unbound-prefix" || code === "invalid-qualified-name";
    if (dtd === null || dtd.elements.size === 0) return false;
    const { table } = file;
    const isDeclared =
      table.kind(row) === Kind.Attribute
        ? dtd.attributes.get(table.name(table.parent(row)))?.byName.has(name) === true
        : table.kind(row) === Kind.Instruction || defaultedBy !== null || dtd.elements.has(name);
    // A name that is not declared is one fault, which the validator reports.
    return isDeclared ? this.#hasPlainVocabulary(dtd) : this.#validates;
  }

  /** Whether a DTD declares elements but no `xmlns` attribute. A colon in its names is then an ordinary character. */
  #hasPlainVocabulary(dtd: Declarations | null): boolean {
    if (dtd === null || dtd.elements.size === 0) return false;
    const declaresNamespace = ({ byName }: AttributeSet): boolean =>
      [...byName.keys()].some((name) => prefixDeclaredBy(name) !== null);
    return !(this.#usesNamespaces ??= [...dtd.attributes.values()].some(declaresNamespace));
  }

  /** Recovery may have dropped a namespace declaration with a syntax fault, or ended its element too early. */
  #mayHaveLostDeclaration({ table }: Tree, row: number, prefix: string): boolean {
    if (!this.faults.hasAny) return false;
    const { text } = table.startPoint(row).source;
    this.#attemptedPrefixes ??= new Set(Array.from(text.matchAll(DECLARED_PREFIX), ([, each]) => each));
    return this.#attemptedPrefixes.has(prefix);
  }
}

/** The prefix "xsi" has one meaning everywhere. Until it is bound, the schema that it names is not found. */
function withUsualXsi({ table }: Tree, finding: Finding): Finding {
  const { source, start } = finding.span;
  if (finding.code !== "unbound-prefix" || !source.text.startsWith("xsi:", start)) return finding;
  const root = rootOf(table);
  const declaration = `xmlns:xsi="${XSI_NAMESPACE}"`;
  const title = `add ${declaration} to the root element`;
  const edits = table.startPoint(root).source === source ? addAttributeEdits(table, root, declaration) : null;
  return {
    ...finding,
    message: `the prefix "xsi" is not bound; ${title}`,
    fixes: edits === null ? [] : [fix("likely", title, ...edits)],
  };
}
