import { check, type CheckOptions, repair } from "xmlvet";
import { covered } from "../../support/outcome";
import { expectSoundFixes } from "./harness";

export const DECLARATIONS = `
<!ELEMENT doc (title?, (p | list | figure)*, sec*)>
<!ELEMENT sec (title, (p | list | figure)*, sec*)>
<!ATTLIST sec id ID #IMPLIED status (draft | published) #IMPLIED>
<!ELEMENT title (#PCDATA)>
<!ELEMENT p (#PCDATA | em | sub | br | ref)*>
<!ATTLIST p class CDATA #IMPLIED title CDATA #IMPLIED>
<!ELEMENT em (#PCDATA)>
<!ELEMENT sub (#PCDATA)>
<!ELEMENT br EMPTY>
<!ELEMENT ref EMPTY>
<!ATTLIST ref to IDREF #REQUIRED>
<!ELEMENT list (item+)>
<!ELEMENT item (p+)>
<!ELEMENT figure (title, graphic, caption?)>
<!ELEMENT graphic EMPTY>
<!ELEMENT caption (p)>
`;

export const inDoc = (content: string) => `<!DOCTYPE doc [${DECLARATIONS}]>\n<doc>${content}</doc>\n`;

/** Runs `check` and `repair` on an input with one fault. `by` is the mode of `repair` that makes it valid. */
export function oneFault(input: string, options?: CheckOptions) {
  const diagnostics = check(input, options);
  expect(diagnostics.map(({ message }) => message)).toHaveLength(1);
  expectSoundFixes(input, options);
  const [diagnostic] = diagnostics;
  const [safe, unsafe] = [false, true].map((isUnsafe) => repair(input, { ...options, unsafe: isUnsafe }));
  const by = safe.fixed.length > 0 ? "safe" : unsafe.fixed.length > 0 ? "unsafe" : "hand";
  expect(unsafe.remaining).toEqual(by === "hand" ? diagnostics : []);
  return { message: diagnostic.message, at: covered(input, diagnostic), by, output: unsafe.output };
}
