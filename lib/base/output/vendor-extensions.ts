import { standardName } from "../encoding/codec";

// Our decoders, like those of browsers, read East Asian encodings with the extensions that Windows gave them. Other
// parsers refuse those sequences, or read other characters from them, so new text must avoid them.

/** How the sequences start, in hexadecimal, on which iconv-lite, Python and glibc do not all agree. */
const EXTENSIONS: Readonly<Partial<Record<string, RegExp>>> = {
  shift_jis: /^(80|816[01]|817c|819[12]|81ca|87|e[d-f]|f)/,
  "euc-jp": /^(a1(c[12]|dd|f[12])|a2cc|ad|f[5-9a-f])/,
  gb2312: /^([89]|a0|..([4-9]|a0)|a1a[4a]|a2(a|e[34])|a6(d[9a-f]|[ef])|a8(b[b-f]|c[0-4])|a[a-f]|f[89a-f])/,
  gbk: /^(80|a2e3|a8b[cf]|a9(8[9a-f]|9[0-5])|fe)/,
  gb18030: /^(80|a3a0|a6(d[9a-f]|e[cd]|f3)|a8bc|fe)/,
  big5: /^([89]|a0|a1(4[5e]|c2|e3|f[23])|a24[12467]|a3[c-f]|c6[a-f]|c[78]|f9(d[6-9a-f]|[ef])|f[a-f])/,
  "euc-kr": /^([89]|a0|..([4-9]|a0)|a4d4)/,
};

/** Labels that ask for the extensions. */
const EXTENDED_LABEL = /31j|932|949|950|hkscs/i;
const PRIVATE_USE = /^[\ue000-\uf8ff]/;

/** Whether `sequence`, which we read as `character`, may mean something else to other parsers. */
export type ExtensionTest = (sequence: Uint8Array, character: string) => boolean;

/** Returns null for an encoding that has no extensions. */
export function extensionTestFor(label: string): ExtensionTest | null {
  const standard = standardName(label) ?? "";
  const pattern = EXTENSIONS[standard === "gbk" && !/gbk/i.test(label) ? "gb2312" : standard];
  if (pattern === undefined) return null;
  const starts = EXTENDED_LABEL.test(label) ? /^80/ : pattern;
  return (sequence, character) =>
    PRIVATE_USE.test(character) || starts.test(Array.from(sequence, (byte) => byte.toString(16)).join(""));
}
