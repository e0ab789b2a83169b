import { StringMap } from "../../../base/collections/string-map";
import { clipIdentifier, quote, tag } from "../../../base/messages/wording";
import type { Compound } from "../../../schema/counts";
import type {
  Bound,
  BoundName,
  CountName,
  Datatype,
  Enumeration,
  FacetName,
  Facets,
  WhiteSpace,
} from "../../../schema/xsd/datatypes/datatype";
import type { CharClass } from "../../../schema/xsd/patterns/classes";
import { Pattern } from "../../../schema/xsd/patterns/pattern";
import { parsePattern, PatternSyntaxError } from "../../../schema/xsd/patterns/syntax";
import type { SchemaNode } from "../nodes";
import { FACET_NAMES } from "../schema-for-schemas";
import { problemWith } from "./properties";
import type { Reader } from "./reader";

const WHITE_SPACES: readonly WhiteSpace[] = ["preserve", "replace", "collapse"];
const COUNTS: readonly CountName[] = ["length", "minLength", "maxLength", "totalDigits", "fractionDigits"];
/** The cost in transitions of one character of a pattern, which may become a position of an automaton. */
const PATTERN_COST = 64;

/** The facets of a restriction of `base`, with those that it inherits. Checks the constraints of Datatypes, 4.3. */
export function facetsOf(reader: Reader, restriction: SchemaNode, base: Datatype): Facets {
  return new FacetReader(reader, base).read(restriction);
}

class FacetReader {
  readonly #inherited: Facets;
  /** The restriction's own facets, but for those that may be repeated. */
  readonly #own = new Map<FacetName, SchemaNode>();

  constructor(
    private readonly reader: Reader,
    private readonly base: Datatype,
  ) {
    this.#inherited = base.structure.facets;
  }

  read(restriction: SchemaNode): Facets {
    const inherited = this.#inherited;
    const nodes = restriction.children.filter(
      (node) => FACET_NAMES.includes(node.kind) && !node.isMalformed && this.#isAllowed(node),
    );
    if (nodes.length === 0) return inherited;
    const pattern = this.#pattern(nodes.filter(({ kind }) => kind === "pattern"));
    const [length, minLength, maxLength, totalDigits, fractionDigits] = COUNTS.map((name) => this.#count(name));
    const facets: Facets = {
      whiteSpace: this.#whiteSpace(),
      length,
      minLength,
      maxLength,
      totalDigits,
      fractionDigits,
      patterns: pattern === null ? inherited.patterns : [...inherited.patterns, pattern],
      enumeration: this.#enumeration(nodes.filter(({ kind }) => kind === "enumeration")) ?? inherited.enumeration,
      lower: this.#bound("minInclusive", "minExclusive", inherited.lower),
      upper: this.#bound("maxInclusive", "maxExclusive", inherited.upper),
      fixed: [
        ...new Set([...inherited.fixed, ...[...this.#own].flatMap(([name, node]) => (node.flag("fixed") ? name : []))]),
      ],
    };
    this.#checkCounts(facets);
    this.#checkBounds(facets);
    return facets;
  }

  /** Reports a facet that does not apply, or that breaks Single Facet Value. */
  #isAllowed(node: SchemaNode): boolean {
    const { variety, builtIn } = this.base.structure;
    const name = node.kind as FacetName;
    if (!appliesTo(name, this.base)) {
      const what = variety === "list" || variety === "union" ? `a ${variety}` : `the type ${quote(builtIn)}`;
      this.reader.fault(node, "cos-applicable-facets", `${tag(node.tagName)} does not apply to ${what}`);
      return false;
    }
    const earlier = this.#own.get(name);
    if (earlier !== undefined)
      this.reader.fault(node, "src-single-facet-value", `${tag(node.tagName)} is given twice`, {
        related: ["first given", earlier],
      });
    else if (name !== "pattern" && name !== "enumeration") this.#own.set(name, node);
    return earlier === undefined;
  }

  #whiteSpace(): WhiteSpace {
    const inherited = this.#inherited.whiteSpace;
    const value = WHITE_SPACES.find((each) => each === this.#own.get("whiteSpace")?.token("value")) ?? inherited;
    this.#checkChange("whiteSpace", inherited, WHITE_SPACES.indexOf(inherited) - WHITE_SPACES.indexOf(value));
    return value;
  }

  #count(name: CountName): number | null {
    const [node, inherited] = [this.#own.get(name), this.#inherited[name]];
    if (node === undefined) return inherited;
    const value = Math.min(Number(node.token("value")), Number.MAX_VALUE);
    const growth = value - (inherited ?? value);
    if (inherited !== null)
      this.#checkChange(
        name,
        String(inherited),
        name === "length" ? Math.abs(growth) : name === "minLength" ? -growth : growth,
      );
    return value;
  }

  /** `widening` is positive if the facet allows more than that of the base, and 0 if it is the same. */
  #checkChange(name: FacetName, inherited: string, widening: number): void {
    if (widening > 0)
      this.#fault(name, `${name}-valid-restriction`, `allows what its base type does not, where it is ${inherited}`);
    else if (widening !== 0 && this.#inherited.fixed.includes(name))
      this.#fault(name, `${name}-valid-restriction`, `is fixed as ${inherited} in the base type`);
  }

  #checkCounts(facets: Facets): void {
    const order = (lesser: CountName, greater: CountName, constraint: string): void => {
      const [low, high] = [facets[lesser], facets[greater]];
      if (low === null || high === null || low <= high) return;
      if (this.#own.has(lesser)) this.#fault(lesser, constraint, `is greater than the ${greater}, ${high}`);
      else this.#fault(greater, constraint, `is less than the ${lesser}, ${low}`);
    };
    order("minLength", "maxLength", "minLength-less-than-equal-to-maxLength");
    order("fractionDigits", "totalDigits", "fractionDigits-totalDigits");
    order("minLength", "length", "length-minLength-maxLength");
    order("length", "maxLength", "length-minLength-maxLength");
    for (const name of ["minLength", "maxLength"] as const)
      if (facets.length !== null && facets[name] !== this.#inherited[name])
        this.#fault(name, "length-minLength-maxLength", "cannot be set for a type that has a length");
  }

  #bound(inclusive: BoundName, exclusive: BoundName, inherited: Bound | null): Bound | null {
    const { base, reader } = this;
    const name = this.#own.has(inclusive) ? inclusive : exclusive;
    const node = this.#own.get(name);
    if (node === undefined) return inherited;
    if (name === inclusive)
      this.#fault(exclusive, `${inclusive}-${exclusive}`, `cannot stand together with ${inclusive}`);
    const { primitive } = base.structure;
    const [text, context] = [node.token("value") ?? "", reader.contextOf(node)];
    const breach = base.breachBy(text, context);
    const bound = breach === "lexical" ? null : { name, text, value: primitive.valueOf(text, context) };
    const isSame =
      bound !== null && inherited?.name === name && primitive.compare?.(bound.value, inherited.value) === 0;
    // An exclusive bound may repeat that of the base, which is not itself a value of the base.
    if (breach !== null && !isSame)
      this.#fault(
        name,
        `${name}-valid-restriction`,
        `is no value of the base type: ${quote(text)} ${problemWith(reader, node, base, text) ?? ""}`,
      );
    else if (inherited?.name === name && !isSame) this.#checkChange(name, clipIdentifier(inherited.text), -1);
    return bound ?? inherited;
  }

  #checkBounds({ lower, upper }: Facets): void {
    if (lower === null || upper === null) return;
    const order = this.base.structure.primitive.compare?.(lower.value, upper.value) ?? NaN;
    const mayBeEqual = lower.name.slice("min".length) === upper.name.slice("max".length);
    if (!(order > 0 || (order === 0 && !mayBeEqual))) return;
    const constraint = `${lower.name}-less-than-${mayBeEqual ? "equal-to-" : ""}${upper.name}`;
    const [own, other] = this.#own.has(lower.name) ? [lower, upper] : [upper, lower];
    this.#fault(own.name, constraint, `leaves no value, as the ${other.name} is ${clipIdentifier(other.text)}`);
  }

