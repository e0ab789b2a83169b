import { evidentIf, fix } from "../../../base/diagnostics/fix";
import { endTag, tag } from "../../../base/messages/wording";
import { deletion, insertion, replacement } from "../../../base/text/edits";
import { indentAt, spaceBefore } from "../../../base/text/whitespace";
import { openedAt } from "../../../parser/tags";
import type { EndTag } from "../evidence/look-ahead";
import { matchesAt } from "../patterns";
import type { Recovery } from "../recovery";
import { earlierTypos } from "../typos/earlier-typo";
import { recoverMissingEndTag } from "./missing-end";
import { EndCost } from "./missing-end-costs";
import { findMissingEnd, type MissingEnd } from "./missing-end-search";
import { recoverMisspelledTag, typosBetween } from "./misspelled";
import { endedJustBefore, recoverStrayEndTag } from "./stray-end";

// An end tag that does not match may be misspelled, stray or crossed, or it is right while an inner end tag is missing.
// Each explanation has a cost: mainly from the end tags ahead, then from the schema, and last from indentation and from
// what the document does elsewhere. The cheapest is reported, and its fix is evident only if no other comes close.

/** What each explanation costs by itself. The commoner mistake is the cheaper. */
const enum Rarity {
  EarlierTypo = -20,
  /** For each typo between the two names, and once more. */
  Misspelled = 10,
  Doubled = 20,
  Crossed = 30,
  Missing = 40,
  SurplusSlash = 45,
  Stray = 55,
  OtherName = 75,
  /** For each of the first few further missing end tags. */
  AlsoMissing = 15,
}

/** An explanation is certain if every other costs this much more. */
const MARGIN = 50;

/** `isCertain` if no other explanation comes close. */
type Recover = (isCertain: boolean) => void;

export function recoverMismatch(r: Recovery, written: EndTag): void {
  const { p, text, innermost } = r;
  const { name, start, end } = written;
  const ahead = r.endTagsFrom(end);
  const nameStart = start + "</".length;
  // The number of open elements inside the element that the tag names.
  const inside = p.openNames.length - 1 - p.openNames.lastIndexOf(p.intern(nameStart, nameStart + name.length));
  const explanations: { cost: number; recover: Recover }[] = [];
  // `open` has the elements that are then open after the tag.
  const consider = (cost: number, open: readonly string[], recover: Recover, endTags = ahead): void => {
    explanations.push({ cost: cost + endTags.mismatch(open), recover });
  };
  consider(costAsMisspelled(r, written), r.openNames(1), recoverMisspelledTag.bind(null, r, written));
  consider(costAsStray(r, written, inside), r.openNames(), recoverStrayEndTag.bind(null, r, written));
  for (const { closedCount, recover } of earlierTypos(r, written))
    consider(Rarity.EarlierTypo, r.openNames(closedCount), recover);
  if (inside < r.depth) {
    // The tag is right, and the elements within its element lack their end tags.
    const missing = likeliestMissingEnd(r, inside);
    const others = inside - (missing?.shift ?? 1);
    const evidence = Math.max(-EndCost.Misfit, Math.min(missing?.cost ?? 0, EndCost.Misfit)) / 2;
    const rarity = Rarity.Missing + Rarity.AlsoMissing * Math.min(others, 3);
    consider(rarity + evidence, r.openNames(inside + 1), recoverMissingEndTag.bind(null, r, start, missing, others));
    const inner = ahead.tags.at(inside - 1);
    if (inner?.name === innermost.name) {
      const recover = recoverCrossedTags.bind(null, r, written, inner, inside);
      consider(Rarity.Crossed, r.openNames(1), recover, ahead.renamed(inside - 1, name));
    }
  }
  if (ahead.tags.at(0)?.name === name && spaceBefore(text, ahead.tags[0].start) > end)
    consider(Rarity.SurplusSlash, [name, ...r.openNames()], recoverSurplusSlash.bind(null, r, written));
  const [best, second] = explanations.sort((a, b) => a.cost - b.cost);
  best.recover(second.cost - best.cost >= MARGIN);
}

