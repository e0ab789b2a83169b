const { check, repair } = require("../../dist");
const { isValid, treeOf } = require("./plant");

/** The rows of a US and of a British keyboard, without and with Shift. */
const ROWS = ["1234567890-=", "qwertyuiop[]", "asdfghjkl;'", "zxcvbnm,./"];
const SHIFTED = [
  ["!@#$%^&*()_+", "QWERTYUIOP{}", 'ASDFGHJKL:"', "ZXCVBNM<>?"],
  ['!"£$%^&*()_+', "QWERTYUIOP{}", "ASDFGHJKL:@", "ZXCVBNM<>?"],
];
const ANY_KEY = [...ROWS, ...SHIFTED[0], " "].join("");

/** The characters on the keys around a character's key, and on its own key with Shift reversed. */
function neighboursOf(character) {
  return SHIFTED.flatMap((shifted) =>
    [
      [ROWS, shifted],
      [shifted, ROWS],
    ].flatMap(([own, other]) => {
      const row = own.findIndex((keys) => keys.includes(character));
      if (row < 0) return [];
      const at = own[row].indexOf(character);
      const [above = "", below = ""] = [own[row - 1], own[row + 1]];
      return [own[row][at - 1], own[row][at + 1], above[at], above[at + 1], below[at - 1], below[at], other[row][at]];
    }),
  ).filter((key) => key !== undefined);
}

/** Each slip returns the replacement for a character and the character after it. */
const SLIPS = {
  dropped: (_, next) => next,
  doubled: (character, next) => character + character + next,
  swapped: (character, next) => next + character,
  "mistyped as a neighbouring key": (character, next, random) =>
    (random.pick(neighboursOf(character)) ?? character) + next,
  "mistyped as any key": (_, next, random) => random.pick(ANY_KEY) + next,
};

/** The document with a slip of that kind at some character of some tag, such that it no longer passes. */
function slipOf(kind, { sites: { text, elements }, options }, random) {
  for (;;) {
    const { start, contentStart, contentEnd, end } = random.pick(elements);
    const [from, to] = contentEnd === null || random.below(2) === 0 ? [start, contentStart] : [contentEnd, end];
    const at = from + random.below(to - from);
    const input = text.slice(0, at) + SLIPS[kind](text[at], text.charAt(at + 1), random) + text.slice(at + 2);
    if (!isValid(input, options)) return { input, at };
  }
}

/** Scores `check` and `repair` on a slip. */
function scoreSlip({ sites: { text }, options }, { input }) {
  const errorsIn = (diagnostics) => diagnostics.filter(({ severity }) => severity !== "warning");
  const isOriginal = ({ output }) => output === text || treeOf(output, options) === treeOf(text, options);
  const safe = repair(input, options);
  const passes = errorsIn(safe.remaining).length === 0;
  const isMended = passes && isOriginal(safe);
  return {
    isFound: errorsIn(check(input, options)).length === 1,
    isMended,
    isWrong: passes && !isMended,
    staysBroken: !passes && safe.fixed.length > 0,
    isBack: isMended || (!passes && isOriginal(repair(input, { ...options, unsafe: true }))),
  };
}

module.exports = { scoreSlip, slipOf, SLIPS };
