import { applyEdits, type Edit } from "../../../base/text/edits";
import {
  CONTEXT_LENGTH,
  hasLooseBracket,
  isBrokenMarkupAt,
  mayBeTagAt,
  type ScannedTag,
  tagAt,
  textAfter,
  textBefore,
} from "../evidence/scanned-tag";
import type { Recovery } from "../recovery";
import { ANY_LETTER, bitsOfTypo, burdenOfProof, type Typo, typosAt } from "./keys";
import { bitsOfTag } from "./likelihood";

// A damaged tag is read by undoing each dropped, doubled, swapped or mistyped key that could have led to it. Every
// result that is a tag is a candidate, with a cost in bits: how rare the typo is, plus how unusual the names and the
// data would be. The cheapest candidate is the diagnosis, and the others are its rivals.

/** Typos are looked for in this many characters at the start of a tag, and in as many before its fault. */
const SEARCH_LENGTH = 64;
/** A tag may go on for this many characters after its fault. */
const MAX_REST = 4000;
/** What splitting a tag into its parts takes from the typo budget. */
const TAG_COST = 6;

/** A piece of the input, with edits applied. */
interface Excerpt {
  readonly text: string;
  /** Where it starts in the input. */
  readonly offset: number;
}

/** An excerpt in which the edits have made a tag. The tag's offsets refer to the excerpt. */
export interface FixedTag extends Excerpt {
  readonly tag: ScannedTag;
}

/** What a damaged tag may have been before one typo. */
export interface TagCandidate extends Typo, FixedTag {
  /** The text that the edit replaces. */
  readonly typed: string;
  /** The range of the input that the tag and the typo take up. */
  readonly start: number;
  readonly end: number;
  readonly cost: number;
  /** The cost plus the burden of proof. Advice goes by the rank, and safety by the cost alone. */
  readonly rank: number;
}

/** The tags that a search looks for. */
export interface WantedTag {
  /** Whether the tag fits the tags around it. The input goes on at `end`. */
  readonly fits: (tag: ScannedTag, end: number) => boolean;
  /** What its name may be, besides the names in the schema and in the document. */
  readonly names: () => readonly string[];
}

export function wantedTag(kind: ScannedTag["kind"], name: string): WantedTag {
  return { fits: (tag) => tag.kind === kind && tag.name === name, names: () => [name] };
}

/** Makes edits in the text around a range of the input. */
type Excerpter = (edits: readonly Edit[]) => Excerpt;

/** The excerpts have room for the rest of a tag, and for the data on both sides. */
export function excerptsAround(text: string, start: number, end: number): Excerpter {
  const offset = Math.max(0, start - CONTEXT_LENGTH);
  const excerptEnd = latestTagEnd(text, end) + CONTEXT_LENGTH;
  return (edits) => ({ text: applyEdits(text, edits, offset, excerptEnd), offset });
}

/** How far a tag with a fault at `fault` can reach. The fault itself may be a "<". */
function latestTagEnd(text: string, fault: number): number {
  const next = text.slice(fault + 2, fault + MAX_REST).indexOf("<");
  return fault + (next < 0 ? MAX_REST : 2 + next + "<>".length);
}

