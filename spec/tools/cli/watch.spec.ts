import { renameSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { start } from "../../support/command";
import { folderWith } from "../../support/places";
import { alias, element, hinted, include, xsd } from "../schemas";

const doc = (dtd: string, subset = "", content = "") => `<!DOCTYPE a SYSTEM "${dtd}" [${subset}]><a>${content}</a>`;
const catalog = (uri: string) =>
  `<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog"><system systemId="urn:c" uri="${uri}"/></catalog>`;

function watch(project: string) {
  const { child, output, ended } = start(project, ["--watch"]);
  /** As an editor does, so that no half-written file is seen. */
  const save = (name: string, text: string) => {
    writeFileSync(join(project, "saving"), text);
    renameSync(join(project, "saving"), join(project, name));
  };
  async function until(stream: "stdout" | "stderr", end: string) {
    while (!output[stream].includes(end) && child.exitCode === null) await setTimeout(20);
    const text = output[stream];
    output[stream] = "";
    return text;
  }
  async function round() {
    await until("stderr", "Watching");
    return JSON.parse(await until("stdout", "\n]\n"))
      .map(({ file, valid }) => `${file.slice(5, -4)}${valid ? "" : "!"}`)
      .join(" ");
  }
  return { child, ended, save, until, round };
}

test("--watch notices a change to any file of a schema", async () => {
  const schema = (types: string) => xsd(include(types) + element("n", "t"));
  const project = folderWith({
    "xmlvet.json": JSON.stringify({ format: "json", files: "docs", overrides: [{ files: "c*.xml", schema: "c.xsd" }] }),
    ...{ "c.xsd": schema("c-types.xsd"), "c-types.xsd": xsd(alias("t")) },
    ...{ "h.xsd": schema("h-types.xsd"), "h-types.xsd": xsd(alias("t")) },
    ...{ "docs/c1.xml": "<n>1</n>", "docs/c2.xml": "<n>2</n>" },
    ...{ "docs/h1.xml": hinted("../h.xsd"), "docs/h2.xml": hinted("../h.xsd", "2") },
  });
  const { child, ended, save, until, round } = watch(project);
  try {
    expect(await round()).toBe("c1 c2 h1 h2");
    save("h-types.xsd", xsd(alias("t", "xs:boolean")));
    expect(await round()).toBe("h1 h2!");
    save("c-types.xsd", xsd(alias("t", "xs:boolean")));
    expect(await round()).toBe("c1 c2!");
    save("c-types.xsd", xsd(alias("t", "nothing")));
    expect(await until("stderr", "nothing was checked")).toMatch(/^c-types\.xsd:2:/);
    save("c-types.xsd", xsd(alias("t")));
    expect(await round()).toBe("c1 c2 h1 h2!");
  } finally {
    child.kill();
    await ended;
  }
});

test("--watch checks again just what a change concerns", async () => {
  const config = {
    format: "json",
    catalog: "catalog.xml",
    xinclude: true,
    files: "docs",
    overrides: [{ files: "part*.xml", main: "docs/book.xml" }],
  };
  const project = folderWith({
    "xmlvet.json": JSON.stringify(config),
    "catalog.xml": catalog("other.dtd"),
    "a.dtd": '<!ENTITY % m SYSTEM "m.ent">%m;',
    "m.ent": "<!ELEMENT a ANY>",
    "other.dtd": "<!ELEMENT a ANY>",
    "docs/1.xml": doc("../a.dtd"),
    "docs/2.xml": doc("../a.dtd"),
    "docs/book.xml": doc(
      "urn:c",
      '<!ENTITY e SYSTEM "part1.xml">',
      '&e;<include xmlns="http://www.w3.org/2001/XInclude" href="part2.xml"/>',
    ),
    "docs/part1.xml": "<a/>",
    "docs/part2.xml": "<a/>",
  });
  const { child, ended, save, until, round } = watch(project);
  try {
    expect(await round()).toBe("1 2 book part1 part2");
    save("docs/2.xml", doc("../a.dtd", "", "<b/>"));
    expect(await round()).toBe("2!");
    save("m.ent", "<!ELEMENT a ANY><!ELEMENT b EMPTY>");
    expect(await round()).toBe("1 2");
    // The second had its DTD from the cache.
    save("m.ent", "<!ELEMENT a EMPTY>");
    expect(await round()).toBe("1 2!");
    save("docs/part1.xml", "<b/>");
    expect(await round()).toBe("book! part1! part2");
    save("docs/part2.xml", "<a>");
    expect(await round()).toBe("book! part1! part2!");
    save("docs/new.xml", doc("../later.dtd"));
    expect(await round()).toBe("new!");
    save("later.dtd", "<!ELEMENT a EMPTY>");
    expect(await round()).toBe("new");
    rmSync(join(project, "docs/2.xml"));
    expect(await until("stderr", "Watching")).toContain("Watching 5 documents, 3 with faults");
    save("catalog.xml", catalog("a.dtd"));
    expect(await round()).toBe("1 book! new part1! part2!");
    save("xmlvet.json", "{");
    expect(await until("stderr", "\n")).toContain("this is not JSON");
    save("xmlvet.json", JSON.stringify({ ...config, ignore: ["book.xml", "part*"] }));
    expect(await round()).toBe("1 new");
  } finally {
    child.kill();
    await ended;
  }
});
