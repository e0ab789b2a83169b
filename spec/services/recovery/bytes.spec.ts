import { encode } from "iconv-lite";
import { check, repair } from "xmlvet";

const OPTIONS = { wellFormed: true, unsafe: true };
const declared = (name: string) => `<?xml version="1.0" encoding="${name}"?>\r\n`;
const hex = (bytes: Uint8Array) => Buffer.from(bytes).toString("hex");

test.each([
  ["UTF-8", "", "é𝒳"],
  ["UTF-8", "\ufeff", "é𝒳"],
  ["UTF-16LE", "\ufeff", "é𝒳"],
  ["UTF-16BE", "\ufeff", "é𝒳"],
  ["ISO-8859-1", "", "é"],
  ["windows-1251", "", "ж"],
  ["Shift_JIS", "", "日本語ｱ"],
  ["GB18030", "", "中𝒳"],
])("in %s, with the mark %j, every other byte stays", (name, mark, word) => {
  const bytesOf = (and: string) =>
    encode(`${mark}${declared(name.replace(/[LB]E$/, ""))}<a>${word}\r\n${and}\r${word} ${and}\n</a>`, name);
  expect(hex(repair(bytesOf("&"), OPTIONS).output)).toBe(hex(bytesOf("&amp;")));
});

test("of two ways to encode a character, each stays", () => {
  const bytesOf = (and: string) => Buffer.from(`${declared("Shift_JIS")}<a>\x87\x90 ${and} \x81\xe0</a>`, "latin1");
  expect(hex(repair(bytesOf("&"), OPTIONS).output)).toBe(hex(bytesOf("&amp;")));
});

test("a string keeps its byte order mark, which offsets do not count", () => {
  const input = "\ufeff<a>\r\n&</a>";
  expect(check(input)[0].fixes).toEqual([
    { title: 'write "&amp;"', safe: true, edits: [{ url: null, start: 5, end: 6, text: "&amp;" }] },
  ]);
  expect(repair(input).output).toBe("\ufeff<a>\r\n&amp;</a>");
});

test("one byte of another encoding among UTF-8 is written as UTF-8, but not by a safe fix", () => {
  const withByte = (and: string) => Buffer.concat([Buffer.from("<a>ü "), Buffer.from(`\xe9 ${and}</a>`, "latin1")]);
  expect(hex(repair(withByte("&"), { wellFormed: true }).output)).toBe(hex(withByte("&amp;")));
  expect(Buffer.from(repair(withByte("&"), OPTIONS).output).toString()).toBe("<a>ü é &amp;</a>");
});

test("a file that is all in another encoding is one fault, which a declaration mends", () => {
  const input = Buffer.from('<?xml version="1.0"?><a>\xe4 \xf6 \xfc</a>', "latin1");
  const { output, fixed, remaining } = repair(input, OPTIONS);
  expect([fixed.length, remaining.length]).toEqual([1, 0]);
  expect(Buffer.from(output).toString("latin1")).toBe('<?xml version="1.0" encoding="windows-1252"?><a>ä ö ü</a>');
});

test("a name that the encoding lacks is not written", () => {
  const text = `${declared("US-ASCII")}<!DOCTYPE a [<!ENTITY % d "<!ELEMENT caf&#233; EMPTY>">%d;<!ELEMENT a ANY>]><a><cafe/></a>`;
  const { output, remaining } = repair(Buffer.from(text), { unsafe: true });
  expect(Buffer.from(output).toString()).toBe(text);
  expect(remaining[0].message).toContain("did you mean <café>");
});
