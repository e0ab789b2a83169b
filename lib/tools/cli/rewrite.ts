import { type CheckOptions, type Diagnostic, type Document, edit, parse, XmlError } from "../../index";
import {
  BookPart,
  checkAs,
  type DetailedRepair,
  FACTS,
  indentationOf,
  type InputKind,
  repairAs,
  treeOf,
  xmlSchemaFor,
} from "../../internal";
import type { Schema } from "../../xsd";
import { withFlags } from "../project/advice";
import type { Input } from "../project/inputs";
import type { LibraryOptions } from "../project/run-cache";
import type * as Diff from "./diff";
import { type FileResult, resultOf } from "./result";

/** An input after its fixes and its new indentation. */
interface Rewritten extends DetailedRepair {
  readonly reindent?: "done" | "flat";
}

/** For `--fix`, `--reindent` and `--diff`. Nothing is written here, as this may run in a worker. */
export function rewrite(input: Input, kind: InputKind, bytes: Uint8Array, all: LibraryOptions): FileResult {
  const { file, options: run, isStdin } = input;
  // Without validation, hints only serve to reindent, and one that cannot be followed is no fault.
  const options = run.wellFormed ? { ...all, followHints: undefined } : all;
  const schemaOf = (document: Document): Schema | undefined => xmlSchemaFor(all, treeOf(document));
  // Fixes come first, since only a well-formed document can be reindented.
  const repaired = run.fix
    ? repairAs(kind, bytes, { ...options, unsafe: run.unsafeFixes })
    : { output: bytes, fixed: [], remaining: checkAs(kind, bytes, options), text: "", rounds: [] };
  const rewritten = withIndentation(input, kind, repaired, options, schemaOf);
  const { remaining, reindent, refusal } = rewritten;
  const output = rewritten.output as Uint8Array;
  const fixed = rewritten.fixed.map(withFlags);
  const result = { ...resultOf(file, remaining), fixed, reindent };
  if (run.mode === "write" && isStdin) return { ...result, output };
  if (fixed.length === 0 && reindent !== "done") return { ...result, isFixable: refusal === undefined };
  if (run.mode === "write") return { ...result, change: { before: bytes, after: output } };
  return {
    ...resultOf(file, checkAs(kind, bytes, options)),
    fixed,
    reindent: reindent === "done" ? "needed" : reindent,
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- most runs should not pay for loading it
    output: (require("./diff") as typeof Diff).unifiedDiff(file, bytes, rewritten),
  };
}

function withIndentation(
  { options: run, isStdin }: Input,
  kind: InputKind,
  before: DetailedRepair,
  options: CheckOptions,
  schemaOf: (document: Document) => Schema | undefined,
): Rewritten {
  const { remaining, rounds } = before;
  const isBroken = remaining.some(({ severity }) => severity === "fatal");
  if (run.indent === null || kind === "dtd" || isBroken || "refusal" in before) return before;
  try {
    const document = parse(before.output, { ...options, xinclude: false });
    // Never guess for a part: the DTD of its book says where white space is text, and could contradict the guess.
    if (kind instanceof BookPart && treeOf(document).dtd === null) return before;
    const schema = schemaOf(document);
    const editor = edit(document, { schema }).reindent(run.indent);
    const { edits } = editor;
    if (edits.length === 0) return before;
    // In a document that has no DTD, no schema and no layout, a new line could split a word.
    if (!isStdin && !run.unsafeFixes && indentationOf(treeOf(document), schema).isFlat)
      return { ...before, reindent: "flat" };
    const output = editor.toBytes();
    return {
      ...before,
      output,
      reindent: "done",
      // The remaining faults have moved, so they are located again.
      remaining: remaining.length === 0 ? [] : checkAs(kind, output, options),
      text: rounds.length > 0 ? before.text : String(edit(document)).replace(/^\ufeff/, ""),
      rounds: [...rounds, edits],
    };
  } catch (error) {
    if (!(error instanceof XmlError)) throw error;
    // A part of a book need not parse on its own: it may lack its entities, or have several roots.
    const { severity, code } = error.diagnostic;
    if (kind instanceof BookPart && severity === "fatal" && code !== "limit-exceeded") return before;
    return { ...before, remaining: withRefusal(remaining, error.diagnostic) };
  }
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
