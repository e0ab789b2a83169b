import { anyOf, clipIdentifier } from "../../../base/messages/wording";

const NUMBERS = ["no", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten"];
const MAX_PARTS = 4;
const PART = /(\\d|\[(?:A-Z|a-z|0-9)+\])(?:\{(\d{1,4})(?:,(\d{1,4}))?\}|(\+))?/gy;

/** Completes "it must …". A pattern is put in words only if they say exactly what it does, and is quoted otherwise. */
export function describePatterns(texts: readonly string[]): string {
  const words = texts.length === 1 ? inWords(texts[0]) : null;
  return words === null ? `match the pattern ${anyOf(texts, (text) => `"${clipIdentifier(text)}"`)}` : `be ${words}`;
}

function inWords(pattern: string): string | null {
  const parts = [...pattern.matchAll(PART)];
  if (parts.length === 0 || parts.length > MAX_PARTS || parts.map(([text]) => text).join("") !== pattern) return null;
  if (parts.some(([, characters], index) => characters === parts.at(index + 1)?.[1])) return null;
  const phrases = parts.map(([, characters, min = "1", max = min, plus = ""]) => {
    const range = Number(min) === Number(max) ? (NUMBERS.at(Number(min)) ?? min) : `${min} to ${max}`;
    const count = plus === "" ? range : "one or more";
    return `${count} ${nounsFor(characters, count === "one" ? "" : "s")}`;
  });
  return phrases.join(", then ");
}

function nounsFor(characters: string, plural: string): string {
  const [capital, small] = [characters.includes("A-Z"), characters.includes("a-z")];
  const letters = capital && small ? "letter" : capital ? "capital letter" : small ? "small letter" : null;
  const digits = characters === "\\d" || characters.includes("0-9") ? "digit" : null;
  return [letters, digits].flatMap((noun) => (noun === null ? [] : noun + plural)).join(" or ");
}
