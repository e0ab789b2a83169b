import { cpSync, existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { asAdvised, start } from "../../support/command";
import { describeWithSchemas, FIXTURES, folderWith, SCHEMAS } from "../../support/places";
import { xmlvet, xmlvetAsync } from "../command";
import { alias, catalog, element, hinted, include, NUMBER, outcomes, parent, xsd, XSI } from "../schemas";
import { check, fetch, filesIn, GREEN, redirect, type Route, serve, typed, UNFINISHED } from "./servers";

const POM = "http://maven.apache.org/POM/4.0.0";
const ANY = '<xs:any namespace="##other" minOccurs="0" maxOccurs="unbounded"/>';
const imports = (namespace: string, location?: string) =>
  `<xs:import namespace="${namespace}"${location ? ` schemaLocation="${location}"` : ""}/>`;
/** `<n>` holds a `<b>` of the namespace urn:b, which `B` declares. */
const usesB = (location?: string) =>
  xsd(imports("urn:b", location) + parent("n", '<xs:element ref="b:b" xmlns:b="urn:b"/>'));
const B = xsd(element("b"), "urn:b");
const A_B = '<b xmlns="urn:b">1</b>';
const verdicts = (project: string, ...args: string[]) =>
  Object.values(outcomes(project, ["--catalog", "dtds/catalog.xml", ...args]));

test("a Maven project goes from nothing to validated with two commands", async () => {
  const modules = parent("modules", '<xs:element name="module" type="xs:string" maxOccurs="unbounded"/>');
  const server = await serve({
    "/maven-v4_0_0.xsd": redirect("/xsd/maven-4.0.0.xsd"),
    "/xsd/maven-4.0.0.xsd": xsd(
      parent("project", `${element("artifactId", "xs:NCName")}<xs:element ref="modules" minOccurs="0"/>`) + modules,
      POM,
    ),
  });
  const pom = (path: string, content: string) =>
    `<project xmlns="${POM}" ${XSI}\n  xsi:schemaLocation="${POM} ${server.origin}${path}">${content}</project>`;
  const project = folderWith({
    "pom.xml": pom("/xsd/maven-4.0.0.xsd", "<artifactId>all</artifactId><modules><module>core</module></modules>"),
    "core/pom.xml": pom("/xsd/maven-4.0.0.xsd", "<artifactId>core</artifactId>"),
    "old/pom.xml": pom("/maven-v4_0_0.xsd", "<artifactId>old</artifactId>"),
    "core/src/logback.xml": "<configuration/>",
  });
  const advised = asAdvised(project, xmlvet(project, []).stdout);
  expect([advised.slice(0, 2), server.requests]).toEqual([["--fetch-dtds", "dtds"], []]);

  const fetched = await xmlvetAsync(project, ["--allow-host", "127.0.0.1", ...advised]);
  expect(fetched).toMatchObject({ status: 0, stdout: expect.stringContaining("Fetched 1 file "), stderr: "" });
  expect(server.requests).toEqual(["/xsd/maven-4.0.0.xsd", "/maven-v4_0_0.xsd"]);
  server.close();
  const next = asAdvised(project, fetched.stdout);
  expect(outcomes(project, next)).toEqual({
    "pom.xml": "valid",
    "core/pom.xml": "valid",
    "old/pom.xml": "valid",
    "core/src/logback.xml": "unchecked",
  });
  writeFileSync(join(project, "core/pom.xml"), pom("/xsd/maven-4.0.0.xsd", "<artifactId>a b</artifactId>"));
  expect(outcomes(project, next)["core/pom.xml"]).toBe("invalid-value");
});

describeWithSchemas("real schemas", () => {
  test("Maven's own project files are validated after one download", async () => {
    const maven = join(SCHEMAS, "maven");
    const { origin, requests } = await serve({
      "/xsd/maven-4.0.0.xsd": readFileSync(join(maven, "schema/maven-4.0.0.xsd")),
    });
    const poms = readdirSync(join(maven, "docs")).map((name, index) => [
      `docs/${index}/pom.xml`,
      readFileSync(join(maven, "docs", name), "utf8").replace(/https?:\/\/maven\.apache\.org(?=\/xsd\/)/g, origin),
    ]);
    const project = folderWith(Object.fromEntries(poms));
    expect([(await fetch(project)).status, requests.length]).toEqual([0, 1]);
    expect(verdicts(project, "docs")).toEqual(poms.map(() => "valid"));
  });
});

test("every kind of hint and link is followed, from where a redirect ends, and each file once", async () => {
  const routes: Record<string, Route> = {
    "/latest": redirect("/v2/main/a"),
    "/v2/main/a": xsd(
      include("parts/t.xsd") +
        '<xs:redefine schemaLocation="r.xsd"/>' +
        imports("urn:b", "../common/b.xsd") +
        parent("a", element("t", "t") + element("r", "r") + ANY),
      "urn:a",
    ),
    "/v2/main/parts/t.xsd": redirect("/moved/t.xsd"),
    "/moved/t.xsd": xsd(include("u.xsd?v=1") + alias("t", "u")),
    "/moved/u.xsd?v=1": xsd(include("t.xsd") + alias("u")),
    "/v2/main/r.xsd": xsd(alias("r"), "urn:a"),
    "/v2/common/b.xsd": xsd(imports("urn:a", "/latest") + element("b"), "urn:b"),
    "/inner.xsd": xsd(element("c"), "urn:c"),
    "/model.xsd": NUMBER,
  };
  const { origin, host, requests } = await serve(routes);
  const inner = `<c xmlns="urn:c" xsi:schemaLocation="urn:c ${origin}/inner.xsd">1</c>`;
  const project = folderWith({
    "docs/a.xml": `<a xmlns="urn:a" ${XSI} xsi:schemaLocation="urn:a ${origin}/latest"><t>1</t><r>1</r>${A_B}${inner}</a>`,
    "docs/model.xml": `<?xml-model href="${origin}/model.xsd"?><?xml-model href="${origin}/a.rng"?><n>1</n>`,
  });
  expect(await fetch(project)).toMatchObject({ status: 0, stderr: "" });
  expect(requests.toSorted()).toEqual(Object.keys(routes).sort());
  expect(verdicts(project, "docs")).toEqual(["valid", "valid schema-not-applied"]);
  expect(verdicts(project, "--root", "docs", "docs/a.xml")).toEqual(["valid"]);
  expect(readdirSync(join(project, "dtds", host, "v2/main")).sort()).toEqual(["a.xsd", "parts", "r.xsd"]);

  requests.length = 0;
  rmSync(join(project, "dtds", host, "v2/main/r.xsd"));
  await fetch(
    project,
    ...asAdvised(project, xmlvet(project, ["--catalog", "dtds/catalog.xml", "docs/a.xml"]).stdout).slice(2),
  );
  expect([requests, verdicts(project, "docs/a.xml")]).toEqual([["/v2/main/r.xsd"], ["valid"]]);
});

test("another spelling of an address is another download, as the advice says", async () => {
  const [one, other] = [await serve({ "/n.xsd": NUMBER }), await serve({ "/n.xsd": xsd(element("n", "xs:date")) })];
  const project = folderWith({ "docs/a.xml": hinted(`${one.origin}/n.xsd`) });
  await fetch(project);
  writeFileSync(join(project, "docs/b.xml"), hinted(`${other.origin}/n.xsd`, "2026-01-01"));
  expect(check(project).stdout).toContain("to add it, run: xmlvet --fetch-dtds dtds ");
  await fetch(project);
  expect(check(project)).toEqual(GREEN);
});

test.each<[string, object, string[]]>([
  ["a hint", { "docs/a.xml": hinted("../own.xsd", A_B) }, ["docs"]],
  ["--schema", {}, ["--schema", "own.xsd", "docs"]],
  ["the configuration", { "xmlvet.json": '{ "schema": "own.xsd" }' }, ["docs"]],
  ["an override", { "xmlvet.json": '{ "overrides": [{ "files": "a.xml", "schema": "own.xsd" }] }' }, ["docs"]],
  ["its name", {}, ["own.xsd"]],
])("the remote imports of a local schema that is given by %s are fetched", async (_, files, args) => {
  const { origin } = await serve({ "/b.xsd": B });
  const project = folderWith({
    "own.xsd": xsd(include("part.xsd")),
    "part.xsd": usesB(`${origin}/b.xsd`),
    "docs/a.xml": `<n>${A_B}</n>`,
    ...files,
  });
  const { stdout, stderr } = xmlvet(project, args);
  expect(asAdvised(project, stdout + stderr)).toEqual(["--fetch-dtds", "dtds", ...args]);
  expect((await fetch(project, ...args)).status).toBe(0);
  expect(verdicts(project, ...args)).toEqual(["valid"]);
});

test("an auxiliary file's schema is fetched by its URL, as the message says", async () => {
  const { origin, requests } = await serve({ "/n.xsd": usesB("b.xsd"), "/b.xsd": B });
  const project = folderWith({ "docs/a.xlf": hinted(`${origin}/n.xsd`, A_B) });
  expect([(await fetch(project)).status, requests]).toEqual([0, []]);
  await fetch(project, ...asAdvised(project, check(project).stdout).slice(2));
  expect(verdicts(project, "docs")).toEqual(["valid"]);
});

test("nothing is requested that a check would not read", async () => {
  const routes: Record<string, Route> = { "/a.dtd": "<!ELEMENT n ANY>", "/e.dtd": '<!ENTITY e "1">', "/e.xsd": NUMBER };
  const { origin, requests } = await serve(routes);
  const xml = imports("http://www.w3.org/XML/1998/namespace");
  routes["/n.xsd"] = `<!DOCTYPE xs:schema SYSTEM "XMLSchema.dtd">${xsd(xml + imports(`${origin}/ns`) + element("n"))}`;
  routes["/local-entities.xsd"] = NUMBER;
  const unused = hinted(`${origin}/unused.xsd`);
  const project = folderWith({
    "docs/imports.xml": hinted(`${origin}/n.xsd`),
    "docs/remote-dtd.xml": `<!DOCTYPE n SYSTEM "${origin}/a.dtd">${unused}`,
    "docs/local-dtd.xml": `<!DOCTYPE n SYSTEM "../a.dtd">${unused}`,
    "docs/remote-entities.xml": `<!DOCTYPE n SYSTEM "${origin}/e.dtd">${hinted(`${origin}/e.xsd`, "&e;")}`,
    "docs/local-entities.xml": `<!DOCTYPE n SYSTEM "../e.dtd">${hinted(`${origin}/local-entities.xsd`, "&e;")}`,
    "docs/chosen.xml": unused,
    "docs/mapped.xml": hinted(`${origin}/mapped.xsd`),
    "docs/by-namespace.xml": `<b xmlns="urn:b" ${XSI} xsi:schemaLocation="urn:b ${origin}/unused.xsd">1</b>`,
    "a.dtd": routes["/a.dtd"] as string,
    "e.dtd": routes["/e.dtd"] as string,
    "n.xsd": NUMBER,
    "b.xsd": B,
    "own.xml": catalog(`<uri name="${origin}/mapped.xsd" uri="n.xsd"/><uri name="urn:b" uri="b.xsd"/>`),
    "xmlvet.json": '{ "catalog": "own.xml", "overrides": [{ "files": "chosen.xml", "schema": "n.xsd" }] }',
  });
  expect(await fetch(project)).toMatchObject({ status: 0, stderr: "" });
  expect(requests.toSorted()).toEqual(Object.keys(routes).sort());
  const all = outcomes(project, ["--catalog", "dtds/catalog.xml", "docs"]);
  for (const name of ["remote-entities", "local-entities", "chosen", "mapped", "by-namespace"])
    expect(all[`docs/${name}.xml`]).toBe("valid");
  expect(all["docs/imports.xml"]).toMatch(/^valid/);
});

test("the built-in xml namespace is not requested from the W3C", async () => {
  const proxy = await serve({});
  const xml = imports("http://www.w3.org/XML/1998/namespace", "http://www.w3.org/2001/xml.xsd");
  const project = folderWith({ "n.xsd": xsd(xml + element("n")), "a.xml": hinted("n.xsd") });
  const args = ["--fetch-dtds", "dtds", "--allow-host", "www.w3.org", "a.xml"];
  const { status } = await start(project, args, { http_proxy: proxy.origin, https_proxy: proxy.origin }).ended;
  expect([status, proxy.requests]).toEqual([0, []]);
});

test.each([undefined, "gone.xsd"])("a catalog supplies a namespace that is imported from %s", async (location) => {
  const { origin } = await serve({ "/n.xsd": usesB(location) });
  const project = folderWith({
    "docs/a.xml": hinted(`${origin}/n.xsd`, A_B),
    "b.xsd": B,
    "own.xml": catalog('<uri name="urn:b" uri="b.xsd"/>'),
  });
  expect(await fetch(project, "--catalog", "own.xml", "docs")).toMatchObject({ status: 0, stderr: "" });
  expect(verdicts(project, "--catalog", "own.xml", "docs")).toEqual(["valid"]);
});

test.each<[string, Route | undefined, RegExp]>([
  ["404", undefined, /b.xsd answered with HTTP 404/],
  ["an HTML page", typed("text/html", "<h1>Moved</h1>"), /b.xsd answered with an HTML page, not a schema/],
  ["an error document", "<Error><Code>NoSuchKey</Code></Error>", /answered with a document, not a schema/],
  ["nothing", "", /answered with an empty file, not a schema/],
  ["too much", B + "<!---->".repeat(200_000), /--max-fetch-size/],
  [
    "a private host",
    (response) => redirect(`http://localhost:${response.socket!.localPort}/c`)(response),
    /--allow-host/,
  ],
])("a schema whose import is %s stays out, until a later run finishes it", async (_, bad, message) => {
  const routes = { "/n.xsd": usesB("b.xsd"), "/b.xsd": bad!, "/other.xsd": xsd(element("c"), "urn:c") };
  const { origin, host } = await serve(routes);
  const second = `<n xsi:schemaLocation="urn:c ${origin}/other.xsd"`;
  const project = folderWith({ "docs/a.xml": hinted(`${origin}/n.xsd`, A_B).replace("<n", second) });
  const { status, stderr } = await fetch(project, "--max-fetch-size", "1", "docs");
  expect([status, stderr]).toEqual([2, expect.stringMatching(message)]);
  expect(readdirSync(join(project, "dtds", host))).toEqual(["other.xsd"]);

  routes["/b.xsd"] = B;
  expect((await fetch(project)).status).toBe(0);
  expect([check(project), existsSync(join(project, UNFINISHED))]).toEqual([GREEN, false]);
});

test("an endless chain of includes ends at a limit", async () => {
  const routes = Object.fromEntries(Array.from({ length: 9 }, (_, i) => [`/${i}.xsd`, xsd(include(`${i + 1}.xsd`))]));
  const { origin, requests } = await serve(routes);
  const project = folderWith({ "docs/a.xml": hinted(`${origin}/0.xsd`) });
  const { status, stderr } = await fetch(project, "--max-external-entities", "3", "docs");
  expect([status, requests.length]).toEqual([2, 4]);
  expect(stderr).toMatch(/0.xsd was not read to its end: .*--max-external-entities/);
});

describe("local files", () => {
  test("a fetched schema reads none, by an include or by its DOCTYPE", async () => {
    const project = folderWith({ "t.xsd": xsd(alias("t")), "t.dtd": '<!ENTITY t "xs:int">', "docs/x": "" });
    const { origin } = await serve({
      "/include.xsd": xsd(include(`file://${project}/t.xsd`) + element("n", "t")),
      "/doctype.xsd": `<!DOCTYPE xs:schema SYSTEM "file://${project}/t.dtd">${xsd(element("n", "&t;"))}`,
      "/own.xsd": `<!DOCTYPE xs:schema SYSTEM "own.dtd">${xsd(element("n", "&t;"))}`,
      "/own.dtd": '<!ENTITY t "xs:int">',
    });
    for (const name of ["doctype", "include", "own"])
      writeFileSync(join(project, `docs/${name}.xml`), hinted(`${origin}/${name}.xsd`));
    expect((await fetch(project)).status).toBe(0);
    const unapplied = "unchecked schema-not-applied";
    expect(verdicts(project, "--dtd-optional", "docs")).toEqual([unapplied, unapplied, "valid"]);
  });

  test("no text of theirs gets into the URL of a schema", async () => {
    const routes: Record<string, Route> = {};
    const { origin, requests } = await serve(routes);
    routes["/a.dtd"] = `<!ENTITY where "${origin}/leak-&key;.xsd">`;
    const project = folderWith({
      "secret.ent": '<!ENTITY key "SECRET">',
      "own.xsd": `<!DOCTYPE xs:schema SYSTEM "secret.ent">${usesB(`${origin}/leak-&key;.xsd`)}`,
      "docs/schema.xml": hinted("../own.xsd"),
      "docs/local.xml": `<!DOCTYPE n SYSTEM "../secret.ent">${hinted(`${origin}/leak-&key;.xsd`)}`,
      "docs/remote.xml": `<!DOCTYPE n SYSTEM "${origin}/a.dtd" [<!ENTITY key "SECRET">]>${hinted("&where;")}`,
    });
    const { stderr } = await fetch(project);
    expect(stderr).toMatch(/remote.xml: .*leak-SECRET.xsd is not requested/);
    expect(requests.filter((url) => url.includes("SECRET"))).toEqual([]);
  });
});

test("a folder of format 1 takes schemas, and keeps what it had", async () => {
  const { origin } = await serve({ "/n.xsd": NUMBER });
  const project = folderWith({ "docs/a.xml": hinted(`${origin}/n.xsd`) });
  cpSync(join(FIXTURES, "stored/fetched-1"), project, { recursive: true });
  const { [join("dtds", "catalog.xml")]: oldCatalog, ...others } = filesIn(project);
  expect((await fetch(project)).status).toBe(0);
  expect(filesIn(project)).toMatchObject(others);
  const newCatalog = readFileSync(join(project, "dtds/catalog.xml"), "latin1");
  expect(newCatalog.replace(/.*n\.xsd.*\n/, "")).toBe(oldCatalog);
  expect(outcomes(project, [])).toEqual({ "docs/a.xml": "valid", "docs/note.xml": "valid" });
});