function costAsMisspelled({ p, innermost }: Recovery, { name, start, end }: EndTag): number {
  const rarity = Math.min(Rarity.Misspelled * (1 + typosBetween(name, innermost.name)), Rarity.OtherName);
  const endsRootEarly = p.openNames.length === 1 && matchesAt(/\s*[^\s<]|\s*<[^!?]/y, p.text, end);
  if (endsRootEarly) return rarity + EndCost.Misfit;
  return rarity + (innermost.isAlignedWith(start) ? 0 : EndCost.Indentation);
}

function costAsStray(r: Recovery, written: EndTag, inside: number): number {
  const { text, openStarts } = r.p;
  const indent = indentAt(text, written.start) ?? "";
  const isUnderStartTag =
    inside < r.depth && indent !== "" && indent === indentAt(text, openStarts.at(-1 - inside) ?? 0);
  return (endedJustBefore(r, written) ? Rarity.Doubled : Rarity.Stray) + (isUnderStartTag ? EndCost.Indentation : 0);
}

function likeliestMissingEnd(r: Recovery, inside: number): MissingEnd | null {
  const [innermost, second, third] = r.openNames();
  const search = (shift: 1 | 2): MissingEnd | null => findMissingEnd(r, shift, inside === shift ? "next" : "missing");
  // Two open elements of one name may come from an end tag without its "/". Three are a list without end tags.
  const withoutSlash = inside > 1 && innermost === second && (inside === 2 || third !== second) ? search(2) : null;
  return withoutSlash !== null && isLikelierThanTwoMissing(withoutSlash) ? withoutSlash : search(1);
}

/** One tag without its "/" is likelier than two missing end tags, unless it puts children where they do not belong. */
function isLikelierThanTwoMissing({ misfits, addedMisfits, cost }: MissingEnd): boolean {
  return misfits === 0 ? cost < EndCost.NewChild || addedMisfits < 0 : addedMisfits < 0 && cost < -EndCost.Misfit;
}

/** In "</a>text</a>", the first tag is meant to start the element. */
function recoverSurplusSlash(r: Recovery, { name, start, end }: EndTag): void {
  const title = `write ${tag(name)}`;
  r.reportAt(
    start,
    end,
    `this tag starts an element, so it takes no "/"; ${title}`,
    fix("likely", title, deletion(start + 1, start + 2)),
  );
  r.readAsTag({ kind: "start", name }, start, end);
}

/** The end tag of an `outer` element comes before the end tag of the `inner` element, which is the innermost. */
function recoverCrossedTags(r: Recovery, outer: EndTag, inner: EndTag, inside: number, isCertain: boolean): void {
  const { p, innermost } = r;
  const [outerText, innerText] = [outer, inner].map(({ start, end }) => p.text.slice(start, end));
  const areAdjacent = spaceBefore(p.text, inner.start) === outer.end;
  const children = innermost.lastChildren();
  const fits = innermost.model.countMisfits(children) === 0 && r.models.of(outer.name).allows(inner.name);
  const swap = [replacement(outer.start, outer.end, innerText), replacement(inner.start, inner.end, outerText)];
  const fixes = [fix(evidentIf(isCertain && inside === 1 && areAdjacent && fits), "swap them", ...swap)];
  // In "<a>x<b></a>y</b>", it is the start tag that has changed places with the end tag.
  const startsTooEarly = children.length === 0 && !areAdjacent && innermost.parent.name === outer.name;
  const move = [insertion(r.innermostStart, outerText), deletion(outer.start, outer.end)];
  if (startsTooEarly) fixes.unshift(fix("likely", `move ${endTag(outer.name)} before it`, ...move));
  const message = `${endTag(outer.name)} and ${endTag(inner.name)} are crossed; the inner element must end first`;
  r.report({ message, start: outer.start, end: outer.end, related: openedAt(p), fixes, expected: [inner.name] });

  const closeWith = ({ start, end }: EndTag): void => {
    if (!areAdjacent) r.markContentUncertain();
    p.pos = end;
    if (r.depth > 0) r.close(start, end);
  };
  closeWith(outer);
  r.plan(inner.start, () => {
    closeWith(inner);
    if (startsTooEarly) r.markContentUncertain();
  });
}
