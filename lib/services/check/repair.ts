import type { Diagnostic } from "../../base/diagnostics/diagnostic";
import { pastLimit } from "../../base/diagnostics/facts";
import { type Finding, toDiagnostics } from "../../base/diagnostics/finding";
import type { JudgedFix } from "../../base/diagnostics/fix";
import { decodeOriginal, type OriginalInput } from "../../base/input/original";
import { InputWriter } from "../../base/output/writer";
import { applyEdits, composeEdits, type Edit } from "../../base/text/edits";
import { Source } from "../../base/text/source";
import { WorkBudget } from "../../base/work-budget";
import { type Settings, settingsOf } from "../../parser/options";
import { checkInput } from "../../parser/read";
import { runSync } from "../../resolver/drive";
import { DtdCache } from "../../schema/dtd/cache";
import type { DecodedInput } from "../recovery/encoding/decode";
import { checkAs, isLong } from "./check";
import { chooseFixes, type FixRound } from "./choose";
import { diagnose, endingWith, isFatal } from "./diagnose";
import { diagnosticsOf, type Examination, examine, type InputKind } from "./examine";
import type { CheckOptions } from "./options";

/** Options of `repair`: those of `check`, and one more. */
export interface RepairOptions extends CheckOptions {
  /**
   * Whether to apply every first choice that is neither `lossy` nor `ambiguous`, and not only the safe ones. Default
   * false.
   */
  readonly unsafe?: boolean;
}

/** The result of `repair`. */
export interface RepairResult<Output extends string | Uint8Array = string | Uint8Array> {
  /** The input with the fixes, and otherwise the same in every character and byte. */
  readonly output: Output;
  /**
   * The faults whose first fix was applied. One that an earlier fix brought to light is located in the text after that.
   */
  readonly fixed: Diagnostic[];
  /** What `check` finds in the output. Past `maxFixes`, the first of those and a diagnostic that names the limit. */
  readonly remaining: Diagnostic[];
}

/**
 * A result with the input's text, and the edits of each round. Those refer to the text that the round before has left.
 */
export interface DetailedRepair extends RepairResult {
  readonly text: string;
  readonly rounds: readonly (readonly Edit[])[];
  /** Set if `maxFixes` has kept the repair from changing anything. It is then the last of `remaining` too. */
  readonly refusal?: Diagnostic;
}

/** The edits of all rounds combined, as edits of the input's text. */
export function editsOfAll({ text, rounds }: Pick<DetailedRepair, "text" | "rounds">): readonly Edit[] {
  const [first = [], ...later] = rounds;
  return later.reduce((all: readonly Edit[], round: readonly Edit[]) => composeEdits(text, all, round), first);
}

/**
 * A round applies the fixes that do not overlap, and checks the result afresh. Fixes that overlap, or that only an
 * earlier fix brings to light, need further rounds.
 */
const MAX_ROUNDS = 32;
const MAX_IN_ROUND = 1_000_000;
/** How many of the first faults are listed with a refusal. */
const LISTED_WITH_REFUSAL = 1000;
/** Nobody has to read the faults that are fixed, so there may be this many times `maxSyntaxErrors`. */
const MORE_SYNTAX_ERRORS = 100;

/**
 * Applies the safe fixes, and checks again, until none applies. It changes only the input, not its entities or its DTD.
 * No document makes it throw.
 */
export function repair(input: string, options?: RepairOptions): RepairResult<string>;
/** Bytes come back in their own encoding. */
export function repair(input: Uint8Array, options?: RepairOptions): RepairResult<Uint8Array>;
/** For an input that may be either. */
export function repair(input: string | Uint8Array, options?: RepairOptions): RepairResult;
export function repair(input: string | Uint8Array, options?: RepairOptions): RepairResult {
  const { output, fixed, remaining } = repairAs("document", input, options);
  return { output, fixed, remaining };
}

