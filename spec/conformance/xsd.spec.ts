import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { readDoc } from "../support/markdown";
import { describeWithSchemas, describeWithXsdSuite, SCHEMAS, XSDTESTS } from "../support/places";

/** The rows that we pass. When a change passes more, raise the count here and in docs/conformance.md. */
const PASSED = { others: 14_044, nist: 2950 };
const ROWS = { others: 14_087, nist: 2950 };

function verdicts<Row>(mode: string, folder: string): Row[] {
  const script = join(__dirname, "xsd-verdicts.js");
  return JSON.parse(execFileSync(process.execPath, [script, mode, folder], { encoding: "utf8", maxBuffer: 2 ** 26 }));
}

/** The cells of the first table under a heading of docs/conformance.md, without its head. */
function tableUnder(heading: string) {
  const [, section] = readDoc("docs/conformance.md").split(`# ${heading}\n`);
  const lines = /(^\|.*\n)+/m.exec(section)![0].trim().split("\n");
  return lines.slice(2).map((line) => line.slice(2, -2).split(" | "));
}

const numberIn = (cell: string) => Number(cell.replaceAll(",", ""));

test("the documented kinds of failure add up to the rows that we fail", () => {
  const total = tableUnder("Rows that xmlvet fails").reduce((sum, [count]) => sum + numberIn(count), 0);
  expect(total).toBe(ROWS.others - PASSED.others + ROWS.nist - PASSED.nist);
});

describeWithXsdSuite("the W3C XML Schema suite", () => {
  let rows: { id: string; wrongIn: string[] }[];
  beforeAll(() => {
    rows = verdicts("suite", XSDTESTS);
  });

  function passedBy(validator: string) {
    const passed = rows.filter(({ wrongIn }) => !wrongIn.includes(validator));
    const nist = passed.filter(({ id }) => /^nist/i.test(id)).length;
    return { others: passed.length - nist, nist };
  }

  test("we pass the committed number of rows", () => {
    const failed = rows.filter(({ wrongIn }) => wrongIn.includes("xmlvet")).map(({ id }) => id);
    if (failed.length !== ROWS.others - PASSED.others) process.stderr.write(`Failed rows:\n${failed.join("\n")}\n`);
    expect(rows).toHaveLength(ROWS.others + ROWS.nist);
    expect(passedBy("xmlvet")).toEqual(PASSED);
  });

  test("the documented counts are true", () => {
    const [others, nist] = tableUnder("The W3C XML Schema suite").map((cells) => cells.slice(1).map(numberIn));
    const columns = [ROWS, ...["xmlvet", "jdk", "libxml2"].map(passedBy)];
    expect(others.map((count, i) => ({ others: count, nist: nist[i] }))).toEqual(columns);
  });
});

describeWithSchemas("real schemas", () => {
  test("all 165 documents get the JDK's verdict", () => {
    const rows = verdicts<{ expected: string; verdict: string }>("real", SCHEMAS);
    expect(rows).toHaveLength(165);
    expect(rows.filter(({ expected, verdict }) => verdict !== expected)).toEqual([]);
  });
});
