/** A seeded source of choices (mulberry32). */
class Random {
  constructor(seed) {
    this.state = seed >>> 0;
  }

  below(count) {
    this.state = (this.state + 0x6d2b79f5) >>> 0;
    let bits = Math.imul(this.state ^ (this.state >>> 15), this.state | 1);
    bits ^= bits + Math.imul(bits ^ (bits >>> 7), bits | 61);
    return Math.floor((((bits ^ (bits >>> 14)) >>> 0) / 2 ** 32) * count);
  }

  /** Undefined for an empty list. */
  pick(list) {
    return list[this.below(list.length)];
  }

  /** The word with a letter dropped, doubled, replaced, in the other case, or swapped with the next. */
  misspell(word) {
    const at = this.pick([...word.matchAll(/[a-z]/gi)].filter(({ index }) => index > word.indexOf(":")))?.index;
    if (at === undefined) return word;
    const [before, letter, after] = [word.slice(0, at), word[at], word.slice(at + 1)];
    return this.pick([
      word.length > 2 && at > 0 ? before + after : word,
      before + letter + letter + after,
      before + this.pick("abcdefghijklmnopqrstuvwxyz") + after,
      before + (letter === letter.toLowerCase() ? letter.toUpperCase() : letter.toLowerCase()) + after,
      /^[a-z]/i.test(after) ? before + after[0] + letter + after.slice(1) : word,
    ]);
  }
}

module.exports = { Random };
