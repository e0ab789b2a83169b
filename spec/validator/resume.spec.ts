// Streams rely on this. No public call can stop the validator after every single row.
import { parse, validate } from "xmlvet";
import { toDiagnostics } from "../../lib/base/diagnostics/finding";
import { ALL_ROWS, Validation } from "../../lib/services/check/validate";
import { treeOf } from "../../lib/tree/nodes/document";
import { Validator } from "../../lib/validator/validator";

test("the validator can stop after any row, and go on", () => {
  const document = parse(`<!DOCTYPE r [<!ELEMENT r (a, b)+><!ELEMENT a EMPTY><!ELEMENT b (a)>
    <!ATTLIST a id ID #REQUIRED to IDREF #IMPLIED>]>
    <r><a to="later" x=""> </a><b>text</b><b><a id="later" to="none"/></b><c/><a id="later"/></r>`);
  const tree = treeOf(document);
  const expected = validate(document);
  expect(expected.length).toBeGreaterThan(7);
  for (let stop = 0; stop < tree.table.count; stop++) {
    const validation = new Validation(Validator, tree, {}, Infinity, null);
    validation.find(stop, () => []);
    expect(toDiagnostics(validation.find(ALL_ROWS, (validator) => validator.finish()))).toEqual(expected);
  }
});
