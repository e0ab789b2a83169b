import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { validate } from "xmlvet";
import { fileCatalogResolver, parseFile } from "xmlvet/node";
import { isPublic } from "../../../lib/tools/fetch/addresses";
import { asAdvised } from "../../support/command";
import { FIXTURES, folderWith } from "../../support/places";
import { xmlvet, xmlvetAsync } from "../command";
import { A, check, doc, fetch, filesIn, GREEN, redirect, type Route, serve, typed, UNFINISHED, uses } from "./servers";

test("a project goes from nothing to green with two commands, and stays green with the server gone", async () => {
  const server = await serve({
    "/latest/a.dtd": redirect("/v2/dtd/a.dtd"),
    "/v2/dtd/a.dtd": uses("mod/b.mod", "../common/c.ent") + A,
    "/v2/dtd/mod/b.mod": redirect("/moved/b.mod"),
    "/moved/b.mod": uses("d.ent") + "<!ELEMENT b EMPTY>",
    "/moved/d.ent": '<!ENTITY legal SYSTEM "legal.ent">',
    "/moved/legal.ent": "<b/>",
    "/v2/common/c.ent": '<!ENTITY c "©">',
  });
  const project = folderWith({
    "docs/one.xml": doc(`${server.origin}/latest/a.dtd`, "&c;&legal;"),
    "docs/two.xml": doc(`${server.origin}/v2/dtd/a.dtd`, "<b/>"),
    "docs/deep/three.xml": doc(`${server.origin}/latest/a.dtd#x`),
  });
  const red = xmlvet(project, ["docs"]);
  expect([red.status, server.requests]).toEqual([1, []]);
  expect(asAdvised(project, red.stdout)).toEqual(["--fetch-dtds", "dtds", "docs"]);

  const fetched = await fetch(project);
  expect(fetched).toMatchObject({ status: 0, stderr: "" });
  expect(fetched.stdout).toContain(
    `Fetching ${server.origin}/latest/a.dtd\n  moved to ${server.origin}/v2/dtd/a.dtd\n`,
  );
  expect(fetched.stdout).toContain("Fetched 5 files");
  expect(server.requests.toSorted()).toEqual([...new Set(server.requests)].sort());

  const before = filesIn(project);
  server.requests.length = 0;
  expect((await fetch(project)).stdout).toContain("Fetched nothing");
  expect([server.requests, filesIn(project)]).toEqual([[], before]);

  server.close();
  const clone = folderWith();
  cpSync(project, clone, { recursive: true });
  rmSync(project, { recursive: true });
  expect(xmlvet(clone, asAdvised(clone, fetched.stdout))).toEqual(GREEN);
  expect(xmlvet(clone, ["--catalog", "dtds/catalog.xml", "--root", "docs", "docs"])).toEqual(GREEN);
  writeFileSync(join(clone, "xmlvet.json"), '{ "catalog": "dtds/catalog.xml" }');
  expect(xmlvet(clone, []).stdout).toBe("Checked 3 documents: 3 valid\n");
  // It is an ordinary catalog, whose modules lie where any reader looks for them.
  const resolver = fileCatalogResolver([join(clone, "dtds/catalog.xml")]);
  expect(validate(parseFile(join(clone, "docs/one.xml"), { resolver }))).toEqual([]);
});

test("a configuration may name the catalog before it is there", async () => {
  const { origin } = await serve({ "/a.dtd": A });
  const project = folderWith({ "xmlvet.json": '{ "catalog": "dtds/catalog.xml" }', "a.xml": doc(`${origin}/a.dtd`) });
  expect(xmlvet(project, []).stderr).toContain("xmlvet --fetch-dtds dtds");
  expect((await fetch(project, "--quiet")).stdout).toBe("");
  expect(xmlvet(project, [])).toEqual(GREEN);
});

test("a folder of format 1 still opens, and can be added to", async () => {
  const { origin } = await serve({ "/a.dtd": A });
  const project = folderWith({ "docs/a.xml": doc(`${origin}/a.dtd`) });
  expect(check(join(FIXTURES, "stored/fetched-1"))).toEqual(GREEN);
  cpSync(join(FIXTURES, "stored/fetched-1"), project, { recursive: true });
  expect((await fetch(project, "docs/a.xml")).status).toBe(0);
  expect(check(project).stdout).toBe("Checked 2 documents: 2 valid\n");
});

