import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { fetchResolver, type FetchResolverOptions, parseAsync } from "xmlvet";

const asked: string[] = [];
const server = createServer((request, response) => {
  const { pathname, searchParams } = new URL(request.url!, origin);
  asked.push(pathname);
  const name = pathname.split("/").at(-1);
  if (name === "move") response.writeHead(302, { location: searchParams.get("to") ?? "move" }).end();
  else if (name === "hop") {
    const left = Number(searchParams.get("left"));
    response
      .writeHead([301, 302, 303, 307, 308][left % 5], { location: left > 1 ? `hop?left=${left - 1}` : "main" })
      .end();
  } else if (name === "status") response.writeHead(Number(searchParams.get("is")), { location: "main" }).end();
  else if (name === "raw") response.writeHead(302, { location: Buffer.from("é/main").toString("latin1") }).end();
  else if (name === "typed")
    response.writeHead(200, { "content-type": searchParams.getAll("as") }).end('<!ENTITY e "é">');
  else if (name === "stall") response.write("<!-- ");
  else if (name === "large") response.end(`<!--${"x".repeat(5000)}-->`);
  else if (name === "main") response.end('<!ENTITY % m SYSTEM "latin1">%m;');
  else if (name !== "latin1") response.writeHead(404).end();
  else response.writeHead(200, { "content-type": 'text/plain; charset="ISO-8859-1"' }).end('<!ENTITY e "é">', "latin1");
});
let origin: string;

beforeAll(async () => {
  await once(server.listen(0, "127.0.0.1"), "listening");
  origin = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
});
beforeEach(() => void asked.splice(0));
afterAll(() => server.close().closeAllConnections());

function load(path: string, options?: Partial<FetchResolverOptions>, signal?: AbortSignal) {
  const resolver = fetchResolver({ allow: [`${origin}/dtd`], ...options });
  return parseAsync(`<!DOCTYPE a SYSTEM "${origin}${path}"><a>&e;</a>`, { resolver, signal });
}

test("follows a redirect, finds modules from where it led, and honours the charset", async () => {
  expect((await load("/dtd/move?to=v2/main")).documentElement.textContent).toBe("é");
  expect(asked).toEqual(["/dtd/move", "/dtd/v2/main", "/dtd/v2/latin1"]);
});

test.each(["/dtd-private/main", "/dtd/../main", "/dtd/%2e%2e/main", "/dtd/..%2fmain", "/dtd/..\\main"])(
  "does not ask for %s",
  async (path) => {
    expect((await load(path)).unread[0].reason).toMatch(/not in the allow list/);
    expect(asked).toEqual([]);
  },
);

test("follows 20 redirects, of every kind", async () => {
  expect((await load("/dtd/hop?left=20")).documentElement.textContent).toBe("é");
});

test("reads a location as UTF-8", async () => {
  await load("/dtd/raw");
  expect(asked[1]).toBe("/dtd/%C3%A9/main");
});

test.each([
  [["text/xml;CHARSET=latin1"], true],
  [['text/xml; charset="lat\\in1" rest'], true],
  [["text/xml; charset=; charset=latin1 ; charset=utf-8"], true],
  [['text/xml; a="b, text/plain"; charset=latin1'], true],
  [["text/xml; charset=latin1", "text/xml"], true],
  [["text/xml; charset=utf-8", "text/xml; charset=latin1", "*/*", "junk"], true],
  [["text/plain; charset=latin1", "text/xml"], false],
  [['text/xml; a="; charset=latin1"'], false],
  [["text/xml; charset =latin1"], false],
  [["xml; charset=latin1"], false],
  [["text/xml; charset=binary"], false],
  [["text/xml; charset=none"], false],
])("the Content-Type %j means Latin-1: %s", async (values, isLatin1) => {
  const query = new URLSearchParams(values.map((value) => ["as", value]));
  expect((await load(`/dtd/typed?${query}`)).documentElement.textContent).toBe(isLatin1 ? "Ã©" : "é");
});

test("checks the list on every redirect", async () => {
  expect((await load("/dtd/move?to=/private/main")).unread[0].reason).toMatch(/redirects to .*not in the allow list/);
  expect(asked).toEqual(["/dtd/move"]);
});

test.each([
  ["/dtd/gone", {}, /HTTP 404 Not Found/],
  ["/dtd/status?is=204", {}, /HTTP 204/],
  ["/dtd/status?is=205", {}, /HTTP 205/],
  ["/dtd/status?is=206", {}, /HTTP 206/],
  ["/dtd/status?is=300", {}, /HTTP 300/],
  ["/dtd/status?is=304", {}, /HTTP 304/],
  ["/dtd/move?to=http://%5B", {}, /redirects to "http:\/\/\[", which is no URL/],
  ["/dtd/hop?left=21", {}, /redirects more than 20 times/],
  ["/dtd/move", {}, /redirects more than 20 times/],
  ["/dtd/large", { maxBytes: 1000 }, /larger than 1000 bytes; raise the maxBytes option/],
  ["/dtd/stall", { timeout: 50 }, /within 50 ms; raise the timeout option/],
])("says why %s was not read", async (path, options, reason) => {
  expect((await load(path, options)).unread[0].reason).toMatch(reason);
});

test("stops on the parse's signal", async () => {
  await expect(load("/dtd/stall", {}, AbortSignal.timeout(50))).rejects.toMatchObject({ name: "TimeoutError" });
});

test("has no default list", () => {
  expect(() => fetchResolver({} as never)).toThrow(/needs allow/);
  expect(() => fetchResolver({ allow: ["dtd/"] })).toThrow(/not an http or https URL/);
});
