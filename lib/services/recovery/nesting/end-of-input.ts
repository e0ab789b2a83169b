import { fix } from "../../../base/diagnostics/fix";
import { insertion } from "../../../base/text/edits";
import { indentAt } from "../../../base/text/layout";
import { endTag, tag } from "../../../base/text/wording";
import { TEXT } from "../../../tree/children";
import { Kind } from "../../../tree/rows";
import { earlierSlips } from "../typos/earlier-typo";
import { missingEndTag } from "./missing-end";
import { NestingSearch } from "./missing-end-search";
import type { Recovery } from "../recovery";
import { indentOf, lineOf, recentChildren } from "../evidence/children";
import { Cost } from "./missing-end-costs";

/**
 * Recovers from the end of a file with elements still open, if it is whole: a damaged end tag or what follows the
 * root shows that, or its last tag is one that the outermost of them could have had.
 */
export function lacksEndTagAtEnd(r: Recovery): boolean {
  const { p } = r;
  const { text } = p;
  const open = r.openNames();
  const [name] = open;
  if (open.length === 0 || open.length > 2 || p.input.origin !== null) return false;
  const slips = [...earlierSlips(r, { name: "", start: text.length, end: text.length })];
  const slip = slips.find(({ closed }): boolean => closed > open.length);
  slip?.recover();
  if (slip !== undefined || lacksEndTagOfRoot(r)) return true;
  if (open.at(-1) !== name) return false;
  const last = text.lastIndexOf("<");
  const written = text.slice(last).trimEnd();
  if (written !== `</${name}>` && !(open.length === 2 && written === `<${name}>`)) return false;
  const choice = new NestingSearch(r, open.length === 2 ? 2 : 1, null).choose();
  // A file may as well have been cut off after such a tag, so the indentation or the DTD must speak against that.
  const isChain = open.length === 2 || (choice?.nesting.levels.length ?? 0) > 2;
  const isWhole =
    choice !== null &&
    isChain &&
    (choice.nesting.cost < -Cost.NewChild || (written[1] !== "/" && indentAt(text, last) === ""));
  if (isWhole) missingEndTag(r, text.length, choice, false, 0);
  return isWhole;
}

/** Comments at the margin after indented children belong after the root, so the file is whole but for its last tag. */
function lacksEndTagOfRoot(r: Recovery): boolean {
  const { p, table } = r;
  const root = p.builder.parent;
  const last = recentChildren(r, root).at(-1);
  if (p.openNames.length > 1 || last === undefined || last.name === TEXT) return false;
  let comment = table.after(last.row);
  while (comment < table.count && table.kind(comment) === Kind.Text) comment++;
  const margin = comment < table.count ? indentOf(r, comment) : null;
  if (margin === null || margin > (indentOf(r, root) ?? -1) || margin >= (indentOf(r, last.row) ?? 0)) return false;
  const { end } = table.endPoint(last.row);
  const [name] = r.openNames();
  const lineEnd = /\r?\n|\r/.exec(p.text.slice(end, table.start(comment) - p.input.base))?.[0] ?? "";
  const indent = indentAt(p.text, p.openStarts[0]) ?? "";
  const fixes = [fix("likely", `add ${endTag(name)}`, insertion(end, `${lineEnd}${indent}</${name}>`))];
  const message = `${tag(name)} has no end tag; add ${endTag(name)} after line ${lineOf(r, end)}`;
  r.report({ message, start: p.openStarts[0], end: p.openStarts[0] + 1 + name.length, fixes, expected: [name] });
  r.close(p.pos, p.pos);
  return true;
}
