import { renameSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { start } from "../../support/command";
import { folderWith } from "../../support/places";

const doc = (dtd: string, subset = "", content = "") => `<!DOCTYPE a SYSTEM "${dtd}" [${subset}]><a>${content}</a>`;
const catalog = (uri: string) =>
  `<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog"><system systemId="urn:c" uri="${uri}"/></catalog>`;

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
