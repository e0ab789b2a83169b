import { join } from "node:path";
import { brotliCompressSync, deflateRawSync, deflateSync, gzipSync } from "node:zlib";
import { folderWith } from "../../support/places";
import { A, doc, fetch, filesIn, type Route, serve, uses } from "./servers";

const coded =
  (coding: string, body: Buffer, status = 200): Route =>
  (response) =>
    response.writeHead(status, { "content-encoding": coding }).end(body);

test("files are stored decoded", async () => {
  const text = "<!-- a module -->";
  const modules = {
    "1.ent": coded("X-GZip", gzipSync(text)),
    "2.ent": coded("deflate", deflateSync(text)),
    "3.ent": coded("deflate", deflateRawSync(text)),
    "4.ent": coded("br", brotliCompressSync(text)),
    "5.ent": coded("gzip, br", brotliCompressSync(gzipSync(text))),
    "6.ent": coded("identity", Buffer.from(text)),
  };
  const names = Object.keys(modules);
  const dtd = uses(...names) + A;
  const routes = Object.fromEntries(Object.entries(modules).map(([name, route]) => [`/${name}`, route]));
  const { origin, host } = await serve({ ...routes, "/a.dtd": coded("gzip", gzipSync(dtd)) });
  const project = folderWith({ "docs/a.xml": doc(`${origin}/a.dtd`) });
  expect(await fetch(project)).toMatchObject({ status: 0, stderr: "" });
  expect(filesIn(join(project, "dtds", host))).toEqual({
    "a.dtd": dtd,
    ...Object.fromEntries(names.map((name) => [name, text])),
  });
});

test.each<[string, Route]>([
  ["damaged gzip data (unexpected end of file)", coded("gzip", gzipSync(A).subarray(0, -4))],
  ["damaged br data", coded("br", brotliCompressSync(A).subarray(0, -4))],
  ["damaged deflate data", coded("deflate", deflateSync(A).subarray(0, -4))],
  ['the Content-Encoding "zstd", which xmlvet cannot decode', coded("zstd", Buffer.from(A))],
  ['"br,br,br,br", which xmlvet cannot decode', coded("br,br,br,br", Buffer.from(A))],
  ["more than 1 MB", coded("gzip", gzipSync(" ".repeat(1_000_001)))],
  ["a gzip file, not a DTD", gzipSync(A)],
  ["HTTP 404", coded("zstd", Buffer.from(A), 404)],
])("a module is refused: %s", async (message, route) => {
  const { origin } = await serve({ "/a.dtd": uses("m.ent"), "/m.ent": route });
  expect(await fetch(folderWith({ "a.xml": doc(`${origin}/a.dtd`) }), "--max-fetch-size", "1", "a.xml")).toMatchObject({
    status: 2,
    stderr: expect.stringContaining(message),
  });
});
