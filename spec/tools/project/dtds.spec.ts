import { join } from "node:path";
import { asAdvised } from "../../support/command";
import { CORPUS, describeWithCorpus, folderWith } from "../../support/places";
import { xmlvet } from "../command";

const doc = (id: string, content = "") => `<!DOCTYPE a PUBLIC "-//A//EN" "${id}"><a>${content}</a>`;
const summary = (cwd: string, ...args: string[]) => xmlvet(cwd, args).stdout.trim().split("\n").at(-1);

describe("--dtd-folder", () => {
  const project = folderWith({
    "kit/1.0/a.dtd": "<!ELEMENT a EMPTY>",
    "kit/2.0/a.dtd": '<!ENTITY % m SYSTEM "../shared/m.ent">%m;<!ENTITY % n SYSTEM "http://example.org/n.ent">%n;',
    "kit/shared/m.ent": "<!ELEMENT a ANY>",
    "kit/elsewhere/n.ent": "<!ELEMENT b EMPTY>",
    "kit/only one.dtd": "<!ELEMENT a ANY>",
    "kit/secret.txt": "<SECRET/>",
    "docs/versioned.xml": doc("http://example.org/2.0/a.dtd", "<b/>"),
    "docs/windows.xml": doc("C:\\Users\\me\\only one.dtd"),
    "docs/encoded.xml": doc("https://example.org/only%20one.dtd?download"),
    "bare.xml": doc("a.dtd"),
    "general.xml": '<!DOCTYPE a SYSTEM "only one.dtd" [<!ENTITY e SYSTEM "secret.txt">]><a>&e;</a>',
  });

  test.each([[[]], [["--root", "docs"]]])("finds DTDs and modules by name, with %j", (flags) => {
    expect(summary(project, ...flags, "--dtd-folder", "kit", "docs")).toBe("Checked 3 documents: 3 valid");
  });

  test("says so if two could serve", () => {
    const { status, stdout } = xmlvet(project, ["--dtd-folder", "kit", "bare.xml"]);
    expect([status, stdout]).toEqual([1, expect.stringContaining("it could be kit/1.0/a.dtd or kit/2.0/a.dtd")]);
    expect(summary(project, "--dtd-folder", "kit/1.0", "--dtd-folder", "./kit/1.0", "bare.xml")).toBe(
      "Checked 1 document: 1 valid",
    );
  });

  test("has no general entities", () => {
    expect(xmlvet(project, ["--dtd-folder", "kit", "general.xml"]).stdout).toContain("[entity-not-read]");
  });
});

describeWithCorpus("with real DTDs", () => {
  test("--dtd-folder serves in place of the catalog", () => {
    expect(summary(CORPUS, "--dtd-folder", "dtd", "jats", "docbook/good/book.xml")).toBe(
      "Checked 20 documents: 20 valid",
    );
  });

  test("of two modules of one name, it takes the nearer to the DTD", () => {
    expect(summary(CORPUS, "--dtd-folder", "dtd", "web/*.xhtml")).toBe("Checked 1 document: 1 valid");
  });
});

