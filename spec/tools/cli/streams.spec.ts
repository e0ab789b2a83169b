import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync, statSync, truncateSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { gzipSync } from "node:zlib";
import { check } from "xmlvet";
import { HEAD, records, TAIL } from "../../support/bibliography";
import { BIN, run, xmlvet } from "../../support/command";
import { folderWith } from "../../support/places";

const BODY = records(18_000).join("");
const VALID = HEAD + BODY + TAIL;
const FAULTY_START =
  HEAD.replace("]>", "<!ATTLIST year to IDREF #IMPLIED>]>") +
  BODY.replace("<year>", '<year to="x">')
    .replace("</year>", "</year><page/>")
    .replace(/(?<=<ee)>/, ' access="Open">');
const FAULTY = `${FAULTY_START}<article/>${TAIL}`;
const packed = gzipSync(FAULTY);
const cwd = folderWith({
  "valid.xml": VALID,
  "valid.xml.gz": gzipSync(VALID),
  "faulty.xml": FAULTY,
  "faulty.xml.gz": packed,
  "short.svgz": gzipSync("<svg/>"),
  "plain.xml.gz": "<r/>",
  "cut.xml.gz": packed.subarray(0, -4),
  "damaged.xml.gz": Buffer.concat([packed.subarray(0, -8), Buffer.alloc(8)]),
  "bomb.xml.gz": gzipSync(`<r>${" ".repeat(70e6)}</r>`),
  "comment.xml": `<r><!--${"x".repeat(51e6)}--></r>`,
  "huge.xml": "<r>R&D",
});
const codesIn = (output: string) => output.match(/(?<=^\S+: error: .* \[)[a-z-]+(?=\]$)/gm);
const IN_ORDER = [
  "dangling-idref",
  "element-not-declared",
  "attribute-value-not-allowed",
  "attribute-missing",
  "element-incomplete",
];

test("a large file, a gzip file and standard input are checked as the library checks their text", () => {
  expect(xmlvet(cwd, ["valid.xml", "valid.xml.gz", "-"], { input: VALID })).toEqual({
    status: 0,
    stdout: "Checked 3 documents: 3 valid\n",
    stderr: "",
  });
  for (const file of ["faulty.xml", "faulty.xml.gz", "-"]) {
    const { status, stdout } = xmlvet(cwd, ["--format", "json", file], { input: file === "-" ? FAULTY : "" });
    const diagnostics = check(FAULTY, { url: pathToFileURL(join(cwd, file)) });
    expect(diagnostics.map(({ code }) => code)).toEqual(IN_ORDER);
    expect([status, JSON.parse(stdout)]).toEqual([1, [{ file, valid: false, validated: true, diagnostics }]]);
  }
});

test("threads read streams too", () => {
  const files = [...Array<string>(31).fill("short.svgz"), "faulty.xml.gz", "valid.xml.gz", "faulty.xml"];
  const args = ["--format", "line", ...files];
  expect(xmlvet(cwd, ["--jobs", "2", ...args])).toEqual(xmlvet(cwd, ["--jobs", "1", ...args]));
});

test("the pretty format has dangling references last, but not with --max-errors", () => {
  const { status, stdout } = xmlvet(cwd, ["faulty.xml"]);
  expect([status, codesIn(stdout)]).toEqual([1, [...IN_ORDER.slice(1), "dangling-idref"]]);
  expect(stdout).toMatch(/--fix would fix 1 of 5 faults\nChecked 1 document: 1 invalid\n$/);
  expect(codesIn(xmlvet(cwd, ["--max-errors", "2", "faulty.xml"]).stdout)).toEqual(IN_ORDER.slice(0, 2));
  expect(xmlvet(cwd, ["faulty.xml.gz"]).stdout).not.toContain("--fix");
});

test("it prints a diagnostic before the input has ended, and stops once nobody reads", async () => {
  const child = spawn(process.execPath, [BIN, "-"], { cwd, env: process.env });
  child.stdin.on("error", () => undefined).write(FAULTY_START);
  expect(String(await once(child.stdout, "data"))).toContain("<page> is not declared");
  child.stdout.destroy();
  child.stdin.write(`<page/>${BODY}`);
  expect(await once(child, "exit")).toEqual([1, null]);
});

test("a terminal shows progress in bytes", () => {
  const asTerminal = `const fs = require("node:fs");
    const { fstatSync } = fs;
    fs.fstatSync = (descriptor) => (descriptor === 2 ? { isCharacterDevice: () => true } : fstatSync(descriptor));
    process.stderr.isTTY = true;
    let now = 0;
    Date.now = () => (now += 1000);`;
  const preload = join(folderWith({ "terminal.js": asTerminal }), "terminal.js");
  const { stderr } = run(process.execPath, ["--require", preload, BIN, "valid.xml"], { cwd });
  expect(stderr).toContain(`\r\x1b[K2.1 MB of ${(statSync(join(cwd, "valid.xml")).size / 1e6).toFixed(1)} MB`);
  expect(stderr.endsWith("\r\x1b[K")).toBe(true);
});

test("a file is unpacked only if both its name and its bytes say so", () => {
  expect(xmlvet(cwd, ["--well-formed", "short.svgz", "plain.xml.gz"]).status).toBe(0);
  expect(xmlvet(cwd, ["-"], { input: packed }).stdout).toContain("compressed with gzip");
});

test.each([
  ["cut.xml.gz", "cut off"],
  ["damaged.xml.gz", "damaged: incorrect data check"],
])("%s is not taken for a document, though its faults so far are shown", (file, problem) => {
  const { status, stdout, stderr } = xmlvet(cwd, [file]);
  expect([status, stderr]).toEqual([2, `xmlvet: ${file} cannot be read (its gzip data is ${problem})\n`]);
  expect(codesIn(stdout)).toEqual(IN_ORDER.slice(1, 3));
});

test("a gzip bomb is refused, with the flag that lets it through", () => {
  const { status, stdout } = xmlvet(cwd, ["--well-formed", "bomb.xml.gz"]);
  expect([status, stdout]).toEqual([
    1,
    expect.stringMatching(/raise --max-gzip-ratio, which is now 500 \[limit-exceeded\]/),
  ]);
  expect(xmlvet(cwd, ["--well-formed", "--max-gzip-ratio", "2000", "bomb.xml.gz"]).status).toBe(0);
});

test("a file that is not packed may have a longer comment than a stream of the library", () => {
  expect(xmlvet(cwd, ["--well-formed", "comment.xml"]).status).toBe(0);
  expect(xmlvet(cwd, ["--max-buffer-length", "1000000", "comment.xml"]).stdout).toContain("(--max-buffer-length)");
});

test.each([
  ["--fix", "huge.xml", "is too large for --fix"],
  ["--reindent", "huge.xml", "is too large for --reindent"],
  ["--fix", "faulty.xml.gz", "is compressed, which --fix does not take"],
  ["--diff", "faulty.xml.gz", "is compressed, which --diff does not take"],
])("%s on %s says that it %s, and writes nothing", (flag, file, problem) => {
  truncateSync(join(cwd, "huge.xml"), 600e6);
  const before = statSync(join(cwd, file));
  const { status, stderr } = xmlvet(cwd, [flag, file]);
  expect([status, stderr]).toEqual([2, expect.stringMatching(`^xmlvet: ${file} ${problem}.*Nothing was written\n`)]);
  expect(statSync(join(cwd, file))).toMatchObject({ ino: before.ino, mtimeMs: before.mtimeMs });
  expect(readFileSync(join(cwd, "faulty.xml.gz")).equals(packed)).toBe(true);
});