describe("a failed run says why, and leaves the old folder whole", () => {
  test.each<[string, Route | undefined, RegExp]>([
    ["404", undefined, /bad answered with HTTP 404/],
    ["a stall", () => undefined, /bad did not arrive within 1 s.*--fetch-timeout/],
    ["a stall in the body", (response) => response.write("<!--"), /did not arrive within 1 s/],
    [
      "a body that is cut off",
      (response) => response.writeHead(200, { "content-length": 99 }).write(A, () => response.destroy()),
      /could not be fetched/,
    ],
    [
      "an HTML page",
      typed("text/html", "<!DOCTYPE html><title>Log in</title>"),
      /bad answered with an HTML page, not a DTD/,
    ],
    ["one that is not labelled", '\ufeff<?xml version="1.0"?>\n<!-- x --><HTML>', /an HTML page/],
    ["a part of one", typed("text/html", "<h1>Gone</h1>"), /an HTML page/],
    ["an error document", "<Error><Code>NoSuchKey</Code></Error>", /answered with a document/],
    ["a loop of redirects", redirect("/bad"), /is a loop/],
    ["a redirect to a file", redirect("file:///a.dtd"), /redirects to file:\/\/\/a.dtd, which is no web address/],
    ["too much", "<!---->".repeat(200_000), /more than 1 MB.*--max-fetch-size/],
  ])("%s", async (_, bad, message) => {
    const { origin, requests } = await serve({ "/a.dtd": A, "/b.dtd": uses("fine", "bad"), "/fine": "", "/bad": bad! });
    const project = folderWith({ "docs/a.xml": doc(`${origin}/a.dtd`) });
    await fetch(project);
    for (const name of ["b", "c"]) writeFileSync(join(project, `docs/${name}.xml`), doc(`${origin}/b.dtd`));
    const before = filesIn(project);
    const { status, stderr } = await fetch(project, "--fetch-timeout", "1", "--max-fetch-size", "1", "docs");
    expect(stderr).toMatch(message);
    expect(stderr).toMatch(/^xmlvet: docs.b.xml: .*\nxmlvet: no DTD or schema was added to dtds.*\n$/);
    expect([status, filesIn(project)]).toEqual([2, { ...before, [UNFINISHED]: expect.any(String) }]);
    expect(requests.filter((url) => url === "/bad")).toHaveLength(1);
  });
});

test("an empty answer is no DTD", async () => {
  const { origin } = await serve({ "/a.dtd": "\n" });
  expect(await fetch(folderWith({ "docs/a.xml": doc(`${origin}/a.dtd`) }))).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("answered with an empty file, not a DTD"),
  });
});

test("a true DTD passes whatever its label, and keeps the encoding of its header", async () => {
  const { origin } = await serve({
    "/a.dtd": typed("text/html; charset=iso-8859-1", Buffer.from("<!ELEMENT a (é)><!ELEMENT é EMPTY>", "latin1")),
  });
  const project = folderWith({ "docs/a.xml": doc(`${origin}/a.dtd`, "<é/>") });
  expect((await fetch(project)).status).toBe(0);
  expect(check(project)).toEqual(GREEN);
});

describe("private hosts", () => {
  test.each(["127.0.0.1", "localhost", "2130706433", "[::ffff:127.0.0.1]"])("%s is not asked", async (host) => {
    const { port, requests } = await serve({ "/a.dtd": A });
    const project = folderWith({ "a.xml": doc(`http://${host}:${port}/a.dtd`) });
    const { status, stderr } = await xmlvetAsync(project, ["--fetch-dtds", "dtds", "a.xml"]);
    expect(stderr).toMatch(/a loopback or private address; if you trust it, add --allow-host/);
    expect([status, requests, existsSync(join(project, "dtds"))]).toEqual([2, [], false]);
  });

  test("one that is allowed cannot lead to another", async () => {
    const other = await serve({ "/a.dtd": A });
    const { origin, port } = await serve({
      "/r": redirect(`${other.origin}/a.dtd`),
      "/m": uses(`http://localhost:${other.port}/a.dtd`),
    });
    const project = folderWith({ "r.xml": doc(`${origin}/r`), "m.xml": doc(`${origin}/m`) });
    const { stderr } = await xmlvetAsync(project, ["--fetch-dtds", "dtds", "--allow-host", `127.0.0.1:${port}`, "."]);
    expect([stderr.match(/--allow-host/g), other.requests]).toEqual([["--allow-host", "--allow-host"], []]);
  });

  // These cannot be tried through the command, as a fault would send a request there.
  test("all kinds of special address are known", () => {
    const special = `0.0.0.0 10.1.2.3 100.64.0.1 169.254.1.1 172.31.255.255 192.168.0.1 224.0.0.1 255.255.255.255
      :: ::1 ::ffff:a00:1 fc00::1 fe80::1 ff02::1 64:ff9b::7f00:1 2002:7f00:1:: 2001::1`.split(/\s+/);
    expect(special.filter(isPublic)).toEqual([]);
    expect(["172.32.0.1", "11.0.0.1", "2600::1", "64:ff9b::b00:1"].every(isPublic)).toBe(true);
  });
});