describe("a DTD that is not found", () => {
  const many = (id: string, from = 0) =>
    Object.fromEntries([0, 1, 2, 3, 4].map((i) => [`my docs/${from + i}/a.xml`, doc(id)]));

  test("is shown once for each cause, with a count", () => {
    const project = folderWith({ ...many("http://example.org/a.dtd"), ...many("b.dtd", 5) });
    const { stdout } = xmlvet(project, ["my docs"]);
    expect(stdout.match(/\[dtd-not-read\]/g)).toHaveLength(2);
    expect(stdout).toContain("  in 5 documents: my docs/0/a.xml, my docs/1/a.xml, my docs/2/a.xml and 2 more\n");
    expect(stdout).not.toContain("shown above");
    expect(xmlvet(project, ["--format", "line", "my docs"]).stdout.trim().split("\n")).toHaveLength(10);
  });

  test("is shown once on several threads too", () => {
    const files = Object.assign({}, ...Array.from({ length: 40 }, (_, i) => many("b.dtd", 5 * i)));
    const { stdout } = xmlvet(folderWith(files), ["--jobs", "2", "my docs"]);
    expect(stdout.match(/\[dtd-not-read\]|in \d+ documents/g)).toEqual(["[dtd-not-read]", "in 200 documents"]);
  });

  test("comes with the command that mends it", () => {
    const project = folderWith({ ...many("a.dtd"), "it's here/a.dtd": "<!ELEMENT a EMPTY>" });
    const args = asAdvised(project, xmlvet(project, ["--warnings", "my docs"]).stdout);
    expect(args).toEqual(["--dtd-folder", "it's here", "--warnings", "my docs"]);
    expect(summary(project, ...args)).toBe("Checked 5 documents: 5 valid");
  });

  test("the command to fetch it chooses the same files, and no folder with a catalog of the user's", () => {
    const project = folderWith({ ...many("http://example.org/a.dtd"), "dtds/catalog.xml": "<catalog/>" });
    const { stdout } = xmlvet(project, ["--diff", "--ignore", "*.svg", "my docs", "--format", "line"]);
    const advice = xmlvet(project, ["--ignore", "*.svg", "--warnings", "my docs"]).stdout;
    expect([stdout, asAdvised(project, advice)]).toEqual([
      "",
      ["--fetch-dtds", "fetched-dtds", "--ignore", "*.svg", "my docs"],
    ]);
  });

  test("no text of a document gets into a command as code", () => {
    const advice = (id: string) => xmlvet(folderWith(), ["--format", "line", "-"], { input: doc(id) }).stdout;
    expect(advice("http://example.org/a?b&amp")).toContain(
      "run: xmlvet --fetch-dtds dtds 'http://example.org/a?b&amp' [dtd-not-read]\n",
    );
    expect(advice("http://example.org/$(x)'")).toContain("run: xmlvet --fetch-dtds dtds URL [dtd-not-read]\n");
  });
});

describe("--dtd-optional", () => {
  const project = folderWith({
    "plain.xml": "<a/>",
    "large.xml": `<a>${"<b/>".repeat(1_500_000)}</a>`,
    "valid.xml": "<!DOCTYPE a [<!ELEMENT a EMPTY>]><a/>",
    "faulty/broken.xml": "<a>",
    "faulty/missing.xml": doc("none.dtd"),
  });

  test("passes a file without a DOCTYPE, and counts it apart", () => {
    expect(xmlvet(project, ["--dtd-optional", "*.xml"])).toEqual({
      status: 0,
      stdout: "Checked 3 documents: 1 valid, 2 well formed without a DTD\n",
      stderr: "",
    });
    const results = JSON.parse(xmlvet(project, ["--dtd-optional", "--format", "json", "*.xml"]).stdout);
    expect(results).toMatchObject(Array(3).fill({ valid: true, diagnostics: [] }));
  });

  test("passes nothing else", () => {
    expect(summary(project, "--dtd-optional", "faulty")).toBe("Checked 2 documents: 1 invalid, 1 not well formed");
  });
});

test("a publisher holds submissions to its DTD", () => {
  const project = folderWith({
    "ours.dtd": '<!ENTITY % more "">\n<!ELEMENT a (#PCDATA %more;)*><!ELEMENT p EMPTY>',
    "in/good.xml": doc("theirs.dtd"),
    "in/root.xml": "<p/>",
    "in/subset.xml": '<!DOCTYPE a [<!ENTITY % more "| p">]><a><p/></a>',
  });
  expect(summary(project, "--dtd", "ours.dtd", "in")).toBe("Checked 3 documents: 3 valid");
  const { stdout } = xmlvet(project, ["--dtd", "ours.dtd", "--root-element", "a", "--no-internal-subset", "in"]);
  expect(stdout.match(/^in.*?:|\[[a-z-]+\]$/gm)).toEqual([
    `${join("in", "root.xml")}:`,
    "[wrong-root-element]",
    `${join("in", "subset.xml")}:`,
    "[internal-subset-not-allowed]",
  ]);
});
