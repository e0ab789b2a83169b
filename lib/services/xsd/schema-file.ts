import { lowerBound } from "../../base/collections/binary-search";
import { type Finding } from "../../base/diagnostics/finding";
import { tag } from "../../base/messages/wording";
import { Bindings } from "../../schema/xsd/bindings";
import { XSD_NAMESPACE } from "../../schema/xsd/names";
import { rootOf } from "../../tree/children";
import { localNameOf } from "../../tree/namespaces";
import type { Tree } from "../../tree/tree";
import { Validator } from "../../validator/validator";
import { ALL_ROWS, Validation } from "../check/validate";
import { documentOf, nodesOf, type SchemaDocument, type SchemaNode } from "./nodes";
import { schemaForSchemas } from "./schema-for-schemas";
import { isForOtherVersion, newerFeatureIn, VERSIONING_NAMESPACE } from "./versions";

/** More faults than this in the markup of one file are not looked for. */
const MAX_FINDINGS = 10_000;

/** One file of a schema, whose markup has been checked against the schema for schemas. */
export class SchemaFile {
  readonly findings: Finding[] = [];
  /** Null if the file is no schema. */
  readonly root: SchemaNode | null;
  /** The rows of the nodes whose own markup is at fault. */
  readonly #malformed = new Set<number>();

  constructor(readonly tree: Tree) {
    const { table } = tree;
    const root = rootOf(table);
    const mayHaveConditions = table.sources.document.text.includes(VERSIONING_NAMESPACE);
    const nodes = this.#nodesIn(documentOf(tree), mayHaveConditions);
    this.root = nodes.at(0)?.kind === "schema" ? nodes[0] : null;
    if (localNameOf(table.name(root)) === "schema") {
      this.#checkMarkup(nodes);
    } else {
      const message = `this is no XML Schema: its root is ${tag(table.name(root))}, and not <schema> in the namespace "${XSD_NAMESPACE}"`;
      this.findings.push({
        code: "invalid-schema",
        constraint: "schema_reference",
        message,
        span: table.tagName(root),
      });
    }
  }

  /** The nodes of a file without a target namespace, as a file with this one includes them. */
  rootIn(namespace: string): SchemaNode {
    const nodes = this.#nodesIn(documentOf(this.tree, namespace), false);
    for (const node of nodes) if (this.#malformed.has(node.row)) this.#markMalformed(node);
    return nodes[0];
  }

  #nodesIn(document: SchemaDocument, mayHaveConditions: boolean): SchemaNode[] {
    const { table } = this.tree;
    return nodesOf(document, rootOf(table), Bindings.INITIAL, (node) => {
      // Some editors put vc:minVersion="1.1" on the root of every schema, so there it is taken to mean nothing.
      if (!mayHaveConditions || node.parent === null || !isForOtherVersion(node)) return false;
      // The tree is private to the schema. As comments, the rows are nothing to the check of the markup.
      for (let row = table.after(node.row) - 1; row >= node.row; row--) {
        table.turnIntoComment(row);
        table.setParent(row, node.parent.row);
      }
      return true;
    });
  }

  #checkMarkup(nodes: readonly SchemaNode[]): void {
    const { tree } = this;
    const validation = new Validation(Validator, tree, { schema: schemaForSchemas() }, MAX_FINDINGS, null);
    const findings = validation.find(ALL_ROWS, (validator) => validator.finish());
    const starts = findings.length === 0 ? [] : nodes.map(({ row }) => tree.table.startPoint(row).start);
    const explained = new Set<SchemaNode>();
    for (const finding of findings) {
      const { start } = finding.span;
      let node: SchemaNode | null = nodes.at(Math.max(0, lowerBound(starts, start + 1) - 1)) ?? null;
      while (node?.parent && tree.table.endPoint(node.row).end <= start) node = node.parent;
      const newer = node && newerFeatureIn(node);
      if (node === null || !explained.has(node)) this.findings.push(newer ?? finding);
      if (node === null) continue;
      if (newer !== null) explained.add(node);
      this.#markMalformed(node);
      if (node.parent !== null && finding.code.startsWith("element-")) this.#markMalformed(node.parent);
    }
  }

  #markMalformed(node: SchemaNode): void {
    this.#malformed.add(node.row);
    node.isMalformed = true;
    node.markInDoubt();
  }
}
