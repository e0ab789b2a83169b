import type { Finding } from "../../base/diagnostics/finding";
import { bareName, clipReason, quoteIdentifier, tag } from "../../base/messages/wording";
import type { XmlSchema } from "../../schema/types";
import { rootOf } from "../../tree/children";
import { localNameOf, Namespaces } from "../../tree/namespaces";
import { Row } from "../../tree/rows";
import type { Tree } from "../../tree/tree";
import type { Damage } from "../../validator/advisor";
import { bind } from "../../validator/binding";
import { type Checks, type HintFollower, validates } from "./options";
import { HintScanner, type SchemaHint } from "./schema-hints";
import { UnknownMarkup } from "./unknown-markup";

/** Each hint costs a search for a file, and real documents have a dozen at most. */
const MAX_HINTS = 100;
const USE_FLAG = "name the schema with --schema FILE";

/** Why a schema is not applied. */
export interface Obstacle {
  readonly problem: string;
  readonly advice: string;
}

/** The hints of a document, as far as they could be followed. */
export interface LoadedHints {
  /** Made of all the schemas that were of use. */
  readonly schema: XmlSchema | null;
  /** What is missing from `schema`. `hint` is an index into the list of hints. */
  readonly gaps: readonly SchemaGap[];
}

export interface SchemaGap extends Obstacle {
  readonly hint: number;
  /** Set if the hint itself was followed, and it is this namespace that its schema imports in vain. */
  readonly imported?: string;
}

/** Gets only hints of the kind "xsd", with those for the root first. */
export type HintLoader = (hints: readonly SchemaHint[]) => LoadedHints;

const OBSTACLES = {
  other: {
    problem: "xmlvet follows xml-model only to a W3C XML Schema",
    advice: "check it with a validator for that language as well, or add --rule schema-not-applied=off",
  },
  unpaired: {
    problem: "xsi:schemaLocation takes pairs of a namespace and a location",
    advice: "write both, or use xsi:noNamespaceSchemaLocation for a schema without a namespace",
  },
  hasDtd: { problem: "its DTD comes first", advice: "to use the schema instead, name it with --schema FILE" },
  late: {
    problem: "the hint comes too far into a long document",
    advice: `move it to the root element, or ${USE_FLAG}`,
  },
  tooMany: { problem: `the document names more than ${MAX_HINTS} schemas`, advice: USE_FLAG },
} as const satisfies Record<string, Obstacle>;

/**
 * Chooses the schema of a document from its hints, and gives one warning if any is not applied. The choice is made
 * once, from the rows of the first window.
 */
export class HintedSchema implements HintFollower {
  readonly checks: Checks;
  readonly damage: Damage;
  readonly #scanner: HintScanner;
  readonly #schema: XmlSchema | null = null;
  #unknown: UnknownMarkup | null = null;
  /** The namespaces that a hint has been seen for. As in other validators, only the first for each counts. */
  readonly #hinted = new Set<string | null>();
  /** The schemas that are not applied, by their namespaces as far as those are known. */
  readonly #missing = new Set<string | null>();
  #warning: Finding | null = null;
  #hasWarning: boolean = false;

