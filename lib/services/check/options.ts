import type { DiagnosticCode } from "../../base/diagnostics/codes";
import type { Finding } from "../../base/diagnostics/finding";
import type { WorkBudget } from "../../base/work-budget";
import type { AsyncParseOptions, ParseOptions } from "../../parser/options";
import type { Declarations } from "../../schema/dtd/declarations";
import { schemaOf } from "../../schema/dtd/schema";
import type { Dtd } from "../../schema/dtd/types";
import { declarationsOf } from "../../schema/dtd/view";
import { NO_SCHEMA, type Schema } from "../../schema/schema";
import type { XmlSchema } from "../../schema/types";
import type { Tree } from "../../tree/tree";
import type { Damage } from "../../validator/advisor";
import { bind } from "../../validator/binding";
import type { SchemaFinder } from "../recovery/evidence/models";

/** Options of `validate`. */
export interface ValidateOptions {
  /** A DTD to check against in place of the document's own. Any element that it declares may be the root. */
  readonly dtd?: Dtd;
  /**
   * An XML Schema to check against in place of any DTD, from `parseSchema` of `xmlvet/xsd`. The document's own DTD then
   * only supplies entities and defaults.
   */
  readonly schema?: XmlSchema;
  /** The name that the root element must have. */
  readonly rootElement?: string;
  /** With `false`, the document may declare nothing of its own. Default true. */
  readonly internalSubset?: boolean;
  /** Whether to add warnings about what is legal but suspect. Default false. */
  readonly warnings?: boolean;
  /**
   * The most diagnostics to return, at least 1. Warnings are dropped first. By default a million, and then one that
   * says so.
   */
  readonly maxDiagnostics?: number;
}

/** Options of `check`: those of `parse` and of `validate`, and one more. */
export interface CheckOptions extends ParseOptions, ValidateOptions {
  /** Whether to skip validation. External files that were not read are then listed as warnings. Default false. */
  readonly wellFormed?: boolean;
}

/** Options of `checkAsync`. */
export interface AsyncCheckOptions extends AsyncParseOptions, Omit<CheckOptions, "resolver"> {}

/** How a rule has a fault reported. */
export type Level = "off" | "warning" | "error";

/** What a check is to look for: the public options, and those that only the library and its tools set. */
export interface Checks extends ValidateOptions {
  readonly wellFormed?: boolean;
  /** If this is not given, faults of namespaces are errors. If it is, the parser deals with them. */
  readonly strictNamespaces?: boolean;
  /** Whether an input without a DTD may be an external entity of some document, as a chapter in a folder is. */
  readonly mayBeEntity?: boolean;
  /** Whether a general entity that was not read is an error even with `wellFormed`, as the resolver has every file. */
  readonly needsAllParts?: boolean;
  /**
   * The level of a code in the file at `url`, or undefined for its usual severity. Lowered faults still count toward
   * `maxDiagnostics`, so set that to Infinity if there may be many.
   */
  readonly levelOf?: (code: DiagnosticCode, url: string | null) => Level | undefined;
  /** Whether a DTD is one to validate against. If not, the document counts as having none. By default any is. */
  readonly acceptsDtd?: (dtd: Declarations) => boolean;
  /** Called once the root has started, to choose a schema by the document's hints. Without it, hints mean nothing. */
  readonly followHints?: (tree: Tree, checks: Checks, damage: Damage) => HintFollower;
  /** Called if the input is validated against a schema of which no part is missing. */
  readonly onValidated?: () => void;
  /** Set in a round of `repair`. */
  readonly work?: WorkBudget;
}

/** What the hints of one document have led to. */
export interface HintFollower {
  /** The checks to run, with `schema` if the hints have led to one. */
  readonly checks: Checks;
  readonly damage: Damage;
  /** Looks at the new rows before they are validated, and returns the warnings about their hints. */
  find(isLast: boolean): Finding[];
}

const NO_DAMAGE: Damage = { hasAny: false, mayHideIds: false, doubts: () => false, covers: () => false };

/** The DTD to go by: the option's, or else `own`, which is the document's. */
export function dtdFor(checks: Checks, own: Declarations | null): Declarations | null {
  return checks.dtd ? declarationsOf(checks.dtd) : own;
}

/** The schema to go by. It is `NO_SCHEMA` if there is none. */
export function schemaFor(checks: Checks, tree: Tree): Schema {
  return checks.schema ? bind(checks.schema, tree) : schemaOf(dtdFor(checks, tree.dtd));
}

/** The XML Schema of a document: the option's, or the one that its hints lead to, if those are followed. */
export function xmlSchemaFor(checks: Checks, tree: Tree): XmlSchema | undefined {
  return checks.schema ?? checks.followHints?.(tree, { ...checks, wellFormed: false }, NO_DAMAGE).checks.schema;
}

/** Finds the schema for recovery. `dtd` is that of the book, for a chapter that has none of its own to go by. */
export function schemaFinder(checks: Checks, dtd: Declarations | null = null): SchemaFinder {
  let xmlSchema: XmlSchema | null | undefined;
  return (p) => {
    const { hasRoot, finishedDtd } = p.builder;
    // The hints and the namespaces are in the start tag of the root.
    if (hasRoot && xmlSchema === undefined) xmlSchema = xmlSchemaFor(checks, p.treeSoFar()) ?? null;
    if (xmlSchema) return bind(xmlSchema, p.treeSoFar());
    return checks.schema ? NO_SCHEMA : schemaOf(dtdFor(checks, dtd ?? finishedDtd));
  };
}

/** Whether a document with this DTD is validated. */
export function validates(checks: Checks, own: Declarations | null): boolean {
  if (checks.wellFormed === true) return false;
  const dtd = dtdFor(checks, own);
  return Boolean(checks.schema) || (dtd !== null && checks.acceptsDtd?.(dtd) !== false);
}

/** Calls `onValidated` if that is due for a document with this DTD. */
export function announceValidation(checks: Checks, own: Declarations | null): void {
  if (validates(checks, own) && (checks.schema || dtdFor(checks, own)?.isComplete)) checks.onValidated?.();
}
