import { type Confidence, evidentIf, fix } from "../../../base/diagnostics/fix";
import { MAX_MISSPELLING_LENGTH, typoDistance } from "../../../base/messages/spelling";
import { endTag, tag } from "../../../base/messages/wording";
import { replacement } from "../../../base/text/edits";
import { openedAt } from "../../../parser/tags";
import { TEXT } from "../../../tree/children";
import { EDGE } from "../../fix/usage";
import { includesChild } from "../evidence/children";
import type { EndTag } from "../evidence/look-ahead";
import type { ParsedNode } from "../evidence/parsed-node";
import { priorBitsOfShape, shapeAt } from "../evidence/shapes";
import type { Recovery } from "../recovery";

const MAX_ATTRIBUTES = 20;

interface Blame {
  readonly isStartTagWrong: boolean;
  readonly confidence: Confidence;
}

/** Returns how many typos two names are apart, or Infinity if they are different words. */
export function typosBetween(a: string, b: string): number {
  if (a.length > MAX_MISSPELLING_LENGTH || b.length > MAX_MISSPELLING_LENGTH) return Infinity;
  const distance = Math.min(typoDistance(a, b), typoDistance(b, a));
  return distance === Infinity && a.length + b.length <= 5 ? 2 : distance;
}

/** Recovers from an end tag that is meant for the innermost element. `isCertain` if it can be meant for no other. */
export function recoverMisspelledTag(r: Recovery, { name: endName, start, end }: EndTag, isCertain: boolean): void {
  const { p, innermost, innermostStart } = r;
  const { row, name: startName } = innermost;
  const { isStartTagWrong, confidence } = blame(r, innermost, r.node(row, endName));
  const inEndTag = replacement(start + "</".length, start + "</".length + endName.length, startName);
  const inStartTag = replacement(innermostStart + "<".length, innermostStart + "<".length + startName.length, endName);
  const claimed = confidence === "evident" ? evidentIf(isCertain) : confidence;
  const fixes = [
    fix(claimed, `write ${endTag(startName)}`, inEndTag),
    fix(claimed, `write ${tag(endName)}`, inStartTag),
  ];
  if (isStartTagWrong) fixes.reverse();
  if (confidence === "evident") fixes.pop();

  if (isStartTagWrong) {
    const message = `the start tag ${tag(startName)} does not match its end tag ${endTag(endName)}; write ${tag(endName)}`;
    const related = { message: "it ends", span: p.span(start, start) };
    r.report({ message, start: innermostStart, end: inStartTag.end, related, fixes, expected: [endName] });
    r.table.rename(row, p.intern(inEndTag.start, inEndTag.end).id);
  } else {
    const message = `the end tag ${endTag(endName)} does not match the open element ${tag(startName)}; expected ${endTag(startName)}`;
    r.report({ message, start, end, related: openedAt(p), fixes, expected: [startName] });
  }
  p.pos = end;
  r.close(start, end);
}

/** Decides which name of the element is wrong: by the schema, or else by the rest of the document. */
function blame(r: Recovery, asStarted: ParsedNode, asEnded: ParsedNode): Blame {
  const areSimilar = typosBetween(asStarted.name, asEnded.name) < Infinity;
  const [startMisfits, endMisfits] = [asStarted, asEnded].map(countMisfits);
  const isStartTagWrong = r.models.lacks(asStarted.name);
  if (isStartTagWrong !== r.models.lacks(asEnded.name)) {
    // Then both tags spell the same declared name, and whatever else is wrong with the element is another fault.
    const differInCase = asStarted.name.toLowerCase() === asEnded.name.toLowerCase();
    const declaredNameFits = (isStartTagWrong ? endMisfits : startMisfits) === 0;
    return { isStartTagWrong, confidence: evidentIf(differInCase || (areSimilar && declaredNameFits)) };
  }
  if (startMisfits === endMisfits) return blameByDocument(r, asStarted.name, asEnded.name);
  const [better, worse] = startMisfits > endMisfits ? [asEnded, asStarted] : [asStarted, asEnded];
  // An undeclared name fits because a wildcard asks nothing of it, which proves nothing against a declared name.
  if (!r.models.declares(better.name) && r.models.declares(worse.name))
    return blameByDocument(r, asStarted.name, asEnded.name);
  const oneFits = Math.min(startMisfits, endMisfits) === 0;
  return { isStartTagWrong: better === asEnded, confidence: evidentIf(oneFits && areSimilar) };
}

