import { encode } from "iconv-lite";
import { edit, parse, xml } from "xmlvet";
import { thrown } from "../../support/outcome";
import { type Change, editorFor } from "./edited";

const declared = (encoding: string) => `<?xml version="1.0" encoding="${encoding}"?>\r\n`;
const bytesOf = (input: string | Uint8Array, change: Change) => Buffer.from(editorFor(input, change).toBytes());

test.each([
  ["UTF-8", "utf8", "", "é𝒳"],
  ["UTF-8", "utf8", "\ufeff", "é𝒳"],
  ["UTF-16", "utf16le", "\ufeff", "é𝒳"],
  ["UTF-16", "utf16be", "\ufeff", "é𝒳"],
  ["UTF-16BE", "utf16be", "", "é𝒳"],
  ["ISO-8859-1", "latin1", "", "é\u0085"],
  ["windows-1252", "win1252", "", "é€"],
  ["Shift_JIS", "shiftjis", "", "表ｱ"],
  ["GB18030", "gb18030", "", "中𝒳"],
])("%s as %s keeps its encoding and its mark %j", (name, codec, mark, text) => {
  const source = (value: string) => `${mark}${declared(name)}<a>${text}<b x='${value}'/>${text}\r\n</a>`;
  const input = encode(source("old"), codec);
  const change: Change = (e, the) => e.setAttribute(the("b"), "x", text);
  expect(bytesOf(input, () => {})).toEqual(input);
  expect(bytesOf(input, change)).toEqual(encode(source(text), codec));
  expect(editorFor(input, change).toString()).toBe(source(text));
  expect(editorFor(input, change).edits[0].start).toBe(source("old").indexOf("old") - mark.length);
});

test("a character with two spellings keeps the one that it has", () => {
  const around = (name: string) =>
    Buffer.from(`${declared("Shift_JIS")}<a>\x81\xe0\x87\x90<${name}/>\x87\x90</a>`, "latin1");
  expect(new Set(parse(around("b")).documentElement.textContent).size).toBe(1);
  expect(bytesOf(around("b"), (e, the) => e.rename(the("b"), "c"))).toEqual(around("c"));
});

test("the bytes are a copy, which neither the input nor an earlier result can change", () => {
  const input = Buffer.from(`${declared("ISO-8859-1")}<a>\xe9</a>`, "latin1");
  const expected = Buffer.from(input);
  const editor = edit(parse(input));
  input.fill(0);
  editor.toBytes().fill(0);
  expect(Buffer.from(editor.toBytes())).toEqual(expected);
});

describe("a character that the encoding lacks", () => {
  const input = Buffer.from(`${declared("ISO-8859-1")}<a/>`);

  test("becomes a reference where XML allows one", () => {
    const change: Change = (e, the) => e.setAttribute(the("a"), "x", "é€").append(the("a"), ["𝒳", xml`<![CDATA[<€]]>`]);
    expect(bytesOf(input, change).toString("latin1")).toBe(
      `${declared("ISO-8859-1")}<a x="é&#x20AC;">&#x1D4B3;<![CDATA[<]]>&#x20AC;<![CDATA[]]></a>`,
    );
  });

  test.each<Change>([
    (e, the) => e.rename(the("a"), "名"),
    (e, the) => e.append(the("a"), xml`<b 名=""/>`),
    (e, the) => e.append(the("a"), xml`<!--€-->`),
    (e, the) => e.append(the("a"), xml`<?pi €?>`),
  ])("is an error at the call elsewhere (%#)", (change) => {
    expect(thrown(() => editorFor(input, change)).code).toBe("unencodable-character");
  });
});

describe("an extension of the encoding, which other parsers refuse", () => {
  const appended = (name: string, before: string, text: string) =>
    bytesOf(Buffer.from(`${declared(name)}<a>${before}</a>`, "latin1"), (e, the) => e.append(the("a"), text))
      .toString("latin1")
      .slice(`${declared(name)}<a>`.length, -"</a>".length);

  test.each([
    ["Shift_JIS", "①表", "&#x2460;\x95\x5c"],
    ["EUC-JP", "髙表", "&#x9AD9;\xc9\xbd"],
    ["GB2312", "國€中", "&#x570B;&#x20AC;\xd6\xd0"],
    ["GBK", "國€", "\x87\xf8&#x20AC;"],
    ["GB18030", "€", "\xa2\xe3"],
    ["Big5", "é中", "&#xE9;\xa4\xa4"],
    ["EUC-KR", "똠가", "&#xB620;\xb0\xa1"],
  ])("is not written in %s", (name, text, written) => expect(appended(name, "", text)).toBe(written));

  test("is written if the label asks for it, or the file has that character", () => {
    expect(appended("windows-31j", "", "①")).toBe("\x87\x40");
    expect(appended("Shift_JIS", "\x87\x40", "①")).toBe("\x87\x40\x87\x40");
  });
});

describe("a string", () => {
  test.each([
    ["<a>é</a>", "utf8"],
    ["\ufeff<a>é</a>", "utf8"],
    [`${declared("ISO-8859-1")}<a>é</a>`, "latin1"],
  ])("%j gives bytes in %s", (source, codec) => {
    expect(edit(parse(source)).toString()).toBe(source);
    expect(bytesOf(source, () => {})).toEqual(encode(source, codec));
  });

  test.each(["UTF-16", "UTF-16LE", "UTF-16BE", "utf8", "EUC-JP"])(
    "that declares %s gives bytes that read back",
    (name) => {
      const bytes = bytesOf(`${declared(name)}<a>名</a>`, (e, the) => e.append(the("a"), "𝒳"));
      expect(parse(bytes).documentElement.textContent).toBe("名𝒳");
    },
  );

  test.each([
    ["unencodable-character", "US-ASCII"],
    ["unsupported-encoding", "x-unheard-of"],
  ])("gives %s if it cannot be written in the %s that it declares", (code, name) => {
    const editor = editorFor(`${declared(name)}<a>é</a>`, (e, the) => e.rename(the("a"), "b"));
    expect(editor.toString()).toBe(`${declared(name)}<b>é</b>`);
    expect(thrown(() => editor.toBytes()).code).toBe(code);
  });
});
