import { nmtokenEnd } from "../../../base/characters/names";
import { evidentIf, fix } from "../../../base/diagnostics/fix";
import { endTag } from "../../../base/messages/wording";
import { deletion, replacement } from "../../../base/text/edits";
import { matchAt } from "../../../base/text/whitespace";
import { atName } from "../../../parser/names";
import { escapeFix, removalFix } from "../common-fixes";
import { tryBranches } from "../document/template";
import { tagAt } from "../evidence/scanned-tag";
import { recoverMismatch } from "../nesting/mismatch";
import { recoverStrayEndTag } from "../nesting/stray-end";
import { eatMatch, matchEnd, NAME, sticky } from "../patterns";
import type { Recovery } from "../recovery";
import { closerFix } from "./closer";

const ALMOST_END_TAG = sticky`<\s*[/\\]{1,2}\s*(${NAME})\s*>`;
/** A slash, a word or attributes after the name in an end tag, with the ">". */
const SURPLUS = /[ \t]*\/>| [^\s<>]+>|(?:\s+[^\s<>=]+\s*=\s*(?:"[^<"]*"|'[^<']*')){1,20}\s*\/?>/y;

/** Recovers from a fault in what starts with "</". */
export function recoverInEndTag(r: Recovery, start: number): void {
  const { p, text } = r;
  if (tryMistypedEndOpener(r, start)) return;
  const nameStart = (p.pos = start + "</".length);
  const nameEnd = atName(p) ? nmtokenEnd(text, nameStart, p.edition) : nameStart;
  const name = text.slice(nameStart, nameEnd);
  const open = r.openNames();
  const closedEnd = matchEnd(open.includes(name) ? /\s*>/y : /\s*\/?>/y, text, nameEnd);
  const written = { name, start, end: closedEnd ?? nameEnd };
  const namesInnermost = name === open[0] || (open.length > 0 && name.startsWith(open[0]) && !open.includes(name));
  if (name === "") recoverNamelessEndTag(r, start, closedEnd);
  else if (closedEnd === null && namesInnermost) recoverUnclosedEndTag(r, start, open[0], name);
  else if (open.length === 0) recoverStrayEndTag(r, written, true);
  else if (!tryBranches(r, written)) recoverMismatch(r, written);
}

/** Recovers from "< /a>", "</ a>", "<\a>" or "<//a>" as the end tag of the innermost element. */
export function tryMistypedEndOpener(r: Recovery, start: number): boolean {
  const match = matchAt(ALMOST_END_TAG, r.text, start);
  const name = r.openNames().at(0);
  if (match === null || name === undefined || tagAt(r.text, start) !== null) return false;
  const end = start + match[0].length;
  // Machine translation, which adds the spaces, may have changed the name too.
  const hasSameName = match[1] === name;
  if (!hasSameName && (r.openNames().includes(match[1]) || r.evidenceOfEnd(end) <= 0)) return false;
  const rewrite = fix(evidentIf(hasSameName), `write ${endTag(name)}`, replacement(start, end, `</${name}>`));
  r.reportAt(start, end, `an end tag starts with "</" and the name; ${rewrite.title}`, rewrite);
  r.readAsTag({ kind: "end", name }, start, end);
  return true;
}

/** `end` is null if no ">" follows the "</". */
function recoverNamelessEndTag(r: Recovery, start: number, end: number | null): void {
  const name = r.openNames().at(0);
  if (end === null || name === undefined) {
    r.reportOriginal([escapeFix("&lt;", start, start + 1, false)]);
    return;
  }
  r.p.pos = end;
  const ahead = r.endTagsFrom(end);
  if (ahead.mismatch(r.openNames()) < ahead.mismatch(r.openNames(1))) {
    r.reportAt(start, end, "this end tag has no name, and no start tag; remove it", removalFix(r.text, start, end));
    return;
  }
  r.reportOriginal([fix("likely", `write ${endTag(name)}`, replacement(start, end, `</${name}>`))]);
  r.close(start, end);
}

/** Without the ">", the `written` name may run on into the text after the tag. */
function recoverUnclosedEndTag(r: Recovery, start: number, name: string, written: string): void {
  const { p } = r;
  const nameEnd = (p.pos = start + "</".length + name.length);
  if (written === name && eatMatch(p, SURPLUS)) {
    const confidence = p.slice(nameEnd).trim() === "/>" ? "evident" : "lossy";
    const trim = fix(confidence, `write ${endTag(name)}`, deletion(nameEnd, p.pos - 1));
    r.reportAt(start, p.pos, `an end tag holds only a name; ${trim.title}`, trim);
  } else {
    const close = closerFix(r, "end", nameEnd, ">", true);
    r.reportAt(start, nameEnd, `the end tag ${endTag(name)} is not closed; end it with ">"`, close);
  }
  r.close(start, p.pos);
}
