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
