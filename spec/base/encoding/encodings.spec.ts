import iconv from "iconv-lite";
import { mapResolver, parse } from "xmlvet";
import { fatal } from "../../support/outcome";

const declared = (encoding: string, text: string) => `<?xml version="1.0" encoding="${encoding}"?>\n<a>${text}</a>`;
const textOf = (...args: Parameters<typeof parse>) => parse(...args).documentElement.textContent;
const bytes = (latin1: string) => Buffer.from(latin1, "latin1");

test.each([
  ["UTF-8", "é𝄞\ufffd"],
  ["ISO-8859-1", "é\x80\x9f"],
  ["latin1", "ÿ"],
  ["US-ASCII", "plain"],
  ["ISO-8859-2", "Příliš"],
  ["iso-8859-15", "5 €"],
  ["Windows-1252", "“5 €”"],
  ["windows-1251", "привет"],
  ["KOI8-R", "привет"],
  ["Shift_JIS", "日本語"],
  ["EUC-JP", "日本語"],
  ["GB18030", "中文𝄞\ufffd"],
  ["Big5", "繁體"],
  ["EUC-KR", "한국어"],
])("reads %s", (encoding, text) => {
  expect(textOf(iconv.encode(declared(encoding, text), encoding))).toBe(text);
});

test.each([
  ["x-cp1252", "\x80", "€"],
  ["866", "\x80", "А"],
  ["dos-874", "\xa1", "ก"],
  ["x-unicode20utf8", "\xc3\xa9", "é"],
  ["macintosh", "\xdb\xf0", "€\uf8ff"],
  ["chinese", "\x84\x31\xa4\x37", "\ufffd"],
  ["csisolatin5", "\x80", "\x80"],
])("reads the label %s of the Encoding standard", (encoding, given, text) => {
  expect(textOf(bytes(`<a>${given}</a>`), { encoding })).toBe(text);
});

test.each(["UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE"])("finds the byte order of an entity in %s", (name) => {
  const resolver = () => ({ content: iconv.encode("text", name, { addBOM: false }), encoding: name.slice(0, -2) });
  expect(textOf('<!DOCTYPE a [<!ENTITY e SYSTEM "e">]><a>&e;</a>', { resolver })).toBe("text");
});

test("a label of UTF-16 cannot be declared in single bytes, and a year does not make hex an encoding", () => {
  expect(fatal(bytes(declared("unicodeFFFE", ""))).code).toBe("encoding-mismatch");
  expect(fatal(bytes("<a/>"), { encoding: "hex:2000" }).code).toBe("unsupported-encoding");
});

test("reads ISO-2022-JP", () => {
  expect(textOf(bytes(declared("ISO-2022-JP", "\x1b$BF|K\\\x1b(B")))).toBe("日本");
});

describe.each([
  ["UTF-16LE", ["UTF-16", "utf-16le", "ISO-10646-UCS-2"]],
  ["UTF-16BE", ["UTF-16", "UTF-16BE"]],
  ["UTF-32LE", ["UTF-32", "ISO-10646-UCS-4"]],
  ["UTF-32BE", ["UTF-32", "UTF-32BE"]],
])("%s", (encoding, names) => {
  const text = "é𝄞\ufffd";
  test.each(names)("is read when it is declared as %s, with and without a byte order mark", (name) => {
    for (const addBOM of [true, false])
      expect(textOf(iconv.encode(declared(name, text), encoding, { addBOM }))).toBe(text);
  });

  test("needs a byte order mark or a declaration", () => {
    expect(textOf(iconv.encode("<a>é</a>", encoding, { addBOM: true }))).toBe("é");
    expect(fatal(iconv.encode("<a/>", encoding, { addBOM: false })).code).toBe("encoding-mismatch");
  });

  test("cannot end within a character", () => {
    expect(fatal(iconv.encode("<a/>\n", encoding, { addBOM: true }).subarray(0, -1)).code).toBe("malformed-bytes");
  });
});

test.each(["hex", "base64", "cesu8", "utf-7", "binary", "x-unheard-of"])("%s is no encoding", (name) => {
  expect(fatal(bytes(declared(name, "")))).toMatchObject({
    code: "unsupported-encoding",
    message: expect.stringContaining(name),
  });
});