/** Lists the candidates, the likeliest first, for a tag that starts at or next to `start` and fails at `fault`. */
export function candidatesFor(r: Recovery, start: number, fault: number, wanted: WantedTag): TagCandidate[] {
  const { text } = r;
  const excerptWith = excerptsAround(text, start, fault);
  const first = textBefore(text, start) === "" ? start : start - 1;
  const last = Math.min(fault + 1, text.length);
  // To end the tag before the ">" that it has would leave that ">" loose in the text.
  const restStart = Math.max(start + 1, fault - 1);
  const rest = textAfter(text, restStart);
  const earliestEnd = hasLooseBracket(rest) ? restStart + rest.indexOf(">") - 1 : 0;
  const written = text.slice(first, latestTagEnd(text, fault));
  const candidates: TagCandidate[] = [];
  const after = (at: number): number => Math.max(at + 1, at === start + SEARCH_LENGTH ? fault - SEARCH_LENGTH : 0);
  for (let at = first; at <= last; at = after(at)) {
    for (const typo of typosAt(text, at, earliestEnd)) {
      const { edit } = typo;
      if (edit.text === "<" && at > start) continue;
      if (!r.typoMeter.spend(1 + written.length / SEARCH_LENGTH)) return [];
      const tagStart = edit.text.includes("<") && at <= start ? at + edit.text.indexOf("<") : start;
      if (mayBeTagAt(written.slice(0, at - first) + edit.text + written.slice(edit.end - first), tagStart - first))
        candidates.push(...undoTypo(r, excerptWith, tagStart, typo, wanted));
    }
  }
  return candidates.sort((a, b) => a.rank - b.rank);
}

/** Returns several candidates only if a letter of a name is lost, and several known names have the other letters. */
function undoTypo(r: Recovery, excerptWith: Excerpter, start: number, typo: Typo, wanted: WantedTag): TagCandidate[] {
  const { kind, edit } = typo;
  const typed = r.text.slice(edit.start, edit.end);
  const growth = edit.text.length - typed.length;
  const { text, offset } = excerptWith([edit]);
  r.typoMeter.spend(TAG_COST + (text.length - growth) / CONTEXT_LENGTH);
  const tag = tagAt(text, start - offset);
  if (tag === null || tag.name.endsWith(":")) return [];
  const at = edit.start - offset;
  // A second "<" before the tag may be data.
  const isOutsideTag =
    at >= tag.end || (edit.text === "" && at <= tag.start) || edit.end <= start - Number(edit.text === "<");
  // Only the writer knows what a value should hold.
  const isInValue = tag.attributes.some(
    ({ valueStart, value }) => at >= valueStart && at <= valueStart + value.length - edit.text.length,
  );
  // A letter before a colon is a prefix, and no slip for the space before a name that starts with a colon.
  const takesPrefix = edit.text === " " && typed !== "" && text[at + 1] === ":";
  if (isOutsideTag || takesPrefix || (kind !== "doubled" && isInValue)) return [];
  if (hasLooseBracket(textAfter(text, tag.end)) || isBrokenMarkupAt(text, tag.end)) return [];
  if (edit.text === ANY_LETTER)
    return missingLetters(r, tag, wanted).flatMap((letter) =>
      undoTypo(r, excerptWith, start, { kind, edit: { ...edit, text: letter } }, wanted),
    );
  const end = Math.max(offset + tag.end - growth, edit.end);
  if (!wanted.fits(tag, end)) return [];
  const cost = bitsOfTypo(typo, typed) + bitsOfTag(r, text, tag, [edit]);
  const rank = cost + burdenOfProof(typo, typed, tag, text.slice(Math.max(0, at - SEARCH_LENGTH), at));
  return [{ kind, edit, typed, text, offset, tag, start: Math.min(start, edit.start), end, cost, rank }];
}

/** Lists the characters that make a known name when put in place of the tag's `ANY_LETTER`. */
function missingLetters(r: Recovery, { name, attributes }: ScannedTag, wanted: WantedTag): string[] {
  const damaged = attributes.find((attribute) => attribute.name.includes(ANY_LETTER))?.name ?? name;
  const known =
    damaged === name
      ? [...wanted.names(), ...r.survey.elementNames, ...r.models.schema.elementNames]
      : [...r.survey.attributeNames, ...r.models.attributes(name).keys()];
  r.typoMeter.spend(known.length / SEARCH_LENGTH);
  const [head, tail = ""] = damaged.split(ANY_LETTER);
  const letters = known
    .filter((other) => other.length === damaged.length && other.startsWith(head) && other.endsWith(tail))
    .map((other) => other.charAt(head.length));
  return [...new Set(letters)].filter((letter) => letter !== ANY_LETTER && letter !== "");
}