  constructor(
    private readonly tree: Tree,
    private readonly given: Checks,
    damage: Damage,
    load: HintLoader,
  ) {
    this.#scanner = new HintScanner(tree);
    this.checks = given;
    this.damage = damage;
    const hints = this.#newHints();
    if (hints.length === 0) return;
    const ofXsd = hints.filter(({ kind }) => kind === "xsd");
    if (ofXsd.length > 0 && validates(given, tree.dtd)) this.#warn(ofXsd[0], OBSTACLES.hasDtd);
    else if (ofXsd.length > 0) this.#schema = this.#choose(ofXsd, load);
    for (const hint of hints) this.#passOver(hint);
    if (this.#schema === null) return;
    this.checks = { ...given, schema: this.#schema, onValidated: undefined };
    this.damage = this.#unknown = new UnknownMarkup(tree, this.#schema, this.#missing, damage);
  }

  find(isLast: boolean): Finding[] {
    // Without a schema, a further hint could only repeat the warning.
    for (const hint of this.#schema === null && this.#hasWarning ? [] : this.#newHints()) {
      if (hint.kind !== "xsd") this.#passOver(hint);
      else if (validates(this.given, this.tree.dtd)) this.#warn(hint, OBSTACLES.hasDtd);
      else if (!covers(this.#schema, hint.namespace)) this.#miss(hint, OBSTACLES.late);
    }
    this.#unknown?.advance();
    if (isLast && this.#unknown?.isUsed === false) this.given.onValidated?.();
    const warning = this.#warning;
    this.#warning = null;
    return warning === null ? [] : [warning];
  }

  #newHints(): SchemaHint[] {
    const hints: SchemaHint[] = [];
    for (const hint of this.#scanner.scan()) {
      const { namespace } = hint;
      if (namespace !== null && this.#hinted.has(namespace)) continue;
      if (hints.length === MAX_HINTS) this.#miss(hint, OBSTACLES.tooMany);
      else hints.push(hint);
      if (this.#hinted.size < MAX_HINTS) this.#hinted.add(namespace);
    }
    return hints;
  }

  /** Returns null unless the hints lead to a schema for the root element. */
  #choose(all: readonly SchemaHint[], load: HintLoader): XmlSchema | null {
    const { tree } = this;
    const { table } = tree;
    const root = rootOf(table);
    if (root === Row.None) return null;
    const name = table.name(root);
    const namespace = new Namespaces(tree).advance(root + 1).ofElement(name, root)?.uri ?? "";
    const isForRoot = (hint: SchemaHint): boolean => hint.owner <= root && (hint.namespace ?? namespace) === namespace;
    const hints = all.filter(isForRoot).concat(all.filter((hint) => !isForRoot(hint)));
    const { schema, gaps } = load(hints);
    // A schema that is not found where the document says may have come with the imports of another.
    for (const gap of gaps) {
      const wanted = gap.imported ?? hints[gap.hint].namespace;
      if (!covers(schema, wanted)) this.#miss({ ...hints[gap.hint], namespace: wanted }, gap, gap.imported);
    }
    if (schema === null) return null;
    const isFollowed = (index: number): boolean => gaps.every((gap) => gap.hint !== index || "imported" in gap);
    if (hints.some((hint, index) => isForRoot(hint) && isFollowed(index))) return schema;
    // A root of a known name in another namespace is a fault, unless a missing schema may be the one for it.
    const isKnown = bind(schema, tree).elementNames.some((each) => localNameOf(bareName(each)) === localNameOf(name));
    if (isKnown && (covers(schema, namespace) || this.#missing.size === 0)) return schema;
    const problem = `that does not declare the root element ${tag(name)}`;
    this.#warn(hints[0], { problem, advice: "name a schema for the root as well" });
    return null;
  }

  /** Deals with a hint that names no XML Schema, or not in a way that can be followed. */
  #passOver(hint: SchemaHint): void {
    if (hint.kind === "other") this.#warn(hint, OBSTACLES.other);
    else if (hint.kind === "unpaired") this.#miss(hint, OBSTACLES.unpaired);
  }

  #miss(hint: SchemaHint, obstacle: Obstacle, imported?: string): void {
    if (this.#missing.size < MAX_HINTS || hint.namespace === "") this.#missing.add(hint.namespace);
    this.#warn(hint, obstacle, imported === undefined ? "the schema" : "all of the schema");
  }

  #warn({ location, span }: SchemaHint, { problem, advice }: Obstacle, what: string = "the schema"): void {
    if (this.#hasWarning) return;
    this.#hasWarning = true;
    const head = `the document was not checked against ${what} ${quoteIdentifier(location)}: `;
    const refusal = { refused: `${clipReason(problem)}; ${advice}`, advice };
    this.#warning = { code: "schema-not-applied", message: head + refusal.refused, facts: { head, refusal }, span };
  }
}

function covers(schema: XmlSchema | null, namespace: string | null): boolean {
  return namespace !== null && schema?.namespaces.includes(namespace || null) === true;
}