describe("local files", () => {
  test("none gets into a URL, and later none is read", async () => {
    const project = folderWith({ "secret.txt": "SECRET", "docs/own.ent": "SECRET" });
    const routes: Record<string, Route> = { "/leak-": "" };
    const { origin, requests } = await serve(routes);
    routes["/a.dtd"] = `${A}<!ENTITY % file SYSTEM "file://${project}/secret.txt">
      <!ENTITY % both "<!ENTITY &#37; send SYSTEM '${origin}/leak-%file;%own;'>">%both;%send;`;
    writeFileSync(join(project, "docs/a.xml"), doc(`${origin}/a.dtd`, "", '<!ENTITY % own SYSTEM "own.ent">'));
    expect((await fetch(project)).status).toBe(0);
    expect(requests).toEqual(["/a.dtd", "/leak-"]);
    const { status, stdout } = check(project);
    expect([status, stdout]).toEqual([
      1,
      expect.stringContaining("a fetched DTD reads only what was fetched into dtds"),
    ]);
  });

  test("nor does an entity of the document's own", async () => {
    const routes: Record<string, Route> = {};
    const { origin, requests } = await serve(routes);
    routes["/a.dtd"] = `${A}<!ENTITY % both "<!ENTITY &#37; send SYSTEM '${origin}/leak-%key;'>">%both;%send;`;
    const project = folderWith({ "docs/a.xml": doc(`${origin}/a.dtd`, "", '<!ENTITY % key "SECRET">') });
    expect([(await fetch(project)).status, requests]).toEqual([0, ["/a.dtd"]]);
  });

  test("a fetched DTD reads only its own folder, by whatever way it is named", async () => {
    const { origin, host } = await serve({ "/a.dtd": `${A}<!ENTITY e SYSTEM "../../secret.txt">` });
    const project = folderWith({ "secret.txt": "<SECRET/>", "docs/a.xml": doc(`${origin}/a.dtd`) });
    await fetch(project);
    writeFileSync(join(project, "docs/a.xml"), doc(`${origin}/a.dtd`, "&e;"));
    for (const flags of [
      ["--catalog", "dtds/catalog.xml"],
      ["--dtd", `dtds/${host}/a.dtd`],
      ["--dtd-folder", "dtds"],
    ]) {
      const { stdout } = xmlvet(project, [...flags, "docs"]);
      expect(stdout).toContain("[entity-not-read]");
      expect(stdout).not.toContain("SECRET");
    }
  });

  test("what a local module names is fetched by its URL, as the message says", async () => {
    const { origin } = await serve({ "/a.dtd": uses("m.ent"), "/m.ent": A });
    const project = folderWith({ "docs/a.xml": doc("../own.ent"), "own.ent": uses(`${origin}/a.dtd`) });
    const args = asAdvised(project, xmlvet(project, ["docs"]).stdout);
    expect(args).toEqual(["--fetch-dtds", "dtds", `${origin}/a.dtd`]);
    expect((await fetch(project, args[2])).status).toBe(0);
    expect(check(project)).toEqual(GREEN);
  });

  test("all the modules of a local DTD come with the one command of the message", async () => {
    const { origin } = await serve({ "/a.mod": A, "/b.mod": "<!ELEMENT b EMPTY>" });
    const own = uses(`${origin}/a.mod`, `${origin}/b.mod`);
    const project = folderWith({ "docs/a.xml": doc("../-own.dtd", "<b/>"), "-own.dtd": own });
    const args = asAdvised(project, xmlvet(project, ["docs"]).stdout);
    expect((await fetch(project, ...args.slice(2))).status).toBe(0);
    expect(check(project)).toEqual(GREEN);
  });

  test("what the user's own catalog supplies is not fetched", async () => {
    const { origin, requests } = await serve({});
    const own = `<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog"><system systemId="${origin}/a.dtd" uri="a.dtd"/></catalog>`;
    const project = folderWith({ "docs/a.xml": doc(`${origin}/a.dtd`), "own.xml": own, "a.dtd": A });
    expect([(await fetch(project, "--catalog", "own.xml", "docs")).status, requests]).toEqual([0, []]);
  });
});

