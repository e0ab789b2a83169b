import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { checkAsync, parseAsync, parseDtd, parseStream } from "xmlvet";
import { streamed } from "../../support/streams";

test.each([404, 500])("a Response with the status %d is rejected, and its body can still be passed", async (status) => {
  const response = () => new Response("<error><why/></error>", { status });
  for (const read of [parseAsync, checkAsync, (source) => parseStream(source).next()])
    await expect(read(response())).rejects.toThrow(`answered with HTTP ${status}`);
  expect((await parseAsync(response().body!)).documentElement.tagName).toBe("error");
});

test.each([
  [{ dtd: parseDtd("<!ELEMENT r (a*)><!ELEMENT a EMPTY>") }, 1, "attribute-not-declared"],
  [{ rootElement: "other" }, 0, "wrong-root-element"],
  [{ internalSubset: false }, 0, "internal-subset-not-allowed"],
])("without onDiagnostic, %j validates, and throws at the first error", async (options, count, code) => {
  const text = '<!DOCTYPE r [<!ELEMENT r ANY><!ELEMENT a ANY><!ATTLIST a x CDATA #IMPLIED>]><r><a/><a x=""/><a/></r>';
  const { records, error } = await streamed(text, options);
  expect([records.length, error?.code]).toEqual([count, code]);
  expect((await streamed(text)).records).toHaveLength(3);
});

test.each([["urlset/url"], ["//url"], ["*"], [""], ["a, b"], [["url", "a b"]]])(
  "select: %j is a TypeError",
  async (select) => {
    await expect(parseStream("<urlset><url/></urlset>", { select }).next()).rejects.toThrow(TypeError);
  },
);

test.each<[string, (request) => Promise<unknown>]>([
  ["checkAsync stops at a limit", (request) => checkAsync(request, { limits: { maxDepth: 5 } })],
  ["parseStream throws", (request) => parseStream(request, { limits: { maxDepth: 5 } }).next()],
  ["a signal aborts", (request) => checkAsync(request, { signal: AbortSignal.timeout(1) })],
  ["an option is wrong", (request) => parseAsync(request, { edition: 4 as never })],
])("a server can answer after %s", async (_, read) => {
  const server = createServer(async (request, response) => {
    await read(request).catch(() => undefined);
    response.writeHead(400).end("refused");
  });
  await new Promise<void>((resolve) => server.listen(0, "127.0.0.1", resolve));
  try {
    const body = `${"<a>".repeat(10)}${"<b>text</b>".repeat(2_000_000)}`;
    const response = await fetch(`http://127.0.0.1:${(server.address() as AddressInfo).port}/`, {
      method: "POST",
      body,
    });
    expect([response.status, await response.text()]).toEqual([400, "refused"]);
  } finally {
    server.close().closeAllConnections();
  }
});

test("the body of a web Request is not cancelled", async () => {
  const cancel = jest.fn();
  const body = new ReadableStream({ pull: (queue) => queue.enqueue(Buffer.from("<a>".repeat(1000))), cancel });
  const request = new Request("http://example.org/", { method: "POST", body, duplex: "half" } as RequestInit);
  expect((await checkAsync(request)).at(-1)?.code).toBe("limit-exceeded");
  expect([cancel.mock.calls, request.body!.locked]).toEqual([[], false]);
});
