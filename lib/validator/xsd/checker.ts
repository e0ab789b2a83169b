import { declaredAt, type Finding } from "../../base/diagnostics/finding";
import { didYouMean } from "../../base/messages/spelling";
import { anyOf, clip, quote, tag } from "../../base/messages/wording";
import { Meter } from "../../schema/meter";
import type { ValueRules } from "../../schema/schema";
import { describeNamespace, unboundProblem } from "../../schema/xsd/names";
import type { Misplacement } from "../../schema/xsd/view/element";
import { usableTypeNames } from "../../schema/xsd/view/instance-attributes";
import { UNBOUND } from "../../schema/xsd/view/scope";
import type { View, ViewElement } from "../../schema/xsd/view/views";
import { Flag } from "../../tree/rows";
import type { ElementChecker, Memo } from "../element-checker";
import type { Frame } from "../frame";
import type { IdChecker } from "../ids";
import { Rank, type Report } from "../report";
import { IdentityChecker } from "./identity";
import { spanAt, typeOf } from "./places";
import { Rewording } from "./rewording";
import type { StartTags } from "./start-tags";
import { ValueChecker } from "./values";

/** A diagnostic names at most this many members of a substitution group. */
const MAX_LISTED = 200;
/** Only this many diagnostics get advice for which the types of the schema are searched. */
const MAX_SEARCHES = 200;

/** The rules of XML Schema that go beyond content models and attributes, for one validation. */
export class XsdChecker implements ElementChecker {
  readonly valueRules: Required<ValueRules>;
  readonly #rewording: Rewording;
  readonly #values: ValueChecker;
  #searchesLeft: number = MAX_SEARCHES;
  #identity: IdentityChecker | null = null;
  /** The outermost open element that is in the wrong namespace. */
  #misplaced: Frame | null = null;

  constructor(
    private readonly report: Report,
    ids: IdChecker,
    private readonly tags: StartTags,
    readonly memo: Memo,
  ) {
    const { edition, limits } = report.tree.options;
    this.valueRules = { edition, strictNamespaces: true, meter: new Meter(limits.maxTransitions, report.setup.work) };
    this.#rewording = new Rewording(report, this.valueRules.meter, tags);
    this.#values = new ValueChecker(report, ids);
  }

  open(frame: Frame): void {
    const { row } = frame;
    const type = typeOf(frame);
    const { declaration, misplacement, lacksDeclaration, hasUnboundPrefix, hasXsiFault } = type.assessment;
    if (misplacement !== undefined) this.#checkMisplaced(frame, misplacement);
    if (hasUnboundPrefix === true) this.#reportUnbound(row);
    if (lacksDeclaration === true) this.#reportUndeclared(frame, type.scope);
    if (hasXsiFault === true) this.#reportXsi(row, type);
    this.#checkAbstract(row, type);
    if (type.hasHiddenRoles) this.#values.checkHiddenRoles(row, type);
    if (declaration?.constraints.length) this.#identity ??= new IdentityChecker(this.report, this.#rewording);
    this.#identity?.open(frame);
  }

  close(frame: Frame): void {
    const value = frame.text === null ? null : this.#values.checkText(frame, frame.text);
    if (frame.isWatched) this.#identity?.close(frame, value);
    if (frame === this.#misplaced) this.#misplaced = null;
  }

  reword(finding: Finding, rank: number): Finding | null {
    return this.#rewording.of(finding, rank);
  }

  /** One wrong declaration is one fault, however many elements it puts in the wrong namespace. */
  #checkMisplaced(frame: Frame, { prefix, found, meant }: Misplacement): void {
    const { row } = frame;
    const type = typeOf(frame);
    const around = this.#misplaced && typeOf(this.#misplaced).assessment.misplacement;
    this.#misplaced ??= frame;
    if (found === UNBOUND) {
      this.#reportUnbound(row);
      return;
    }
    const isInherited =
      around?.prefix === prefix && (around.rebinds || (around.found === found && around.meant === meant));
    const { report } = this;
    if (isInherited || !report.hasRoomFor(row)) return;
    const parent = frame.outer && typeOf(frame.outer);
    const ownView = this.tags.viewInside(row, parent?.scope ?? type.scope.views.outermost);
    const view = parent?.scope ?? ownView;
    const element = { prefix, found, meant, row, type, parent, view, ownView };
    const { advisor } = this.#rewording;
    const key = view.components.targetNamespaces.has(found) ? `${prefix} ${meant}` : found;
    if (this.#rewording.isKnownToBeWrong(key)) return;
    if (advisor.blamesDeclaration(element)) this.#rewording.noteWrong(key);
    const { hint, fixes, explains } = advisor.forElement(element);
    const name = report.table.name(row);
    this.#rewording.explained = explains;
    report.add(row + Rank.Placement, {
      code: "wrong-namespace",
      constraint: frame.outer === null ? "cvc-elt.1" : "cvc-complex-type.2.4",
      message: `${tag(name)} is in ${describeNamespace(found)}, but belongs in ${describeNamespace(meant)}${hint}`,
      span: report.tagName(row),
      fixes,
      related: declaredAt(type),
    });
  }

  #reportUnbound(row: number): void {
    const name = this.report.table.name(row);
    this.report.add(row, {
      code: "unbound-prefix",
      message: `${tag(name)} ${unboundProblem(name)}`,
      span: this.report.tagName(row),
    });
  }

