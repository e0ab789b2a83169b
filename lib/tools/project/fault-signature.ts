import type { Diagnostic } from "../../index";
import { clip } from "../../internal";
import type { BaselineEntry } from "./baseline-file";

/** What identifies a fault in a baseline, wherever its line has moved. */
export type Signature = Omit<BaselineEntry, "count" | "via">;

const MAX_TEXT_LENGTH = 60;
const MAX_MESSAGE_LENGTH = 300;
/** How much of its line is kept on each side of a fault. */
const CONTEXT_LENGTH = 40;
/** A message up to its advice or its reason, which may name lines, flags and the paths of one machine. */
const FIRST_CLAUSE = /^(?:"[^"]*"|&#?\w+;|[^;:]|[;:](?! ))*/;
const QUOTED_NAME = /"[^"]*"|<[^\s<>]+>/g;
/** The messages of these codes also name an element's neighbours, which can change while the fault stays. */
const ABOUT_CONTENT = ["element-not-allowed", "element-incomplete"];

/**
 * The ways in which a fault can match an entry of its file and code, closest first. An equal message is enough, so a
 * line may be edited or wrapped. The last way lets a later version reword a message, as long as it names the same things.
 */
export const MATCH_KEYS: readonly ((signature: Signature) => string)[] = [
  exactKeyOf,
  ({ file, code, message, text }) => [file, code, message, text].join("\0"),
  ({ file, code, message }) => [file, code, message].join("\0"),
  ({ file, code, message, text, line }) => {
    const names = ABOUT_CONTENT.includes(code) ? [] : (message.match(QUOTED_NAME) ?? []).sort();
    return [file, code, text, line, ...names].join("\0");
  },
];

/** Equal for the faults that a baseline cannot tell apart. */
export function exactKeyOf({ file, code, message, text, line }: Signature): string {
  return [file, code, message, text, line].join("\0");
}

/** `file` is the name that the diagnostic's file has in the baseline. */
export function signatureOf({ code, message, location, endLocation, excerpt }: Diagnostic, file: string): Signature {
  const { text = "", startColumn = 1 } = excerpt ?? {};
  const start = location.column - startColumn;
  const length = endLocation.line === location.line ? endLocation.column - location.column : Infinity;
  const end = start + Math.min(length, MAX_TEXT_LENGTH);
  const [before, marked, after] = [text.slice(0, start), text.slice(start, end), text.slice(end)].map(collapse);
  const clause = (FIRST_CLAUSE.exec(message)?.[0] ?? "").replace(/\bline \d+/g, "line …");
  return {
    file,
    code,
    message: clip(collapse(clause), MAX_MESSAGE_LENGTH),
    text: marked.trim(),
    line: (before.slice(-CONTEXT_LENGTH) + marked + after.slice(0, CONTEXT_LENGTH)).trim(),
  };
}

function collapse(text: string): string {
  return text.replace(/\s+/g, " ");
}
