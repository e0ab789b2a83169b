import { type CheckOptions, type Diagnostic, edit, parse, XmlError } from "../../index";
import { checkAs, indentationOf, type InputKind, repairAs, type Repaired, treeOf } from "../../internal";
import type { Input } from "../project/inputs";

/** An input after its fixes and its new indentation. Nothing is written yet. */
export interface Rewritten extends Repaired {
  readonly output: Uint8Array;
  readonly isReindented: boolean;
  /** Whether it was left, as only a guess could lay it out. */
  readonly isLeftFlat?: boolean;
}

/** Fixes come first, as only a well-formed document can be reindented. */
export function rewrite(kind: InputKind, bytes: Uint8Array, options: CheckOptions, input: Input): Rewritten {
  const { options: run, isStdin = false } = input;
  const repaired = run.fix
    ? repairAs(kind, bytes, { ...options, unsafe: run.unsafeFixes })
    : { output: bytes, fixed: [], remaining: checkAs(kind, bytes, options), text: "", rounds: [] };
  const result = { ...repaired, output: repaired.output as Uint8Array, isReindented: false };
  const isBroken = result.remaining.some(({ severity }: Diagnostic): boolean => severity === "fatal");
  if (run.indent === null || kind === "dtd" || isBroken || "refusal" in result) return result;
  try {
    return reindent(kind, result, options, run.indent, isStdin || run.unsafeFixes);
  } catch (error) {
    if (!(error instanceof XmlError)) throw error;
    // On its own, a part may lack its entities, or have several roots.
    const { severity, code } = error.diagnostic;
    if (kind !== "document" && severity === "fatal" && code !== "limit-exceeded") return result;
    return { ...result, remaining: withRefusal(result.remaining, error.diagnostic) };
  }
}

/** Unless it `mayGuess`, it leaves a document with no DTD and no layout, in which a new line could part a word. */
function reindent(
  kind: InputKind,
  before: Rewritten,
  options: CheckOptions,
  indent: string,
  mayGuess: boolean,
): Rewritten {
  const document = parse(before.output, { ...options, xinclude: false });
  // The DTD of its book tells where white space is text, so a guess could be known to be wrong.
  if (kind !== "document" && treeOf(document).dtd === null) return before;
  const editor = edit(document).reindent(indent);
  const { edits } = editor;
  if (edits.length === 0) return before;
  if (!mayGuess && indentationOf(treeOf(document)).isFlat) return { ...before, isLeftFlat: true };
  const output = editor.toBytes();
  return {
    output,
    isReindented: true,
    fixed: before.fixed,
    // What is left has moved.
    remaining: before.remaining.length === 0 ? [] : checkAs(kind, output, options),
    text:
      before.rounds.length > 0
        ? before.text
        : edit(document)
            .toString()
            .replace(/^\ufeff/, ""),
    rounds: [...before.rounds, edits],
  };
}

/** A refusal for a DTD that was not read takes the place of the diagnostic which says just that. */
function withRefusal(diagnostics: readonly Diagnostic[], refusal: Diagnostic): Diagnostic[] {
  const { url, offset } = refusal.location;
  const index = diagnostics.findIndex(
    ({ code, location }: Diagnostic): boolean =>
      code === refusal.code && location.url === url && location.offset === offset,
  );
  const error: Diagnostic = { ...refusal, severity: "error" };
  return index < 0 ? [...diagnostics, error] : diagnostics.with(index, error);
}