export function repairAs(
  kind: InputKind,
  input: string | Uint8Array,
  options: RepairOptions | undefined,
): DetailedRepair {
  const settings = settingsOf({ ...options, cache: options?.cache ?? new DtdCache() });
  const { limits } = settings.options;
  const work = new WorkBudget(limits.maxFixes);
  const look = (content: string | Uint8Array): Examination =>
    runSync(examine(content, kind, withMoreErrors(settings), { ...options, work }), settings.resolver);
  let output = checkInput(input);
  let examination = look(output);
  const text = examination.read?.source.text ?? "";
  const fixed: Diagnostic[][] = [];
  const rounds: (readonly Edit[])[] = [];
  let firstFindings: readonly Finding[] | null = null;

  // A document that was not read to its end is not changed, as the rest could hold the cause of any fault so far.
  for (let { read, stop } = examination; read !== null && stop === null; { read, stop } = examination) {
    const findings = examination.find(MAX_IN_ROUND);
    firstFindings ??= findings.slice(0, LISTED_WITH_REFUSAL);
    if (work.left < 0) break;
    const writer = new InputWriter(originalAsRead(output, read));
    const round = chooseRound(findings, read.source, writer, options?.unsafe === true);
    const next =
      round.edits.length === 0 ? null : writer[typeof input === "string" ? "toString" : "toBytes"](round.edits);
    const after = next === null ? null : look(next);
    if (after !== null && work.left < 0) break;
    if (next === null || after === null || !isSound(examination, round, after)) {
      const isAsCheck =
        findings.length <= limits.maxSyntaxErrors && options?.maxDiagnostics === undefined && !isLong(output, settings);
      const remaining = isAsCheck
        ? diagnosticsOf({ ...examination, find: () => findings }, undefined)
        : checkAs(kind, output, options);
      return { output, fixed: fixed.flat(), remaining, text, rounds };
    }
    if (fixed.push(toDiagnostics(round.findings)) > MAX_ROUNDS) break;
    rounds.push(round.edits);
    [output, examination] = [next, after];
  }
  // A partial repair is dropped, since a second run would change the file again.
  const unchanged = { output: input, fixed: [], text, rounds: [] };
  if (work.left >= 0) return { ...unchanged, remaining: checkAs(kind, input, options) };
  const listed = firstFindings ?? examination.faults.findings.slice(0, LISTED_WITH_REFUSAL);
  const [refusal] = toDiagnostics([refusalOf(text, listed, settings)]);
  const diagnostics = diagnose(options?.maxDiagnostics, () => listed);
  return { ...unchanged, remaining: endingWith(refusal, diagnostics, options?.maxDiagnostics), refusal };
}

function refusalOf(text: string, listed: readonly Finding[], { url, options }: Settings): Finding {
  const problem =
    "the document takes too much work to fix, so it is left as it is, and may have more faults than these";
  return {
    code: "limit-exceeded",
    severity: listed.some(isFatal) ? "fatal" : "error",
    ...pastLimit(problem, "maxFixes", options.limits),
    span: { source: new Source(text, url), start: 0, end: 0 },
  };
}

/** While a file is read in the wrong encoding, its label is mended alone, and no other fix writes more than ASCII. */
function chooseRound(findings: readonly Finding[], source: Source, writer: InputWriter, unsafe: boolean): FixRound {
  const mislabel = findings.find((each) => isMislabel(each) && each.span.source === source);
  const canWrite = ({ text }: Edit): boolean =>
    writer.canWrite(text) && (mislabel === undefined || !/[^\0-\x7f]/.test(text));
  const isWanted = ({ safety, edits }: JudgedFix): boolean =>
    (safety === "safe" || (safety === "unsafe" && unsafe)) && edits.every(canWrite);
  return chooseFixes(mislabel !== undefined && unsafe ? [mislabel] : findings, source, isWanted);
}

function isMislabel({ code, severity }: Finding): boolean {
  return code === "encoding-mismatch" && severity === "error";
}

/**
 * Whether the output reads back as the edited text, and no worse: a changed declaration could give bytes another
 * meaning.
 */
function isSound(before: Examination, { findings, edits }: FixRound, after: Examination): boolean {
  if (after.stop !== null || (before.isWellFormed && !after.isWellFormed)) return false;
  return findings.some(isMislabel) || after.read?.source.text === applyEdits(before.read?.source.text ?? "", edits);
}

function withMoreErrors(settings: Settings): Settings {
  const { options } = settings;
  const maxSyntaxErrors = options.limits.maxSyntaxErrors * MORE_SYNTAX_ERRORS;
  return { ...settings, options: { ...options, limits: { ...options.limits, maxSyntaxErrors } } };
}

/**
 * The text that recovery has read from damaged bytes may not encode back to them, so the writer needs the bytes too.
 */
function originalAsRead(input: string | Uint8Array, { source, encoding }: DecodedInput): OriginalInput {
  if (typeof input === "string") return decodeOriginal(input, source.url, undefined);
  return { source, hasMark: encoding !== null && encoding.markLength > 0, encoding, bytes: input };
}
