// Chooses what a document is checked against. Like the command, it does so while the library checks the document, and
// so sees the root and the hints of a text that is not well formed, too.

import type { Finding } from "../../lib/base/diagnostics/finding";
import type { Span } from "../../lib/base/text/source";
import type { Checks, HintFollower } from "../../lib/services/check/options";
import { HintScanner, type SchemaHint } from "../../lib/services/check/schema-hints";
import { UnknownMarkup } from "../../lib/services/check/unknown-markup";
import { rootOf } from "../../lib/tree/children";
import { localNameOf, Namespaces } from "../../lib/tree/namespaces";
import { Row } from "../../lib/tree/rows";
import type { Tree } from "../../lib/tree/tree";
import type { Damage } from "../../lib/validator/advisor";
import type { CompiledSchema, OpenSchemas } from "./schemas";

const NOT_FOLLOWED = {
  other: "xmlvet follows xml-model only to a W3C XML Schema",
  unpaired: "xsi:schemaLocation takes pairs of a namespace and a location",
} as const;

export type Grammar =
  /** "missing" is a schema that the document names. "ambiguous" means that several declare its root. */
  | { readonly kind: "none" | "dtd" | "missing" | "ambiguous" }
  | {
      readonly kind: "schema";
      /** The files that were chosen, with that for the root first. */
      readonly paths: readonly string[];
      readonly compiled: CompiledSchema;
      /** Whether the document has markup that only a missing schema could judge. */
      readonly isPartial: boolean;
    };

export interface GrammarChoice {
  readonly grammar: Grammar;
  /** Whether a file of the DTD was not read. */
  readonly hasDtdGap: boolean;
  /** The identifiers in the DOCTYPE, if it names a DTD. */
  readonly subset: { readonly publicId: string | null; readonly systemId: string } | null;
}

interface Root {
  readonly name: string;
  readonly namespace: string;
  readonly span: Span;
}

/** Returns the options with which the document at `path` finds its schema. `onChoice` learns the result. */
export function choosingGrammar(path: string, schemas: OpenSchemas, onChoice: (choice: GrammarChoice) => void): Checks {
  return {
    // A DOCTYPE that declares no element is no DTD to be valid against, but one that was not read may declare some.
    acceptsDtd: ({ elements, isComplete }) => elements.size > 0 || !isComplete,
    needsAllParts: true,
    followHints(tree: Tree, checks: Checks, damage: Damage): HintFollower {
      const chooser = new Chooser(path, schemas, tree, damage);
      const grammar = chooser.choose();
      const { publicId = null, systemId = null } = tree.doctype ?? {};
      const subset = systemId === null ? null : { publicId, systemId };
      onChoice({ grammar, subset, hasDtdGap: tree.dtd?.isComplete === false });
      const schema = grammar.kind === "schema" ? grammar.compiled.schema : null;
      return {
        // With a schema that is of no use, only the syntax can be checked.
        checks: grammar.kind === "schema" ? { ...checks, ...(schema ? { schema } : { wellFormed: true }) } : checks,
        damage: chooser.damage,
        find: () => chooser.warnings.splice(0),
      };
    },
  };
}

class Chooser {
  readonly warnings: Finding[] = [];

  constructor(
    private readonly path: string,
    private readonly schemas: OpenSchemas,
    private readonly tree: Tree,
    public damage: Damage,
  ) {}

  choose(): Grammar {
    const { path, schemas, tree } = this;
    const [root, hints] = [this.#root(), this.#hints()];
    if (tree.dtd !== null && tree.dtd.elements.size > 0) {
      for (const hint of hints.slice(0, 1)) this.#passOver(hint, "the document's DTD comes first");
      return { kind: "dtd" };
    }
    const otherwise: Grammar = { kind: tree.dtd?.isComplete === false ? "dtd" : "none" };
    if (root === null) return otherwise;

    const found: { readonly hint: SchemaHint; readonly path: string }[] = [];
    const gaps: { readonly hint: SchemaHint; readonly refused: string }[] = [];
    for (const hint of hints) {
      const answer = hint.kind === "xsd" ? schemas.find(hint.location, path) : { refused: NOT_FOLLOWED[hint.kind] };
      if ("path" in answer) found.push({ hint, ...answer });
      else gaps.push({ hint, ...answer });
    }
    for (const { hint, refused } of gaps) this.#passOver(hint, refused);
    const missing = gaps.flatMap(({ hint }) => (hint.kind === "other" ? [] : [hint.namespace]));

    const named = found.find(({ hint }) => (hint.namespace ?? root.namespace) === root.namespace);
    const forRoot = named ? [named.path] : schemas.forRoot(root.namespace, root.name, path);
    if (forRoot.length > 1) {
      const message = `the schema may be ${forRoot.join(" or ")}; name one in the document, or remove the others`;
      this.#warn(message, root.span);
      return { kind: "ambiguous" };
    }
    // A root of a known name in another namespace is a fault, unless a missing schema may be the one for it.
    const isMisplaced = missing.length === 0 && found.some((each) => schemas.declares(each.path, root.name));
    if (forRoot.length > 0 || isMisplaced)
      return this.#compile([...new Set([...forRoot, ...found.map((each) => each.path)])], missing);
    if (missing.length > 0) return { kind: "missing" };
    if (found.length === 0) return otherwise;
    this.#warn(`no open schema declares the root element <${root.name}>; drop or add the one that does`, root.span);
    return { kind: "missing" };
  }

  #compile(paths: readonly string[], hinted: readonly (string | null)[]): Grammar {
    const compiled = this.schemas.compile(paths);
    const { schema } = compiled;
    if (schema === null) return { kind: "schema", paths, compiled, isPartial: false };
    const missing = hinted.filter((namespace) => namespace !== null && !schema.namespaces.includes(namespace || null));
    const unknown = new UnknownMarkup(this.tree, schema, new Set([...missing, ...compiled.missing]), this.damage);
    unknown.advance();
    this.damage = unknown;
    return { kind: "schema", paths, compiled, isPartial: unknown.isUsed };
  }

  /** As in the command, only the first hint for a namespace counts. */
  #hints(): SchemaHint[] {
    const seen = new Set<string>();
    return [...new HintScanner(this.tree).scan()].filter(
      ({ namespace }) => namespace === null || seen.size < seen.add(namespace).size,
    );
  }

  #root(): Root | null {
    const { table } = this.tree;
    const row = rootOf(table);
    if (row === Row.None) return null;
    const name = table.name(row);
    const namespace = new Namespaces(this.tree).advance(row + 1).ofElement(name, row)?.uri ?? "";
    return { name: localNameOf(name), namespace, span: table.tagName(row) };
  }

  #passOver({ location, span }: SchemaHint, reason: string): void {
    this.#warn(`the schema "${location}" was not read: ${reason}`, span);
  }

  #warn(message: string, span: Span): void {
    this.warnings.push({ code: "schema-not-applied", message, span });
  }
}
