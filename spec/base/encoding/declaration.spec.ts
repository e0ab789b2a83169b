import { check, parse } from "xmlvet";
import { decodeFile, editFile } from "xmlvet/editor";
import { fatal } from "../../support/outcome";

const bytes = (latin1: string) => Buffer.from(latin1, "latin1");

test("any amount of white space may stand around the encoding declaration", () => {
  const space = " \n".repeat(1000);
  const input = bytes(`<?xml version="1.0"${space}encoding${space}=${space}'latin1'?><a>é</a>`);
  expect(parse(input).documentElement.textContent).toBe("é");
});

describe("an encoding declaration with no white space before it", () => {
  const unspaced = bytes('<?xml version="1.0"encoding="ISO-8859-2"?><a>\xb1</a>');

  test("declares nothing", () => {
    expect(fatal(unspaced).code).toBe("malformed-bytes");
  });

  test("is one fault for check, which reads the bytes as they were meant", () => {
    expect(check(unspaced, { wellFormed: true }).map(({ location }) => location.offset)).toEqual([19]);
    expect(decodeFile(unspaced)).toContain("<a>ą</a>");
  });

  test("keeps the encoding of a file that is being edited", () => {
    const spaced = bytes('<?xml version="1.0" encoding="ISO-8859-2"?><a>\xb1</a>');
    expect(Buffer.from(editFile(spaced, [{ start: 19, end: 20, text: "" }]).bytes)).toEqual(unspaced);
  });
});