test("EBCDIC is named", () => {
  expect(fatal(Uint8Array.of(0x4c, 0x6f, 0xa7, 0x94, 0x93)).message).toContain('"EBCDIC"');
});

test("a declaration cannot contradict a byte order mark", () => {
  expect(fatal(Buffer.from(`\ufeff${declared("iso-8859-1", "")}`)).code).toBe("encoding-mismatch");
});

test.each([
  ["UTF-8", "\xe9"],
  ["UTF-8", "\xc0\xaf"],
  ["UTF-8", "\xed\xa0\x80"],
  ["US-ASCII", "\xe9"],
  ["windows-1252", "\x81"],
  ["x-cp1253", "\xaa"],
  ["dos-874", "\xdb"],
  ["x-euc-jp", "\x80"],
  ["chinese", "\xfe\x39\xfe\x39"],
  ["Shift_JIS", "\x82<"],
  ["GB18030", "\x81<"],
])("a malformed byte in %s is located", (encoding, bad) => {
  expect(fatal(bytes(declared(encoding, `${"x\n".repeat(9000)}ab${bad}`)))).toMatchObject({
    code: "malformed-bytes",
    location: { line: 9002, column: 3 },
  });
});

test("the encoding option wins over the declaration, and a byte order mark over the option", () => {
  expect(textOf(bytes(declared("UTF-8", "é")), { encoding: "iso-8859-1" })).toBe("é");
  expect(textOf(Buffer.from("\ufeff<a>é</a>"), { encoding: "iso-8859-1" })).toBe("é");
});

test("a string is already decoded", () => {
  expect(textOf(`\ufeff${declared("x-unheard-of", "é")}`)).toBe("é");
  expect(fatal(declared("no name", "")).code).toBe("invalid-xml-declaration");
});

test("each entity has its own encoding", () => {
  const resolver = mapResolver({
    one: bytes('<?xml encoding="ISO-8859-1"?>é'),
    two: iconv.encode("ü", "utf-16le", { addBOM: true }),
    three: Buffer.from("ß"),
  });
  const dtd = ["one", "two", "three"].map((name) => `<!ENTITY ${name} SYSTEM "${name}">`).join("");
  expect(textOf(bytes(`<!DOCTYPE a [${dtd}]><a>&one;&two;&three;</a>`), { resolver, encoding: "KOI8-R" })).toBe("éüß");
});

test.each([
  ["a blank line before the declaration", bytes(`\n${declared("UTF-8", "")}`), /very first thing.*blank lines/],
  ["windows-1252 declared as UTF-8", bytes(declared("UTF-8", "\x93")), /not valid UTF-8.*encoding="windows-1252"/],
  [
    "UTF-16 declared as UTF-8",
    iconv.encode(declared("UTF-8", ""), "utf-16"),
    /is in UTF-16LE; declare encoding="UTF-16"/,
  ],
  ["an empty file", bytes(""), /is empty; a document needs a root element/],
])("%s gets its cause and its fix", (_, input, message) => {
  expect(fatal(input).message).toMatch(message);
});

describe.each([10, 5000])("UTF-8 after %i characters", (length) => {
  const before = "x".repeat(length);
  const around = (bytes: Iterable<number>) =>
    new Uint8Array([0, ...Buffer.from(`<a>${before}`), ...bytes, ...Buffer.from("</a>"), 0]).subarray(1, -1);

  test.each(["", "é", "\u07ff\u0800", "\ufeff", "\ud7ff\ue000\ufffd", "\u{10000}\u{10ffff}"])("keeps %j", (text) => {
    expect(parse(around(Buffer.from(text))).documentElement.textContent).toBe(before + text);
  });

  test.each(["80", "c0af", "c3", "e080af", "eda080edb080", "f0808080", "f4908080", "ff"])("refuses %s", (hex) => {
    expect(fatal(around(Buffer.from(hex, "hex")))).toMatchObject({
      code: "malformed-bytes",
      location: { offset: 3 + length },
    });
  });

  test("drops one byte order mark, and no second", () => {
    const text = `\ufeff<a>é${before}</a>`;
    expect(parse(Buffer.from(text)).documentElement.location.offset).toBe(0);
    expect(fatal(Buffer.from(`\ufeff${text}`)).code).toBe("content-outside-root");
  });
});