describe("writing", () => {
  test("no path of a module leads out of the folder, or onto another file", async () => {
    const modules = {
      "../../../../up.ent": "/up.ent",
      "%2e%2e/%2e%2e/%2e%2e/dots.ent": "/dots.ent",
      "..%2f..%2f..%2fslash.ent": "/d/..%2f..%2f..%2fslash.ent",
      "..%5c..%5c..%5cback.ent": "/d/..%5c..%5c..%5cback.ent",
      "../../catalog.xml": "/catalog.xml",
      ".git/config": "/d/.git/config",
      "xmlvet.json": "/d/xmlvet.json",
      "m.ent": "/d/m.ent",
      "M.ENT": "/d/M.ENT",
      "m.ent?v=2": "/d/m.ent?v=2",
      "m.ent/in.ent": "/d/m.ent/in.ent",
      "sub/": "/d/sub/",
      "nul.ent": "/d/nul.ent",
      [`${"x".repeat(400)}.ent`]: `/d/${"x".repeat(400)}.ent`,
    };
    const routes = Object.fromEntries(Object.values(modules).map((path, i) => [path, `<!ENTITY e${i} "">`]));
    const { origin, host } = await serve({ ...routes, "/d/a.dtd": uses(...Object.keys(modules)) + A });
    const references = Object.keys(modules).map((_, i) => `&e${i};`);
    const top = folderWith({ "in/project/docs/a.xml": doc(`${origin}/d/a.dtd`, references.join("")) });
    const project = join(top, "in/project");
    expect(await fetch(project)).toMatchObject({ status: 0, stderr: "" });

    const written = Object.keys(filesIn(top)).filter((path) => !/(docs.a|dtds.catalog)\.xml$/.test(path));
    expect(new Set(written.map((path) => path.toLowerCase())).size).toBe(references.length + 1);
    for (const path of written)
      expect(path).toMatch(new RegExp(`^in/project/dtds/${host}(/(?!nul)\\w[\\w.~+-]*)+\\.(dtd|ent)$`, "i"));
    expect(check(project)).toEqual(GREEN);
  });

  test("a link or a file of the user's in the folder is left alone", async () => {
    const { origin, host } = await serve({ "/a.dtd": uses("sub/m.ent"), "/sub/m.ent": A });
    const project = folderWith({ "docs/a.xml": doc(`${origin}/a.dtd`), [`dtds/${host}/a.dtd`]: "mine" });
    mkdirSync(join(project, "outside"));
    symlinkSync("../../outside", join(project, "dtds", host, "sub"));
    await fetch(project);
    expect([readdirSync(join(project, "outside")), readFileSync(join(project, "dtds", host, "a.dtd"), "utf8")]).toEqual(
      [[], "mine"],
    );
    expect(check(project)).toEqual(GREEN);
  });

  test.each<[string, (text: string) => string, RegExp]>([
    ["another's", () => "<catalog/>", /was not made by --fetch-dtds/],
    [
      "one that was changed by hand",
      (text) => text.replace("</catalog>", '<nextCatalog catalog="x"/>$&'),
      /changed by hand/,
    ],
    ["one of a later format", (text) => text.replace('" version="1"', '" version="2"'), /a later xmlvet/],
  ])("a catalog is not written over: %s", async (_, change, message) => {
    const { origin } = await serve({ "/a.dtd": A });
    const project = folderWith({ "docs/a.xml": doc(`${origin}/a.dtd`) });
    await fetch(project);
    const path = join(project, "dtds/catalog.xml");
    writeFileSync(path, change(readFileSync(path, "utf8")));
    const before = filesIn(project);
    expect(await fetch(project)).toMatchObject({ status: 2, stderr: expect.stringMatching(message) });
    expect(filesIn(project)).toEqual(before);
  });

  test("files without their catalog, as a run that was killed leaves them, are taken over", async () => {
    const { origin } = await serve({ "/a.dtd": A });
    const project = folderWith({ "docs/a.xml": doc(`${origin}/a.dtd`) });
    await fetch(project);
    const before = filesIn(project);
    rmSync(join(project, "dtds/catalog.xml"));
    await fetch(project);
    expect(filesIn(project)).toEqual(before);
  });

  test("a later run adds to it, and brings back what was deleted, after git has changed its line ends", async () => {
    const { origin, host, requests } = await serve({ "/a.dtd": uses("m.ent"), "/m.ent": A, "/b.dtd": A });
    const project = folderWith({ "docs/a.xml": doc(`${origin}/a.dtd`), "docs/b.xml": doc(`${origin}/b.dtd`) });
    await fetch(project, "docs/a.xml");
    const path = join(project, "dtds/catalog.xml");
    writeFileSync(path, readFileSync(path, "utf8").replaceAll("\n", "\r\n"));
    rmSync(join(project, "dtds", host, "m.ent"));
    await fetch(project);
    expect(requests).toEqual(["/a.dtd", "/m.ent", "/m.ent", "/b.dtd"]);
    expect(check(project)).toEqual(GREEN);
  });
});
