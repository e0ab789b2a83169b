import { execFileSync } from "node:child_process";
import { symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { parse, validate } from "xmlvet";
import { fileResolver, parseFile } from "xmlvet/node";
import { xmlvet } from "../../support/command";
import { folderWith } from "../../support/places";

// Not well formed, so that reading it would put its text in an excerpt.
const SECRET = "<hidden words";
const folder = folderWith({ "root/sub/part.txt": "open", "secret.txt": SECRET, "root-next/secret.txt": SECRET });
const root = join(folder, "root");
const file = join(root, "doc.xml");
symlinkSync(join(folder, "secret.txt"), join(root, "link.txt"));
symlinkSync(join(folder, "missing.txt"), join(root, "dangling.txt"));
symlinkSync("missing.txt", join(root, "dangling-inside"));
symlinkSync("../root-next", join(root, ".next"));
symlinkSync(".next/../secret.txt", join(root, "twisted.txt"));
symlinkSync("loop", join(root, "loop"));
symlinkSync(folder, join(root, "up"));
symlinkSync(root, join(folder, "alias"));
execFileSync("mkfifo", [join(root, "pipe")]);

function referTo(systemId: string) {
  writeFileSync(file, `<!DOCTYPE a [<!ELEMENT a ANY><!ENTITY e SYSTEM "${systemId}">]><a>&e;</a>`);
}

test("without a resolver, nothing is read", () => {
  referTo("sub/part.txt");
  expect(parseFile(file).unread).toMatchObject([{ name: "e" }]);
});

test.each([root, join(folder, "alias"), pathToFileURL(root)])("a file under the root %s is read", (given) => {
  referTo("sub/../sub/%70art.txt");
  expect(parseFile(file, { resolver: fileResolver({ roots: [given] }) }).documentElement.textContent).toBe("open");
});

test("a url that is the path of a folder, with its last slash, is the base of the files in it", () => {
  const xml = '<!DOCTYPE a [<!ENTITY e SYSTEM "part.txt">]><a>&e;</a>';
  const options = { url: `${root}/sub/`, resolver: fileResolver({ roots: [root] }) };
  expect(parse(xml, options).documentElement.textContent).toBe("open");
});

test.each([
  ["../secret.txt", /outside/],
  ["../missing.txt", /outside/],
  ["up/missing.txt", /outside/],
  ["sub/%2e%2e/%2E%2E/secret.txt", /outside/],
  ["..%2fsecret.txt", /not a local file/],
  ["..\\secret.txt", /outside/],
  ["../root-next/secret.txt", /outside/],
  ["link.txt", /outside/],
  ["dangling.txt", /outside/],
  ["dangling.txt/a/b/c", /outside/],
  ["up/a/b/c/d/e", /outside/],
  ["link.txt/a", /outside/],
  ["dangling-inside", /link to nothing/],
  ["sub/a/b/c/d/e", /does not exist/],
  ["loop", /link to nothing/],
  ["twisted.txt", /outside/],
  ["http://[", /not a valid URL/],
  ["up/secret.txt", /outside/],
  ["FOLDER/secret.txt", /outside/],
  ["file://host.invalidFOLDER/root/sub/part.txt", /not a local file/],
  ["sub/part.txt%00", /not a local file/],
  ["pipe", /not a regular file/],
  ["sub", /not a regular file/],
  ["missing.txt", /does not exist/],
])("%s is refused by fileResolver, and by the command with --root and without", (systemId, reason) => {
  referTo(systemId.replace("FOLDER", folder));
  const found = validate(parseFile(file, { resolver: fileResolver({ roots: [root] }) }));
  expect(found).toMatchObject([{ code: "entity-not-read", message: expect.stringMatching(reason) }]);
  const { status, stdout } = xmlvet(root, ["--root", ".", "doc.xml"]);
  expect([status, stdout]).toEqual([1, expect.stringMatching(reason)]);
  const plain = xmlvet(root, ["doc.xml"]);
  expect([plain.status, plain.stdout]).toEqual([1, expect.stringMatching(reason)]);
  expect(stdout + plain.stdout + JSON.stringify(found)).not.toContain("hidden");
});

test("with --root, a link in a searched folder cannot lead outside", () => {
  const { status, stdout, stderr } = xmlvet(root, ["--root", ".", "--ext", "txt", "."]);
  expect([status, stderr]).toEqual([2, expect.stringContaining("link.txt is a link that leads outside --root")]);
  expect(stderr).toContain("twisted.txt is a link that leads outside --root");
  expect(stderr).toContain("dangling.txt is a link that leads outside --root");
  expect(stdout).not.toContain("hidden");
});
