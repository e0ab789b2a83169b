const words = (text) => text.trim().split(/\s+/);

/** Values at and just past the edges of the built-in types. Each list holds values that look alike. */
const FAMILIES = [
  words(`0 -0 +0 1 -1 +1 01 2 16 17 100 101 127 128 129 180 -181 255 256 16384 16385 65535 65536 2147483647 2147483648
    -2147483649 4294967295 4294967296 9223372036854775807 9223372036854775808 18446744073709551615 18446744073709551616
    1. .5 . + - 0.0 -0.0 1.0 1.000000 0.00001 0.000001 1,5 1e3 1E-3 1e 1e+ INF +INF -INF NaN inf 0x1F ١٢ 1_000 50% 12pt
    123456789012345678 1234567890123456789 1234567890123.45678 1234567890123456789012345678901234567890`),
  words(`2024-02-29 2023-02-29 1900-02-29 2000-02-29 2026-04-31 2026-13-01 2026-00-10 2026-1-1 0000-01-01 -0001-01-01
    12026-01-01 02026-01-01 +2026-01-01 2026-01-01Z 2026-01-01z 2026-01-01+14:00 2026-01-01+14:01 2026-01-01-00:00
    31.01.2026 01/02/2026 20260101 2026-01 2026 2026-01-01T00:00:00 2026-01-01T24:00:00 2026-01-01T24:00:01
    2026-01-01T23:59:60 2026-01-01T12:00 2026-01-01T12:00:00. 2026-01-01T12:00:00.123456789012Z 2026-01-01t12:00:00
    2026-01-01T12:00:00+0100 12:00:00 24:00:00 P1D PT`),
  words("true false TRUE True yes no on off 1 0"),
  words(`a A é 𝒳 a:b xml:a :a a: a:b:c 1a -a _a a.b a·b EUR eur EU EURO en en-GB en_GB x-a abcdefghi en- #a ## % %4 %41
    http://example.org/a?b#c :// a[1] a|b a\\b FF FFF 00FF00 00ff00 #00FF00 0000000G QQ== QQ= QR== QUJD`),
  ["", " ", "\n", "a b", "1 2", "1, 2", "\u00a0", "\u0085", "\u2028", "\u009b1m", "\u202ea", "\t1\r", "{a}b"],
  [4, 5, 16, 17, 34, 35, 36, 70, 71, 140, 141, 500, 501].flatMap((length) => ["x".repeat(length), "𝒳".repeat(length)]),
];

/** Changes that keep most of a value. */
const TWEAKS = [
  (value) => value.toUpperCase(),
  (value) => value.toLowerCase(),
  (value) => [...value].slice(1).join(""),
  (value) => [...value].slice(0, -1).join(""),
  (value) => value + value,
  (value) => `${value} ${value}`,
  (value) => `${value}0`,
  (value) => `${value}.0`,
  (value) => `${value}Z`,
  (value) => `0${value}`,
  (value) => `-${value}`,
  (value) => `+${value}`,
  (value) => value.replace(".", ","),
  (value) => value.replace(/\d(?=\D*$)/, "9"),
];

/** An odd value to put in place of `old`. More often than not, it looks like `old`. */
function oddValue(old, pick) {
  const alike = [/^[-+]?[\d.]+$/, /^\d{4}-\d\d-/, /^(true|false|yes|no)$/, /^/].findIndex((form) => form.test(old));
  return pick(pick([FAMILIES[alike], FAMILIES[alike], pick(FAMILIES)]));
}

module.exports = { oddValue, TWEAKS };
