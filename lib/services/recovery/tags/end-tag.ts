import { fix } from "../../../base/diagnostics/fix";
import { nmtokenEnd } from "../../../base/characters/names";
import { atName } from "../../../parser/names";
import { deletion, insertion, replacement } from "../../../base/text/edits";
import { indentAt, matchAt, spaceBefore } from "../../../base/text/layout";
import { endTag, tag } from "../../../base/text/wording";
import { skipBranches } from "../document/branches";
import { crossedTags } from "../nesting/mismatch";
import { earlierSlips } from "../typos/earlier-typo";
import { almostEndTag, escape } from "./less-than";
import type { EndTags } from "../evidence/look-ahead";
import { missingEndTag } from "../nesting/missing-end";
import { enterTag } from "../typos/mistyped-tag";
import { misspelledTag, slipsBetween } from "../nesting/misspelled";
import { type Choice, NestingSearch } from "../nesting/missing-end-search";
import type { Recovery } from "../recovery";
import { endsInLine } from "../evidence/children";
import { Cost } from "../nesting/missing-end-costs";
import { endedJustBefore, strayEndTag } from "../nesting/stray-end";
import { removal } from "../common-fixes";
import type { EndTag } from "../evidence/tag-matcher";

/** What each reading of an end tag that does not match costs by itself: the likelier slip is the cheaper. */
const enum Rarity {
  OneKey = -20,
  Typo = 10,
  Doubled = 20,
  Crossed = 30,
  Missing = 40,
  Slash = 45,
  Stray = 55,
  OtherName = 75,
  /** For each further missing end tag, of the first few. */
  AlsoMissing = 15,
}

