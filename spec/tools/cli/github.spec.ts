import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { xmlvet } from "../../support/command";
import { folderWith } from "../../support/places";

const top = folderWith({
  "work/.git/HEAD": "",
  "work/docs/a.xml": '<!DOCTYPE a SYSTEM "../dtd/a.dtd"><a/>',
  "work/dtd/a.dtd": "<!ELEMENT a (b)><!ELEMENT a ANY>",
  "work/dtd/.git": "gitdir: a submodule",
});
symlinkSync(join(top, "work"), join(top, "link"));

function annotations(cwd: string, path: string, workspace: string) {
  const env = { GITHUB_WORKSPACE: workspace && join(top, workspace) };
  const { stdout } = xmlvet(join(top, cwd), ["--format", "github", path.replace("TOP", top)], { env });
  return stdout.match(/(?<=file=)[^,]*/g);
}

test.each([
  ["work", "./docs/a.xml", "work"],
  ["work", "TOP/work/docs/a.xml", "work"],
  ["work", "docs//../docs", "work/"],
  ["work/docs", "a.xml", "work"],
  [".", "work/docs/a.xml", "work"],
  ["work", "docs/a.xml", "link"],
  ["work", "TOP/link/docs/a.xml", "work"],
  ["work/docs", "a.xml", "."],
  ["work", "./docs/a.xml", ""],
])("from %s, %s goes by its path in the repository, with the workspace %j", (cwd, path, workspace) => {
  expect(annotations(cwd, path, workspace)).toEqual(["dtd/a.dtd", "docs/a.xml"]);
});

test("a file outside the workspace keeps its absolute path, so that it is not taken for another", () => {
  expect(annotations("work", "docs/a.xml", "work/docs")).toEqual([join(top, "work/dtd/a.dtd"), "a.xml"]);
});

test("a file's name stays text, in the properties and in the message", () => {
  const name = "%0A\r\n::error a=b,c::\x1b.xml";
  const { stdout } = xmlvet(folderWith({ [name]: "<a></b>" }), ["--format", "github", "."]);
  const [, file, message] = /^::error file=([^:,]*),[^:]*::(.*)\n$/.exec(stdout)!;
  expect(decodeURIComponent(file)).toBe(name.replace("\x1b", "\\u001B"));
  expect(decodeURIComponent(message).split("\n")).toEqual([
    expect.stringMatching(/^%0A\\u000D\\u000A::error a=b,c::\\u001B.xml:1:4: .* \[mismatched-end-tag\]$/),
    expect.stringMatching(/ at %0A.*:1:1$/),
  ]);
});

describe("text that a CI system would take for a command", () => {
  const markers = "##[error]a ##vso[task.complete] ##teamcity[message]";
  const name = " ::warning::##[error].xml";
  const folder = folderWith({ [name]: `<a>${markers} & </a>\n` });

  test.each(["pretty", "line", "json", "sarif", "junit"])("is escaped by --format %s", (format) => {
    const { stdout, stderr } = xmlvet(folder, ["--format", format, name]);
    expect(stdout).toContain("unescaped-ampersand");
    expect(stdout + stderr).not.toMatch(/##\w*\[|^\s*::/m);
  });

  test("is escaped on standard error", () => {
    expect(xmlvet(folder, ["##[missing].xml"]).stderr).toContain("##\\u005Bmissing].xml");
  });

  test("is the same text to a reader of JSON", () => {
    expect(JSON.parse(xmlvet(folder, ["--format", "json", name]).stdout)[0].file).toBe(name);
  });

  test("is kept in a diff", () => {
    expect(xmlvet(folder, ["--fix", "--diff", name]).stdout).toContain(`+<a>${markers} &amp; </a>\n`);
  });
});
