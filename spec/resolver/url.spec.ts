import { join } from "node:path";
import fc from "fast-check";
import { URL as WhatwgUrl } from "whatwg-url";
import { parse } from "xmlvet";
import { RUNS } from "../properties/runs";
import { BIN, run } from "../support/command";
import { folderWith, PROJECT } from "../support/places";

const urlOf = (systemId: string, url: string) => parse(`<!DOCTYPE a SYSTEM "${systemId}"><a/>`, { url }).unread[0].url;

test("the short cuts for plain identifiers give what whatwg-url gives", () => {
  const piece = fc.constantFrom("..", "%2e", "C:", ..."a///.%(~@'; é\\?#^[:=|");
  const path = fc.array(piece, { maxLength: 6 }).map((pieces) => pieces.join(""));
  const start = fc.constantFrom(
    "file:///",
    "file://host/",
    "file://localhost/",
    "HTTP://Example.org:80/",
    "https://127.1:8/",
    "http://a.1/",
    "http://a:99999/",
  );
  const absolute = fc.tuple(start, path).map((parts) => parts.join(""));
  const property = fc.property(fc.oneof(path, absolute), absolute, (systemId, base) => {
    fc.pre(!/^C:[\\/]/.test(systemId));
    expect(urlOf(systemId, base)).toBe(WhatwgUrl.parse(systemId, base)?.href ?? null);
  });
  fc.assert(property, { ...RUNS, numRuns: 10 * RUNS.numRuns });
});

test.each([
  ["a/.b/../c", "https://example.org/", "https://example.org/a/c"],
  ["", "file:///a?", "file:///a?"],
  ["a", "file:///C:b", "file:///a"],
])("%j against %s is %s, whatever Node makes of it", (systemId, base, url) => {
  expect(urlOf(systemId, base)).toBe(url);
});

test("a host is no longer than DNS allows", () => {
  expect(urlOf("http://日本/", "file:///")).toBe("http://xn--wgv71a/");
  for (const start of ["http://", "//", "\\\t\\", " HTTP:", "http://user@"])
    expect(urlOf(`${start}${"日".repeat(256)}/`, "file:///")).toBeNull();
});

describe.each([
  ["whatwg-url", '<!DOCTYPE a SYSTEM "é.dtd"><a/>'],
  ["iconv-lite", '<?xml version="1.0" encoding="koi8-r"?><a/>'],
])("where %s cannot be loaded", (name, xml) => {
  const folder = folderWith({
    "a.xml": xml,
    "hide.js": `const Module = require("module"), load = Module._load;
      Module._load = (name, ...rest) => load(name === "${name}" ? name + "/gone" : name, ...rest);`,
  });
  const node = (...args: string[]) => run(process.execPath, ["-r", "./hide.js", ...args], { cwd: folder });

  test("the library says so", () => {
    const program = `try { require(${JSON.stringify(join(PROJECT, "dist/node"))}).parseFile("a.xml") } catch (error) { error.message }`;
    expect(node("-p", program).stdout).toContain(`Cannot find module '${name}`);
  });

  test("the command blames no document", () => {
    expect(node(BIN, "a.xml")).toEqual({ status: 2, stdout: "", stderr: expect.stringContaining(name) });
  });
});
