import type { Edition } from "../../base/characters/characters";
import { nmtokenEnd } from "../../base/characters/names";
import { matchAt, spaceAfter } from "../../base/text/whitespace";
import { declarationIn } from "../../schema/schema";

// The parser's rows leave out what is only half typed, so a tag at the cursor is read from the text.

export interface OffsetRange {
  readonly start: number;
  readonly end: number;
}

export interface Word extends OffsetRange {
  readonly text: string;
}

/** A start tag, as far as it is written. */
export interface PartialStartTag extends OffsetRange {
  readonly name: Word;
  readonly attributes: readonly PartialAttribute[];
  /** Whether the tag ends with ">". */
  readonly isComplete: boolean;
}

interface PartialAttribute {
  readonly name: Word;
  /** Null until the "=" has been typed. */
  readonly value: PartialValue | null;
}

/** The range excludes the quotes. */
export interface PartialValue extends OffsetRange {
  readonly quote: string;
  readonly isClosed: boolean;
}

export function nameAt(text: string, start: number, edition: Edition): Word {
  const end = nmtokenEnd(text, start, edition);
  return { start, end, text: text.slice(start, end) };
}

export function startTagAt(text: string, start: number, edition: Edition): PartialStartTag {
  const name = nameAt(text, start + "<".length, edition);
  const attributes: PartialAttribute[] = [];
  let end = name.text === "" ? name.end : spaceAfter(text, name.end);
  for (let next: Word; (next = nameAt(text, end, edition)).text !== ""; end = spaceAfter(text, end)) {
    end = spaceAfter(text, next.end);
    const value = text[end] === "=" ? valueAt(text, end + 1, edition) : null;
    attributes.push({ name: next, value });
    if (value !== null) end = value.end + Number(value.isClosed);
  }
  const closer = matchAt(/\/?>/y, text, end)?.[0] ?? "";
  return { start, end: end + closer.length, name, attributes, isComplete: closer !== "" };
}

function valueAt(text: string, afterEquals: number, edition: Edition): PartialValue {
  const opening = spaceAfter(text, afterEquals);
  const quote = text[opening];
  if (quote !== '"' && quote !== "'") return { ...nameAt(text, afterEquals, edition), quote: "", isClosed: false };
  const start = opening + 1;
  const stop = matchAt(quote === '"' ? /["<]/g : /['<]/g, text, start)?.index ?? text.length;
  // While the closing quote is missing, the next quote is in the text after the tag, or opens the next value.
  const tagGoesOn = /^[\s/><]?$/.test(text.charAt(stop + 1));
  const opensNextValue = /\s[^\s=]+=$/.test(text.slice(Math.max(start, stop - 100), stop));
  if (text[stop] === quote && tagGoesOn && !opensNextValue) return { start, end: stop, quote, isClosed: true };
  // The value then ends before the next attribute, or at the end of its tag or its line.
  const length = text.slice(start, stop).search(/\s[^\s=]+=|\/?>|[\r\n]|$/);
  return { start, end: start + length, quote, isClosed: text[start + length] === quote };
}

/** The namespace declaration to add to a tag for a schema's name, or "" if it needs none or has it already. */
export function declarationFor({ attributes }: PartialStartTag, name: string): string {
  const declaration = declarationIn(name);
  return attributes.some((each) => declaration.startsWith(` ${each.name.text}=`)) ? "" : declaration;
}