  /** For the root, or an element that a strict wildcard allows. */
  #reportUndeclared({ row, outer }: Frame, view: View): void {
    const { report } = this;
    if (!report.hasRoomFor(row)) return;
    const written = report.table.name(row);
    const { namespace } = view.elementName(written);
    if (namespace === UNBOUND) {
      this.#reportUnbound(row);
      return;
    }
    const isForeign = !view.components.targetNamespaces.has(namespace);
    const miss = isForeign ? null : report.speller.nearMiss(written, report.schema.elementNames);
    const roots = outer === null && view.elementNames.length > 0 ? `; expected ${anyOf(view.elementNames, tag)}` : "";
    const why =
      !view.lacks(written) && !isForeign
        ? " for this place, but only inside other elements"
        : isForeign
          ? `, as the schema has nothing ${namespace === "" ? "without a namespace" : `in ${describeNamespace(namespace)}`}${roots}`
          : didYouMean(miss, tag) || roots;
    report.add(row + Rank.Placement, {
      code: "element-not-declared",
      constraint: outer === null ? "cvc-elt.1" : "cvc-complex-type.2.4",
      message: `the element ${tag(written)} is not declared${why}`,
      span: report.tagName(row),
      fixes: view.lacks(written) ? report.advisor.elementFixes(row, miss) : [],
    });
  }

  #reportXsi(row: number, type: ViewElement): void {
    const { report } = this;
    if (!report.hasRoomFor(row)) return;
    for (const fault of this.tags.xsiFaults(row, type)) {
      const { attribute, code, constraint, namespace = "" } = fault;
      if (this.#rewording.isKnownToBeWrong(namespace)) continue;
      const miss = this.#searchesLeft-- > 0 ? (fault.meant?.(report.speller) ?? null) : null;
      const message = `${clip(attribute.name)}=${quote(attribute.value)} ${fault.problem}${didYouMean(miss, quote)}`;
      const span = spanAt(report, attribute.row);
      const isWritten = attribute.row !== row && !report.table.hasFlag(attribute.row, Flag.Stored);
      report.add(attribute.row, {
        code,
        constraint,
        message,
        span,
        fixes: isWritten ? report.advisor.valueFixes(span, attribute.value.trim(), miss) : [],
        related: declaredAt(type),
      });
    }
  }

  #checkAbstract(row: number, scoped: ViewElement): void {
    const { declaration, type } = scoped.assessment;
    const hasAbstractType = type?.kind === "complex" && type.isAbstract;
    const { report } = this;
    if (!(hasAbstractType || declaration?.isAbstract === true) || !report.hasRoomFor(row)) return;
    const view = scoped.scope;
    const [name, span, related] = [tag(report.table.name(row)), report.tagName(row), declaredAt(scoped)];
    if (declaration?.isAbstract === true) {
      const members = declaration.substitutes.slice(0, MAX_LISTED).filter(({ isAbstract }) => !isAbstract);
      const expected = members.map((member) => view.spellElement(member.name));
      const advice =
        expected.length === 0
          ? ", and the schema has no element to take its place"
          : `; write ${anyOf(expected, tag)} in its place`;
      report.add(row, {
        code: "element-not-allowed",
        constraint: "cvc-elt.2",
        message: `${name} is abstract${advice}`,
        span,
        related,
        expected,
      });
      return;
    }
    const expected = this.#searchesLeft-- > 0 ? usableTypeNames(declaration, view) : [];
    const advice = expected.length === 0 ? "name a type that is derived from it" : `use ${anyOf(expected, quote)}`;
    const message = `${name} has the abstract type ${quote(type?.name?.local ?? "")}, so it needs another in xsi:type; ${advice}`;
    report.add(row, { code: "invalid-type", constraint: "cvc-type.2", message, span, related, expected });
  }
}