function blameByDocument(r: Recovery, startName: string, endName: string): Blame {
  // In "<books><book/></book>", the wrong name is the very name that the document has elsewhere.
  const [singular, plural] = startName.length < endName.length ? [startName, endName] : [endName, startName];
  if (plural === `${singular}s` && includesChild(r.innermost.lastChildren(), singular))
    return { isStartTagWrong: startName === singular, confidence: "likely" };

  const { survey } = r;
  const isStartNameNew = survey.count(startName) === 0;
  const [wrong, right] = isStartNameNew ? [startName, endName] : [endName, startName];
  if (survey.count(wrong) === 0 && survey.count(right) > 0) {
    const isTypo = canOnlyBeTypo(wrong, right, isStartNameNew);
    // If just one other element has the end tag's name, the writer may be renaming both.
    const isEvident = isTypo && (!isStartNameNew || survey.count(right) > 1) && !r.models.declares(startName);
    const lacksLetter = wrong.length === right.length - 1 && typosBetween(wrong, right) === 1;
    if (isTypo || lacksLetter) return { isStartTagWrong: isStartNameNew, confidence: evidentIf(isEvident) };
  }
  const [forStart, forEnd] = [supportFor(r, startName), supportFor(r, endName)];
  // With no evidence for either name, the writer has more likely taken care over the start tag.
  const isTie = forStart > 0 && Math.abs(forStart - forEnd) < 0.5;
  return { isStartTagWrong: forEnd > forStart, confidence: isTie ? "ambiguous" : "likely" };
}

/** Scores how like the other elements of this name the innermost element is, in its place, attributes and content. */
function supportFor(r: Recovery, name: string): number {
  const { survey, innermost } = r;
  if (survey.count(name) === 0) return 0;
  const { row, parent } = innermost;
  const siblings = parent.lastChildren().slice(0, -1);
  const namesakes = siblings.filter((sibling) => sibling.name === name).length;
  const repeats =
    namesakes > 1 || parent.isSeenWithPair(name, name) || survey.countIn(parent.name, name) > 2 * parent.examples + 1;
  const children = innermost.lastChildren();
  // Where each child has a name of its own, like the fields of a record, a name that is taken gets no support.
  if (namesakes === 1 && !repeats && children.every((child) => child.name === TEXT)) return 0;
  const isUsualInParent = namesakes > 0 || parent.isSeenWith(name);
  const isUsualAfterSibling = repeats || parent.isSeenWithPair(siblings.at(-1)?.name ?? EDGE, name);
  const attributes = attributeNamesOf(innermost);
  const hasUsualAttributes =
    attributes.length === 0
      ? survey.isSeenWithoutAttributes(name)
      : attributes.every((attribute) => survey.countWithAttribute(name, attribute) > 0);
  const shape = shapeAt(r.text, innermost.startTag.end, 1);
  const prior = priorBitsOfShape(shape);
  return (
    0.5 +
    Math.max(-2, Math.min(1, (prior - survey.bitsOfShapeAt(`after start ${name}`, shape, prior)) / 2)) +
    (isUsualInParent ? 2 : parent.examples > 1 ? -2 : 0) +
    (isUsualAfterSibling ? 2 : 0) +
    (hasUsualAttributes ? 0 : -2) -
    2 * r.node(row, name).noveltyOf(children)
  );
}

/**
 * Whether a name that the document has nowhere else can only be a typo for the `right` name. Related names differ at
 * one end or in a capital, as <phone> and <mphone> or <minX> and <minY> do, and a writer who renames an element begins
 * with its start tag.
 */
function canOnlyBeTypo(wrong: string, right: string, isInStartTag: boolean): boolean {
  let head = 0;
  while (head < wrong.length && wrong[head] === right[head]) head++;
  let tail = 0;
  while (tail < Math.min(wrong.length, right.length) - head && wrong.at(-1 - tail) === right.at(-1 - tail)) tail++;
  const [typed, meant] = [wrong, right].map((name) => name.slice(head, name.length - tail));
  const isSwapped = typed.length === 2 && typed[1] + typed[0] === meant && !/\d\d/.test(typed);
  const isDoubled = meant === "" && typed === wrong[head - 1];
  if (isSwapped || isDoubled || wrong.toLowerCase() === right.toLowerCase()) return true;
  if (typed.length > 1 || meant.length > 1 || /^\d+$/.test(typed + meant) || right.length < 3) return false;
  return (head > 0 && tail > 0 && !/^\p{Lu}+$/u.test(typed + meant)) || (!isInStartTag && meant !== "");
}

function attributeNamesOf({ r, row, attributeCount }: ParsedNode): string[] {
  return Array.from({ length: Math.min(attributeCount, MAX_ATTRIBUTES) }, (_, i) => r.table.name(row + 1 + i));
}

/** Counts how the innermost element breaks the schema under one of its names: by its place, attributes and children. */
function countMisfits(element: ParsedNode): number {
  const { r, name, parent } = element;
  const siblings = parent.lastChildren().slice(0, -1);
  const byPlace = parent.model.countMisfits([...siblings, element], true) - parent.model.countMisfits(siblings, true);
  const attributes = r.models.declares(name) ? attributeNamesOf(element) : [];
  const undeclared = attributes.filter((attribute) => !r.models.attributes(name).has(attribute));
  return byPlace + undeclared.length + element.model.countMisfits(element.lastChildren());
}
