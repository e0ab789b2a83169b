import { fix } from "../../../base/diagnostics/fix";
import { counted, endTag, tag } from "../../../base/messages/wording";
import { insertion } from "../../../base/text/edits";
import { indentAt } from "../../../base/text/whitespace";
import { TEXT } from "../../../tree/children";
import { Kind } from "../../../tree/rows";
import type { Recovery } from "../recovery";
import { earlierTypos } from "../typos/earlier-typo";
import { recoverMissingEndTag, unendedFault } from "./missing-end";
import { EndCost } from "./missing-end-costs";
import { findMissingEnd } from "./missing-end-search";

/** Recovers from an input that ends in the markup at `start`. If `start` is its end, only elements are left open. */
export function recoverCutOff(r: Recovery, start: number): void {
  const { p, text, depth } = r;
  const end = text.length;
  const isReported = r.faults.isCutOff && p.input.outer === null;
  if (p.input.origin === null && !isReported && (start < end || depth > 1)) {
    const [name] = r.openNames();
    const related = depth === 0 ? undefined : { message: `${tag(name)} starts`, span: p.span(r.innermostStart) };
    const where =
      start < end
        ? `in the middle of ${text[start] === "&" ? "a reference" : "a tag"}`
        : `while ${tag(name)} and ${counted(depth - 1, "element")} around it are still open`;
    r.report({ message: `the input ends ${where}; the file may have been cut off`, start, end, related });
  }
  r.abandonInput();
}

/**
 * Recovers from a file that ends with open elements but has not been cut off. The evidence for that is a damaged end
 * tag, comments after the root, or a last tag that could be the end tag of the outermost open element.
 */
export function tryMissingEndTagAtEnd(r: Recovery): boolean {
  const { text, input } = r.p;
  const open = r.openNames();
  const [name] = open;
  if (open.length === 0 || open.length > 2 || input.origin !== null) return false;
  const typos = [...earlierTypos(r, { name: "", start: text.length, end: text.length })];
  const typo = typos.find(({ closedCount }) => closedCount > open.length);
  typo?.recover();
  if (typo !== undefined || tryMissingEndTagOfRoot(r)) return true;
  if (open.at(-1) !== name) return false;
  const lastTagStart = text.lastIndexOf("<");
  const lastTag = text.slice(lastTagStart).trimEnd();
  const lacksSlash = open.length === 2 && lastTag === `<${name}>`;
  if (lastTag !== `</${name}>` && !lacksSlash) return false;
  const missing = findMissingEnd(r, open.length === 2 ? 2 : 1, "unknown");
  // With one open element, the last tag can only be its end tag if an inner element has taken that.
  if (missing === null || (open.length === 1 && missing.levels.length <= 2)) return false;
  // The file may as well have been cut off after such a tag, so the indentation or the schema must speak against that.
  const isFileWhole = missing.cost < -EndCost.NewChild || (lacksSlash && indentAt(text, lastTagStart) === "");
  if (!isFileWhole) return false;
  recoverMissingEndTag(r, text.length, missing, 0, false);
  return true;
}

/** A comment at the margin after indented children belongs after the root, so only the root's end tag is missing. */
function tryMissingEndTagOfRoot(r: Recovery): boolean {
  const { table, text, innermost: root } = r;
  const last = root.lastChildren().at(-1);
  if (r.p.openNames.length > 1 || last === undefined || last.name === TEXT) return false;
  let comment = table.after(last.row);
  while (comment < table.count && table.kind(comment) === Kind.Text) comment++;
  if (comment >= table.count) return false;
  const { indent, offset } = r.node(comment);
  if (indent === null || indent > (root.indent ?? -1) || indent >= (last.indent ?? 0)) return false;
  const { end } = last.endPoint;
  const lineEnd = /\r?\n|\r/.exec(text.slice(end, offset))?.[0] ?? "";
  const edit = insertion(end, `${lineEnd}${indentAt(text, r.innermostStart) ?? ""}</${root.name}>`);
  const title = `add ${endTag(root.name)}`;
  r.report(unendedFault(root, `; ${title} after line ${r.lineAt(end)}`, fix("likely", title, edit)));
  r.close();
  return true;
}
