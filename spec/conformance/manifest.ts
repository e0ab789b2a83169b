import { existsSync, readFileSync } from "node:fs";
import { join, relative } from "node:path";
import { fileURLToPath } from "node:url";
import type { Element } from "xmlvet";
import { fileResolver, parseFile } from "xmlvet/node";

export interface Row {
  id: string;
  type: string;
  path: string;
  output: string | null;
  editions: (2 | 5)[];
  namespaces: boolean;
}

/** The XML 1.0 tests with one right outcome: from `manifest.json`, or else from the suite's own `xmlconf.xml`. */
export function rowsOf(suite: string): Row[] {
  const manifest = join(suite, "manifest.json");
  if (existsSync(manifest)) return JSON.parse(readFileSync(manifest, "utf8"));
  return parseFile(join(suite, "xmlconf.xml"), { resolver: fileResolver({ roots: [suite] }) })
    .getElementsByTagName("TEST")
    .filter((test) => test.getAttribute("TYPE") !== "error" && !test.getAttribute("RECOMMENDATION")?.endsWith("1.1"))
    .filter((test) => lists(test, "VERSION", "1.0"))
    .map((test) => ({
      id: test.getAttribute("ID")!,
      type: test.getAttribute("TYPE")!,
      path: pathIn(suite, test, "URI"),
      output: test.hasAttribute("OUTPUT") ? pathIn(suite, test, "OUTPUT") : null,
      editions: ([2, 5] as const).filter((edition) => lists(test, "EDITION", String(edition))),
      namespaces: test.getAttribute("NAMESPACE") !== "no",
    }));
}

/** A test that leaves the attribute out holds for every value. */
function lists(test: Element, attribute: string, value: string) {
  return test.getAttribute(attribute)?.split(" ").includes(value) ?? true;
}

function pathIn(suite: string, test: Element, attribute: string) {
  return relative(suite, fileURLToPath(new URL(test.getAttribute(attribute)!, test.location.url!)));
}
