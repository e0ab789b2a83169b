import { applyEdits, type Edit, moved } from "../../../base/text/edits";
import { ANY_LETTER, bitsOfSlip, burdenOf, type Slip, slipsAt } from "./keys";
import { bitsOfData } from "./likelihood";
import type { Recovery } from "../recovery";
import {
  hasScrap,
  isTagAt,
  REACH,
  startsNoMarkup,
  tagAt,
  textAfter,
  textBefore,
  type WrittenAttribute,
  type WrittenTag,
} from "../evidence/scanned-tag";

// A damaged tag is read by taking back each slip of one key that could have led to it. Every reading that gives a tag
// has a cost in bits: how rare the slip is, and how unusual the names and the data are that the writer would have meant.

/** Slips are looked for in this many characters at the start of a tag, and as many before the place of its fault. */
const SEARCHED = 64;
/** A tag may go on for this long after its fault. */
const MAX_REST = 4000;
/** To take a tag apart takes as long as to try this many slips. */
const TAG_EFFORT = 6;

/** A piece of the input, with some edits made. */
export interface Excerpt {
  readonly text: string;
  /** Where it starts in the input. */
  readonly offset: number;
}

/** What a damaged tag may have been. */
export interface TagReading extends Slip {
  readonly excerpt: Excerpt;
  /** Its offsets are those of the excerpt. */
  readonly tag: WrittenTag;
  /** The range of the input that the tag and the slip take up. */
  readonly start: number;
  readonly end: number;
  readonly cost: number;
  /** The cost and the burden of proof together. Advice goes by this, and safety by the cost alone. */
  readonly rank: number;
}

/** Whether such a tag suits the tags around it. The input goes on at `end`. */
export type Fits = (tag: WrittenTag, end: number) => boolean;

/** The text around a range of the input, long enough for the rest of a tag and for the data on both sides. */
export function excerptAround({ p: { text } }: Recovery, start: number, end: number): Excerpt {
  const offset = Math.max(0, start - REACH);
  return { text: text.slice(offset, endOfTagAt(text, end) + REACH), offset };
}

/** How far a tag with a fault at `fault` can reach. The fault itself may be a "<". */
function endOfTagAt(text: string, fault: number): number {
  const next = text.slice(fault + 2, fault + MAX_REST).indexOf("<");
  return fault + (next < 0 ? MAX_REST : 2 + next + "<>".length);
}

export function withEdits({ text, offset }: Excerpt, edits: readonly Edit[]): Excerpt {
  return {
    text: applyEdits(
      text,
      edits.map((edit: Edit): Edit => moved(edit, -offset)),
    ),
    offset,
  };
}

/**
 * The readings of a tag that starts at `start` or beside it, and whose fault shows at `fault`, the likeliest first.
 * `names` returns what its name may be, besides those that the DTD and the document have.
 */
export function readingsOf(
  r: Recovery,
  start: number,
  fault: number,
  fits: Fits,
  names: () => readonly string[],
): TagReading[] {
  const { text } = r.p;
  const original = excerptAround(r, start, fault);
  const first = textBefore(text, start) === "" ? start : start - 1;
  // To end the tag before the ">" that it has would leave that as a scrap.
  const rest = textAfter(text, Math.max(start + 1, fault - 1));
  const firstEnd = hasScrap(rest) ? Math.max(start + 1, fault - 1) + rest.indexOf(">") - 1 : 0;
  const last = Math.min(fault + 1, text.length);
  const written = text.slice(first, endOfTagAt(text, fault));
  const readings: TagReading[] = [];
  for (let at = first; at <= last; at = at === start + SEARCHED ? Math.max(at + 1, fault - SEARCHED) : at + 1) {
    for (const slip of slipsAt(text, at, firstEnd)) {
      const { edit } = slip;
      if (edit.text === "<" && at > start) continue;
      if (!r.slipMeter.spend(1 + written.length / SEARCHED)) return [];
      const opener = edit.text.includes("<") && at <= start ? at + edit.text.indexOf("<") : start;
      if (isTagAt(written.slice(0, at - first) + edit.text + written.slice(edit.end - first), opener - first))
        readings.push(...readingsAfter(r, original, opener, slip, fits, names));
    }
  }
  return readings.sort((a: TagReading, b: TagReading): number => a.rank - b.rank);
}

/** There are several only where a letter of a name is lost, and more than one name has the others. */
function readingsAfter(
  r: Recovery,
  original: Excerpt,
  start: number,
  slip: Slip,
  fits: Fits,
  names: () => readonly string[],
): TagReading[] {
  const { kind, edit } = slip;
  r.slipMeter.spend(TAG_EFFORT + original.text.length / REACH);
  const excerpt = withEdits(original, [edit]);
  const { text, offset } = excerpt;
  const tag = tagAt(text, start - offset);
  if (tag === null || tag.name.endsWith(":")) return [];
  const at = edit.start - offset;
  const tagEnd = offset + tag.end - (edit.text.length - (edit.end - edit.start));
  // A second "<" may be data.
  const isOutside =
    at >= tag.end || (edit.text === "" && at <= tag.start) || edit.end <= start - Number(edit.text === "<");
  const isInValue = ({ valueStart, value }: WrittenAttribute): boolean =>
    at >= valueStart && at <= valueStart + value.length - edit.text.length;
  // What a value holds is the writer's, and the tags that follow have to stay whole.
  if (isOutside || (kind !== "doubled" && tag.attributes.some(isInValue))) return [];
  if (hasScrap(textAfter(text, tag.end)) || startsNoMarkup(text, tag.end)) return [];
  if (edit.text === ANY_LETTER)
    return lettersFor(r, tag, names).flatMap((letter: string): TagReading[] =>
      readingsAfter(r, original, start, { kind, edit: { ...edit, text: letter } }, fits, names),
    );
  const end = Math.max(tagEnd, edit.end);
  if (!fits(tag, end)) return [];
  const typed = r.p.text.slice(edit.start, edit.end);
  const cost = bitsOfSlip(slip, typed) + bitsOfData(r, text, tag, [edit]);
  const rank = cost + burdenOf(slip, typed, tag.attributes.at(-1)?.value ?? "");
  return [{ kind, edit, excerpt, tag, start: Math.min(start, edit.start), end, cost, rank }];
}

/** The characters that make a known name of the one that has `ANY_LETTER`. */
function lettersFor(r: Recovery, { name, attributes }: WrittenTag, names: () => readonly string[]): string[] {
  const damaged = attributes.find((each: WrittenAttribute): boolean => each.name.includes(ANY_LETTER))?.name ?? name;
  const known =
    damaged === name
      ? [...names(), ...r.survey.names, ...r.models.schema.elementNames]
      : [...r.survey.attributeNames, ...r.models.attributes(name).keys()];
  r.slipMeter.spend(known.length / SEARCHED);
  const [head, tail = ""] = damaged.split(ANY_LETTER);
  const matching = known.filter(
    (each) => each.length === damaged.length && each.startsWith(head) && each.endsWith(tail),
  );
  return [...new Set(matching.map((each: string): string => each.charAt(head.length)))].filter(
    (letter) => letter !== ANY_LETTER && letter !== "",
  );
}