/** A reading is sure if every other costs this much more. */
const MARGIN = 50;
const SURPLUS = /[ \t]*\/>| [^\s<>]+>|(?:\s+[^\s<>=]+\s*=\s*(?:"[^<"]*"|'[^<']*')){1,20}\s*\/?>/y;

interface Reading {
  readonly cost: number;
  readonly recover: (isSure: boolean) => void;
}

/** Recovers from a fault in what starts with "</". */
export function inEndTag(r: Recovery, start: number): void {
  const { p } = r;
  const { text } = p;
  if (almostEndTag(r, start)) return;
  const nameStart = (p.pos = start + "</".length);
  const nameEnd = atName(p) ? nmtokenEnd(text, nameStart, p.edition) : nameStart;
  const name = text.slice(nameStart, nameEnd);
  const open = r.openNames();
  const closer = matchAt(open.includes(name) ? /\s*>/y : /\s*\/?>/y, text, nameEnd)?.[0];
  const end = nameEnd + (closer?.length ?? 0);
  if (name === "") withoutName(r, start, closer === undefined ? null : end);
  else if (
    closer === undefined &&
    open.length > 0 &&
    name.startsWith(open[0]) &&
    (name === open[0] || !open.includes(name))
  )
    notClosed(r, start, open[0], name);
  else if (open.length === 0) strayEndTag(r, { name, start, end }, true);
  else if (!skipBranches(r, { name, start, end })) mismatch(r, { name, start, end });
}

function withoutName(r: Recovery, start: number, end: number | null): void {
  const name = r.openNames().at(0);
  if (end === null || name === undefined) {
    r.end([escape(start, start + 1, false)]);
    return;
  }
  r.p.pos = end;
  const ahead = r.endTagsFrom(end);
  if (ahead.mismatch(r.openNames()) < ahead.mismatch(r.openNames(1))) {
    const fixes = [removal(r.p.text, start, end)];
    r.report({ message: "this end tag has no name, and no start tag; remove it", start, end, fixes });
    return;
  }
  r.end([fix("likely", `write ${endTag(name)}`, replacement(start, end, `</${name}>`))]);
  r.close(start, end);
}

/** Without its ">", the name may run on into the text after it, as `written`. */
function notClosed(r: Recovery, start: number, name: string, written: string): void {
  const { p } = r;
  const nameEnd = start + "</".length + name.length;
  const surplus = written === name ? matchAt(SURPLUS, p.text, nameEnd)?.[0] : undefined;
  const end = (p.pos = nameEnd + (surplus?.length ?? 0));
  if (surplus === undefined) {
    const fixes = [fix("evident", 'add ">"', insertion(nameEnd, ">"))];
    r.report({ message: `the end tag ${endTag(name)} is not closed; end it with ">"`, start, end, fixes });
  } else {
    const fixes = [
      fix(surplus.trim() === "/>" ? "evident" : "lossy", `write ${endTag(name)}`, deletion(nameEnd, end - 1)),
    ];
    r.report({ message: `an end tag holds only a name; write ${endTag(name)}`, start, end, fixes });
  }
  r.close(start, end);
}

/** Judges an end tag by the end tags after it, by the DTD, and last by indentation. */
function mismatch(r: Recovery, written: EndTag): void {
  const { p } = r;
  const { name, start, end } = written;
  const ahead = r.endTagsFrom(end);
  const open = r.openNames();
  const slips = slipsBetween(name, open[0]);
  // How many open elements are inside the one that it names.
  const inside =
    p.openNames.length - 1 - p.openNames.lastIndexOf(p.intern(start + "</".length, start + "</".length + name.length));
  const indent = indentAt(p.text, start);
  const isAligned =
    inside < r.depth && indent !== null && indent === indentAt(p.text, p.openStarts.at(-1 - inside) ?? 0);
  const stray = endedJustBefore(r, written) === null ? Rarity.Stray : Rarity.Doubled;
  const endsRootEarly = p.openNames.length === 1 && matchAt(/\s*[^\s<]|\s*<[^!?]/y, p.text, end) !== null;
  const place = endsRootEarly ? Cost.Misfit : endsInLine(r, p.builder.parent, start) ? 0 : Cost.Indentation;
  const readings: Reading[] = [
    {
      cost: Math.min(Rarity.Typo * (1 + slips), Rarity.OtherName) + place + ahead.mismatch(r.openNames(1)),
      recover: (isSure: boolean): void => {
        misspelledTag(r, written, isSure);
      },
    },
    {
      cost: stray + (isAligned && indent !== "" ? Cost.Indentation : 0) + ahead.mismatch(open),
      recover: (isSure: boolean): void => {
        strayEndTag(r, written, isSure);
      },
    },
  ];
  for (const { closed, recover } of earlierSlips(r, written))
    readings.push({ cost: Rarity.OneKey + ahead.mismatch(r.openNames(closed)), recover });
  if (inside < r.depth) readings.push(missing(r, written, inside, ahead));
  if (inside < r.depth && ahead.tags.at(inside - 1)?.name === open[0])
    readings.push(crossed(r, written, inside, ahead));
  if (ahead.tags.at(0)?.name === name && spaceBefore(p.text, ahead.tags[0].start) > end)
    readings.push(withSurplusSlash(r, written, ahead));
  const [best, second] = readings.sort((a: Reading, b: Reading): number => a.cost - b.cost);
  best.recover(second.cost - best.cost >= MARGIN);
}

function missing(r: Recovery, { start }: EndTag, inside: number, ahead: EndTags): Reading {
  const [innermost, next, third] = r.openNames();
  // Three in a row are a list whose end tags were left out.
  const withoutSlash =
    inside > 1 && innermost === next && (inside === 2 || third !== next)
      ? new NestingSearch(r, 2, inside === 2 ? start : null, inside > 2).choose()
      : null;
  const choice =
    withoutSlash !== null && isBetter(withoutSlash)
      ? withoutSlash
      : new NestingSearch(r, 1, inside === 1 ? start : null, inside > 1).choose();
  const others = inside - (choice?.nesting.shift ?? 1);
  const evidence = Math.max(-Cost.Misfit, Math.min(choice?.nesting.cost ?? 0, Cost.Misfit)) / 2;
  return {
    cost:
      Rarity.Missing + Rarity.AlsoMissing * Math.min(others, 3) + evidence + ahead.mismatch(r.openNames(inside + 1)),
    recover: (isSure: boolean): void => {
      missingEndTag(r, start, choice, isSure, others);
    },
  };
}

/** In "</a>text</a>", the first tag is meant to start the element. */
function withSurplusSlash(r: Recovery, { name, start, end }: EndTag, ahead: EndTags): Reading {
  return {
    cost: Rarity.Slash + ahead.mismatch([name, ...r.openNames()]),
    recover: (): void => {
      const fixes = [fix("likely", `write ${tag(name)}`, deletion(start + 1, start + 2))];
      r.report({ message: `this tag starts an element, so it takes no "/"; write ${tag(name)}`, start, end, fixes });
      enterTag(r, { kind: "start", name, attributes: [] }, start, end);
    },
  };
}

/** One tag without its "/" is likelier than two missing end tags, unless it puts children where they do not belong. */
function isBetter({ nesting: { misfits, change, cost } }: Choice): boolean {
  return misfits === 0 ? cost < Cost.NewChild || change < 0 : change < 0 && cost < -Cost.Misfit;
}

function crossed(r: Recovery, written: EndTag, inside: number, ahead: EndTags): Reading {
  const cost = Rarity.Crossed + ahead.renamed(inside - 1, written.name).mismatch(r.openNames(1));
  return {
    cost,
    recover: (isSure: boolean): void => {
      crossedTags(r, written, ahead.tags[inside - 1], isSure && inside === 1);
    },
  };
}
