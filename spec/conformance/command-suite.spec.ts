import { join } from "node:path";
import { xmlvet } from "../support/command";
import { sample } from "../support/exhaustive";
import { describeWithSuite, XMLCONF } from "../support/places";
import { rowsOf } from "./manifest";

// Beyond what the library does, the command checks namespaces and `xml:id`, and restricts which files are read.
describeWithSuite("the W3C conformance suite through the command", () => {
  test.each(sample([5, 2] as const, 2))("the valid documents of edition %i pass", (edition) => {
    const paths = rowsOf(XMLCONF)
      .filter(({ type, editions }) => type === "valid" && editions.includes(edition))
      .map(({ path }) => path);
    const { stdout } = xmlvet(XMLCONF, ["--edition", String(edition), "--format", "json", "."]);
    const passed = new Set(JSON.parse(stdout).flatMap(({ file, valid }) => (valid ? [join(file)] : [])));
    expect(paths.length).toBeGreaterThan(400);
    expect(paths.filter((path) => !passed.has(join(path)))).toEqual([]);
  });
});
