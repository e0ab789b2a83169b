import fc from "fast-check";
import { parseSchema } from "xmlvet/xsd";
import { assertWithOutcomes, errorsIn, schemaOf, times } from "./common";
import { type Counted, groupsOf, matches, nearMatch, RANGES } from "./counted";

/** A pattern for one character, and the characters of the alphabet that it takes. */
type Atom = [source: string, takes: string];

const ALPHABET = [..."abzAé1٣_-:.^$|[\\ \t\n\r\u00a0·𝐀𝐁😀"];
const except = (some: string) => ALPHABET.filter((each) => !some.includes(each)).join("");
const between = (from: string, to: string) =>
  ALPHABET.filter(
    (each) => each.codePointAt(0)! >= from.codePointAt(0)! && each.codePointAt(0)! <= to.codePointAt(0)!,
  ).join("");

// Written out from Appendix F and the Unicode database. `\i` and `\c` follow the fifth edition of XML.
const SETS: Atom[] = [
  ["\\d", "1٣"],
  ["\\s", " \t\n\r"],
  ["\\w", "abzAé1٣^$|𝐀𝐁😀"],
  ["\\i", "abzAé٣_:𝐀𝐁😀"],
  ["\\c", "abzAé٣_:𝐀𝐁😀1-.·"],
  ["\\p{L}", "abzAé𝐀𝐁"],
  ["\\p{Lu}", "A𝐀𝐁"],
  ["\\p{P}", "_-:.[\\·"],
  ["\\p{Zs}", " \u00a0"],
  ["\\p{S}", "^$|😀"],
  ["\\p{IsBasicLatin}", between("\0", "\x7f")],
  ["\\p{IsMathematicalAlphanumericSymbols}", "𝐀𝐁"],
];
const ESCAPES: Atom[] = [
  ...SETS,
  ...SETS.map(([source, takes]): Atom => [source.replace(/\w/, (letter) => letter.toUpperCase()), except(takes)]),
  ...[..."-.^|[\\"].map((each): Atom => [`\\${each}`, each]),
  ["\\t", "\t"],
  ["\\n", "\n"],
  ["\\r", "\r"],
];
const literals = (all: string) => [...all].map((each): Atom => [each, each]);
const SPANS = ["ab", "az", "Aa", "1:", "é𝐀", "𝐀𝐁", "𝐁😀", " ~"].map(([from, to]): Atom => [
  `${from}-${to}`,
  between(from, to),
]);

const members = fc.constantFrom(...literals("ab1.$| é𝐀😀"), ...SPANS, ...ESCAPES);

function classes(depth: number): fc.Arbitrary<Atom> {
  const subtracted = depth === 0 ? fc.constant(null) : fc.option(classes(depth - 1), { freq: 2 });
  return fc
    .tuple(fc.boolean(), fc.array(members, { minLength: 1, maxLength: 3 }), subtracted)
    .map(([isNegated, parts, minus]) => {
      const listed = parts.map(([, takes]) => takes).join("");
      const source = `[${isNegated ? "^" : ""}${parts.map(([each]) => each).join("")}${minus ? `-${minus[0]}` : ""}]`;
      return [source, [...(isNegated ? except(listed) : listed)].filter((each) => !minus?.[1].includes(each)).join("")];
    });
}

const atoms = fc.oneof(
  fc.constantFrom<Atom>(...literals("ab1-^$ 𝐀😀"), [".", except("\n\r")]),
  fc.constantFrom(...ESCAPES),
  classes(2),
);
const takes = ([, taken]: Atom, character: string) => taken.includes(character);
const SHORT_FORMS = { "1,1": "", "0,1": "?", "0,": "*", "1,": "+" };

function written(each: Counted<Atom>): string {
  const range = `${each.min},${each.max === Infinity ? "" : each.max}`;
  const count = SHORT_FORMS[range] ?? `{${each.min === each.max ? each.min : range}}`;
  return (
    ("leaf" in each ? each.leaf[0] : `(${each.parts.map(written).join(each.kind === "choice" ? "|" : "")})`) + count
  );
}

/** Asserts our verdict on each of the inputs, and returns them. */
function compare(pattern: Counted<Atom>, inputs: string[][]) {
  const source = written(pattern);
  const type = `<xs:simpleType><xs:restriction base="xs:string"><xs:pattern value="${source}"/></xs:restriction></xs:simpleType>`;
  const schema = parseSchema(schemaOf(`<xs:element name="r">${type}</xs:element>`));
  return inputs.map((characters) => {
    const text = characters.join("");
    const isValid = matches(pattern, characters, takes);
    const errors = errorsIn(`<r>${text.replaceAll("\r", "&#13;")}</r>`, schema);
    expect([source, text, errors.map(({ code }) => code)]).toEqual([source, text, isValid ? [] : ["invalid-value"]]);
    return isValid;
  });
}

test("a class takes just the characters that its parts do", () =>
  assertWithOutcomes(classes(2), [true, false], (leaf) =>
    compare(
      { min: 1, max: 1, leaf },
      ALPHABET.map((each) => [each]),
    ),
  ));

test.each([
  ["classes and escapes", groupsOf(atoms, RANGES, 2), ALPHABET],
  [
    "nested counts and ambiguous alternatives",
    groupsOf(fc.constantFrom<Atom>(...literals("aa𝐀"), [".", "a𝐀"]), [...RANGES, [5, 6]]),
    [..."a𝐀"],
  ],
])("patterns agree with a plain matcher: %s", (_, patterns, alphabet) =>
  assertWithOutcomes(patterns, [true, false], (pattern, below) =>
    compare(
      pattern,
      times(8, () => nearMatch(pattern, alphabet, takes, below)),
    ),
  ),
);