  #enumeration(nodes: readonly SchemaNode[]): Enumeration | null {
    if (nodes.length === 0) return null;
    const { base, reader } = this;
    const [texts, origins, keys] = [[] as string[], [] as SchemaNode[], new StringMap<true>()];
    for (const node of nodes) {
      const text = base.normalize(node.text("value") ?? "");
      const problem = problemWith(reader, node, base, text);
      if (problem !== null) {
        reader.fault(node, "enumeration-valid-restriction", `the value ${quote(text)} ${problem}`, {
          attribute: "value",
        });
        continue;
      }
      if (base.structure.primitive.name === "NOTATION") reader.lookup("notation", node, "value");
      texts.push(text);
      origins.push(node);
      keys.set(base.keyOf(text, reader.contextOf(node)), true);
    }
    return { texts, origins, keys };
  }

  #pattern(nodes: readonly SchemaNode[]): Pattern | null {
    const { reader } = this;
    const [texts, expressions] = [[] as string[], [] as Compound<CharClass>[]];
    for (const node of nodes) {
      const text = node.text("value") ?? "";
      reader.spend(node, text.length * PATTERN_COST);
      try {
        expressions.push(parsePattern(text, reader.options.limits.maxModelDepth));
        texts.push(text);
      } catch (error) {
        if (!(error instanceof PatternSyntaxError)) throw error;
        if (error.isTooDeep) reader.checkDepth(node, Infinity);
        reader.fault(
          node,
          "pattern-value",
          `the pattern is wrong at its character ${Math.min(error.offset + 1, text.length)}: ${error.message}`,
          { attribute: "value" },
        );
      }
    }
    return texts.length === 0 ? null : new Pattern(texts, expressions);
  }

  /** Only if the restriction has that facet itself, and it has no other fault. */
  #fault(name: FacetName, constraint: string, problem: string): void {
    const node = this.#own.get(name);
    if (node !== undefined) this.reader.conflict(node, constraint, `this ${name} ${problem}`, { attribute: "value" });
  }
}

/** Applicable Facets */
function appliesTo(facet: FacetName, { structure: { variety, primitive } }: Datatype): boolean {
  switch (facet) {
    case "pattern":
      return variety !== "any";
    case "enumeration":
      return variety !== "any" && primitive.name !== "boolean";
    case "whiteSpace":
      return variety === "atomic" || variety === "list";
    case "length":
    case "minLength":
    case "maxLength":
      return variety === "list" || (variety === "atomic" && primitive.lengthOf !== undefined);
    case "totalDigits":
    case "fractionDigits":
      return primitive.name === "decimal";
    default:
      return primitive.compare !== undefined;
  }
}
