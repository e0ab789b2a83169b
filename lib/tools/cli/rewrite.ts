import { type CheckOptions, type Diagnostic, edit, parse, XmlError } from "../../index";
import { checkAs, type DetailedRepair, FACTS, indentationOf, type InputKind, repairAs, treeOf } from "../../internal";
import type { Input } from "../project/inputs";

/** An input after its fixes and its new indentation. */
interface Rewritten extends DetailedRepair {
  readonly output: Uint8Array;
  readonly isReindented: boolean;
  /** Whether reindenting was skipped, because it would have had to guess. */
  readonly isLeftFlat?: boolean;
}

/** Fixes come first, since only a well-formed document can be reindented. */
export function rewrite(kind: InputKind, bytes: Uint8Array, options: CheckOptions, input: Input): Rewritten {
  const { options: run, isStdin = false } = input;
  const repaired = run.fix
    ? repairAs(kind, bytes, { ...options, unsafe: run.unsafeFixes })
    : { output: bytes, fixed: [], remaining: checkAs(kind, bytes, options), text: "", rounds: [] };
  const result = { ...repaired, output: repaired.output as Uint8Array, isReindented: false };
  const isBroken = result.remaining.some(({ severity }) => severity === "fatal");
  if (run.indent === null || kind === "dtd" || isBroken || "refusal" in result) return result;
  try {
    return reindent(kind, result, options, run.indent, isStdin || run.unsafeFixes);
  } catch (error) {
    if (!(error instanceof XmlError)) throw error;
    // A part of a book need not parse on its own: it may lack its entities, or have several roots.
    const { severity, code } = error.diagnostic;
    if (kind !== "document" && severity === "fatal" && code !== "limit-exceeded") return result;
    return { ...result, remaining: withRefusal(result.remaining, error.diagnostic) };
  }
}

/** Without `mayGuess`, skips a document that has no DTD and no layout, where a new line could split a word. */
function reindent(
  kind: InputKind,
  before: Rewritten,
  options: CheckOptions,
  indent: string,
  mayGuess: boolean,
): Rewritten {
  const document = parse(before.output, { ...options, xinclude: false });
  // Never guess for a part: the DTD of its book says where white space is text, and could contradict the guess.
  if (kind !== "document" && treeOf(document).dtd === null) return before;
  const editor = edit(document).reindent(indent);
  const { edits } = editor;
  if (edits.length === 0) return before;
  if (!mayGuess && indentationOf(treeOf(document)).isFlat) return { ...before, isLeftFlat: true };
  const output = editor.toBytes();
  const decodedText = (): string =>
    edit(document)
      .toString()
      .replace(/^\ufeff/, "");
  return {
    output,
    isReindented: true,
    fixed: before.fixed,
    // The remaining faults have moved, so they are located again.
    remaining: before.remaining.length === 0 ? [] : checkAs(kind, output, options),
    text: before.rounds.length > 0 ? before.text : decodedText(),
    rounds: [...before.rounds, edits],
  };
}

/** Adds the reason why a file was not reindented. If a DTD was not read, that replaces the diagnostic which says so. */
function withRefusal(diagnostics: readonly Diagnostic[], refusal: Diagnostic): Diagnostic[] {
  const { url, offset } = refusal.location;
  const index = diagnostics.findIndex(
    ({ code, location }) => code === refusal.code && location.url === url && location.offset === offset,
  );
  const error: Diagnostic = { ...refusal, severity: "error" };
  const facts = FACTS.get(refusal);
  if (facts !== undefined) FACTS.set(error, facts);
  return index < 0 ? [...diagnostics, error] : diagnostics.with(index, error);
}
