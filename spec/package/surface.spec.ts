import { join } from "node:path";
import { run } from "../support/command";
import { readDoc } from "../support/markdown";

test("the API reports are up to date", () => {
  expect(run(process.execPath, [join(__dirname, "api-report.mjs")])).toMatchObject({ status: 0, stderr: "" });
});

test.each(["xmlvet", "node", "editor", "xsd"])(
  "each export of %s has a doc comment, and each function is in the manual",
  (entry) => {
    const report = readDoc(`spec/package/${entry}.api.md`);
    expect(report.match(/^\/\/ @public \(undocumented\)\n.*/gm)).toBeNull();
    for (const name of report.match(/(?<=^export (function|class) )\w+/gm)!)
      expect(readDoc("docs/api.md")).toContain(name);
  },
);
