import { check } from "xmlvet";
import { analyze } from "xmlvet/editor";

// A scanner that searched again for each missing closer would take minutes for these texts.
const OPENERS = ["<!--", "<![CDATA[", "<?a ", '<!ENTITY a "', '<a b="', "</a "];

test.each(OPENERS)("a fault before many lines of %j that are never closed is found", (opener) => {
  const input = `<r><b>c</d>${`${opener}\n`.repeat(100_000)}`;
  const [first] = check(input, { wellFormed: true, limits: { maxSyntaxErrors: 3 } });
  expect(first.code).toBe("mismatched-end-tag");
});

test.each(OPENERS.slice(0, 3))("each of many lines of %j ends with its line for completion", (opener) => {
  const input = `<r>${`${opener}\n`.repeat(100_000)}&`;
  const completions = analyze(input).complete(input.length);
  expect(completions.map(({ label }) => label)).toContain("amp");
});

test("the budget for looking ahead stays spent, however far into the text the next fault is", () => {
  // The branch of a template is looked for only while there is budget left.
  const lastMessageAfter = (faults: string): string | undefined => {
    const input = `<r>${faults}${" ".repeat(2_000_000)}<p>x</q><c>{% else %}<c>y</c></r>`;
    return check(input, { wellFormed: true, limits: { maxSyntaxErrors: Infinity } }).at(-1)?.message;
  };
  expect(lastMessageAfter("")).toContain("template");
  expect(lastMessageAfter("<a>{{ </b></a>".repeat(1000))).toContain("<c> has no end tag");
});
