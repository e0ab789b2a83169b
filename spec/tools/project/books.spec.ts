import { readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { CORPUS, describeWithCorpus, folderWith } from "../../support/places";
import { xmlvet } from "../command";

const DTD = `<!ELEMENT book (title, chapter+)> <!ELEMENT chapter (title, para*)> <!ATTLIST chapter id ID #IMPLIED>
<!ELEMENT title (#PCDATA)> <!ELEMENT para (#PCDATA | xref)*> <!ELEMENT xref EMPTY> <!ATTLIST xref linkend IDREF #REQUIRED>`;

/** The same book in both ways. Line 3 of the second chapter is `line`. */
function booksWith(doctype: string, line: string, more = {}) {
  const chapters = (prolog: (id: string) => string) => ({
    "one.xml": `${prolog("one")}<chapter id="one">\n<title>&product;</title>\n<para><xref linkend="two"/></para></chapter>`,
    "two.xml": `${prolog("two")}<chapter id="two">\n<title>&product;</title>\n${line}\n</chapter>`,
  });
  const inFolder = (name: string, files: object) =>
    Object.entries(files).map(([file, text]) => [`${name}/${file}`, text]);
  const include = (name: string) => `<xi:include xmlns:xi="http://www.w3.org/2001/XInclude" href="parts/${name}.xml"/>`;
  const product = '<!ENTITY product "Owl">';
  return folderWith({
    "book.dtd": DTD,
    "entities/book.xml": `<!DOCTYPE book ${doctype} [${product}<!ENTITY one SYSTEM "parts/one.xml"><!ENTITY two SYSTEM "parts/two.xml">]>
      <book><title>Owls</title>&one;&two;</book>`,
    ...Object.fromEntries(
      inFolder(
        "entities/parts",
        chapters(() => ""),
      ),
    ),
    "xinclude/book.xml": `<!DOCTYPE book ${doctype}>\n<book><title>Owls</title>${include("one")}${include("two")}</book>`,
    ...Object.fromEntries(
      inFolder(
        "xinclude/parts",
        chapters(() => `<!DOCTYPE chapter ${doctype} [${product}]>`),
      ),
    ),
    ...more,
  });
}

const KINDS = ["entities", "xinclude"];
const GOOD = '<para><xref linkend="one"/></para>';
const FAULTY = '<para><xref linkend="oen"/></para>';
const lines = (cwd: string, args: string[], input?: string) =>
  xmlvet(cwd, ["--xinclude", "--format", "line", "-q", ...args], { input });

describeWithCorpus("a DocBook book", () => {
  const doctype =
    'PUBLIC "-//OASIS//DTD DocBook XML V4.5//EN" "http://www.oasis-open.org/docbook/xml/4.5/docbookx.dtd"';
  const catalog = ["--catalog", join(CORPUS, "catalog.xml")];

  test.each(KINDS)("with %s has a fault at the chapter's own line", (kind) => {
    expect(lines(join(booksWith(doctype, GOOD), kind), [...catalog, "book.xml"])).toEqual({
      status: 0,
      stdout: "",
      stderr: "",
    });
    const cwd = join(booksWith(doctype, FAULTY), kind);
    for (const args of [["book.xml"], ["--main", "book.xml", "parts"]])
      expect(lines(cwd, [...catalog, ...args]).stdout).toMatch(/^parts.two.xml:3:13: error: .*"oen".*\n$/);
  });
});

describe.each(KINDS)("--main, for %s", (kind) => {
  const bookWith = (line: string, more = {}) => join(booksWith(`SYSTEM "book.dtd"`, line, more), kind);
  const main = ["--dtd-folder", "..", "--main", "book.xml"];

  test("knows the book's entities and IDs, and leaves out the faults of other parts", () => {
    const cwd = bookWith(FAULTY);
    expect(lines(cwd, [...main, "parts/one.xml"])).toEqual({ status: 0, stdout: "", stderr: "" });
    expect(lines(cwd, [...main, "parts/two.xml"])).toMatchObject({
      status: 1,
      stdout: expect.stringMatching(/^parts.two.xml:3:/),
    });
  });

  test("shows a fault once, though the book is checked too", () => {
    const { stdout } = xmlvet(bookWith(FAULTY), ["--xinclude", ...main, "."]);
    expect(stdout.match(/dangling-idref/g)).toHaveLength(1);
    expect(stdout).toContain("would fix 1 of 1 fault\nChecked 3 documents: 1 valid, 2 invalid");
    for (const paths of [["."], ["parts", "book.xml"]])
      expect(lines(bookWith(FAULTY), [...main, ...paths]).stdout).toMatch(/^parts.two.xml:3:.*\n$/);
  });

  test("is advised where parts have failed on their own", () => {
    const { stdout } = xmlvet(bookWith(GOOD), ["--xinclude", "--dtd-folder", "..", "."]);
    expect(stdout).toMatch(/^Checked without .*: parts.one.xml and 1 more. Check parts with --main book.xml,/m);
    expect(xmlvet(bookWith(FAULTY), ["--xinclude", ...main, "."]).stdout).not.toContain("--main");
  });

  test("is advised where --fix has left a part that was not named", () => {
    const args = ["--xinclude", "--dtd-folder", "..", "book.xml"];
    const cwd = bookWith("<para>R & D</para>");
    expect(xmlvet(cwd, args).stdout).not.toContain("--main");
    expect(xmlvet(cwd, [...args, "--fix"]).stdout).toMatch(/Name parts.two.xml, with --main book.xml/);
  });

  test("passes no part while the DTD is missing or broken", () => {
    expect(lines(bookWith(GOOD), ["--main", "book.xml", "parts/one.xml"]).stdout).toContain("was not read");
    expect(lines(bookWith(GOOD, { "book.dtd": `${DTD}<!ELEMENT x>` }), [...main, "parts/one.xml"]).status).toBe(1);
  });

  test.each(["", "\n<!-- <chapter/> -->\n"])("fails a chapter that is just %j, if its book fails for that", (text) => {
    for (const one of ['<chapter><title/><para><xref linkend="two"/></para></chapter>', text]) {
      const cwd = bookWith(GOOD, { [`${kind}/parts/one.xml`]: one, [`${kind}/parts/two.xml`]: text });
      expect(lines(cwd, [...main, "parts/two.xml"]).status).toBe(1);
    }
  });

  test("takes text that is not saved yet", () => {
    const cwd = bookWith(GOOD);
    const input = readFileSync(join(cwd, "parts/two.xml"), "utf8").replace(GOOD, FAULTY);
    expect(lines(cwd, [...main, "--stdin-filename", "parts/two.xml"], input).stdout).toMatch(/^parts.two.xml:3:13:/);
  });

  test("fixes the part, by the book's DTD", () => {
    const cwd = bookWith("<Para>R & D</Para>");
    const before = readFileSync(join(cwd, "parts/two.xml"), "utf8");
    expect(lines(cwd, [...main, "--fix", "parts"]).status).toBe(0);
    expect(readFileSync(join(cwd, "parts/two.xml"), "utf8")).toBe(
      before.replaceAll("Para", "para").replace("R & D", "R &amp; D"),
    );
  });

  test("finds a part through a link, and refuses a file that is none", () => {
    const cwd = bookWith(FAULTY, { [`${kind}/other.xml`]: "<chapter/>" });
    symlinkSync("parts", join(cwd, "link"));
    expect(lines(cwd, [...main, "link/two.xml"]).status).toBe(1);
    expect(lines(cwd, [...main, "other.xml"])).toEqual({
      status: 2,
      stdout: "",
      stderr: "xmlvet: other.xml is not a part of book.xml\n",
    });
  });
});

test("--reindent makes no guess for a part, and keeps inclusions", () => {
  const top = booksWith('SYSTEM "../book.dtd"', GOOD, {
    "entities/parts/two.xml": "<chapter><title/><para><xref/><xref/></para></chapter>",
  });
  expect(xmlvet(join(top, "entities"), ["--reindent", "--main", "book.xml", "parts"]).stdout).toContain(
    "Reindented 0 documents",
  );
  xmlvet(join(top, "xinclude"), ["--reindent", "--xinclude", "book.xml"]);
  expect(readFileSync(join(top, "xinclude/book.xml"), "utf8")).toMatch(
    /\n {2}<xi:include.*one.xml"\/>\n {2}<xi:include/,
  );
});

test("--root holds for inclusions", () => {
  const text = (parse: string) =>
    `<a xmlns:xi="http://www.w3.org/2001/XInclude"><xi:include href="../secret.xml" parse="${parse}"/></a>`;
  const top = folderWith({ "secret.xml": "<SECRET", "in/xml.xml": text("xml"), "in/text.xml": text("text") });
  const { stdout } = xmlvet(top, ["--xinclude", "--root", "in", "in"]);
  expect(stdout.match(/outside the folders that may be read/g)).toHaveLength(2);
  expect(stdout).not.toContain("SECRET");
});
