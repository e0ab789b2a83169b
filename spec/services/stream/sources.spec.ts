import { once } from "node:events";
import { createReadStream } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import { Readable } from "node:stream";
import iconv from "iconv-lite";
import { check, checkAsync, parse, parseAsync, parseStream } from "xmlvet";
import { HEAD, records } from "../../support/bibliography";
import { canonical, fatal, outcome } from "../../support/outcome";
import { folderWith } from "../../support/places";
import { chunked, described, SMALL, streamed, TINY, withWindows } from "../../support/streams";

const TEXT = "<!DOCTYPE r [<!ELEMENT r (a*)><!ELEMENT a (#PCDATA)>]>\r\n<r><a>é𝒳</a>\r\n<b/><a>]]&gt;</a></r>";
const BYTES = Buffer.from(TEXT);
const file = join(folderWith({ "a.xml": BYTES }), "a.xml");

describe.each<[string, () => Parameters<typeof parseStream>[0]]>([
  ["a string", () => TEXT],
  ["a Uint8Array", () => BYTES],
  ["an ArrayBuffer", () => new Uint8Array(BYTES).buffer],
  ["a Blob", () => new Blob([BYTES])],
  ["a Response", () => new Response(BYTES)],
  ["a web stream", () => new Blob([BYTES]).stream()],
  ["a Node stream", () => createReadStream(file, { highWaterMark: 3 })],
  ["a Node stream of strings", () => createReadStream(file, { encoding: "utf8", highWaterMark: 3 })],
  ["strings that split a pair, after a byte order mark", () => chunked(`\ufeff${TEXT}`, [1])],
])("%s", (_, source) => {
  test("gives what its text gives", async () => {
    expect(canonical(await parseAsync(source()))).toBe(canonical(parse(TEXT)));
    expect(await checkAsync(source())).toEqual(check(TEXT));
    expect(await withWindows(TINY, () => checkAsync(source()))).toEqual(check(TEXT));
    const expected = parse(TEXT).documentElement.children.map(described);
    expect(await streamed(source(), {}, true)).toEqual({ records: expected, diagnostics: check(TEXT), error: null });
  });
});

test("parse and check take an ArrayBuffer", () => {
  const { buffer } = new Uint8Array(BYTES);
  expect(canonical(parse(buffer))).toBe(canonical(parse(TEXT)));
  expect(check(buffer)).toEqual(check(TEXT));
});

test("a Response gives its URL and its charset, unless the options do", async () => {
  const server = createServer((_, response) => {
    response.writeHead(200, { "content-type": "text/xml; charset=ISO-8859-1" }).end("<r><a>é</a></r>", "latin1");
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}/feed.xml`;
  const first = async (options = {}) => (await parseStream(await fetch(url), options).next()).value!;
  try {
    expect(await first()).toMatchObject({ textContent: "é", location: { url } });
    expect(await first({ url: "a.xml", encoding: "koi8-r" })).toMatchObject({
      textContent: "И",
      location: { url: "a.xml" },
    });
    expect((await parseAsync(await fetch(url))).documentElement.textContent).toBe("é");
    expect(await checkAsync(await fetch(url))).toMatchObject([{ code: "no-dtd", location: { url } }]);
  } finally {
    server.closeAllConnections();
    server.close();
  }
});

describe("encodings", () => {
  const written = (name: string, text: string) =>
    `<?xml version="1.0" encoding="${name}"?>\n<r><a>${text}</a>\n<a>${text}</a></r>`;
  const encoded = (name: string, text: string, as = name) =>
    iconv.encode(written(name, text), as, { addBOM: /^UTF-\d\d$/.test(name) });
  const jis = Buffer.from(written("ISO-2022-JP", "\x1b$BF|K\\<B\x1b(B."), "latin1");

  test.each<[string, Uint8Array, string]>([
    ["UTF-8", encoded("UTF-8", "é日𝒳"), "é日𝒳"],
    ["UTF-16 with a mark", encoded("UTF-16", "é日𝒳"), "é日𝒳"],
    ["UTF-16BE", encoded("UTF-16BE", "é日𝒳"), "é日𝒳"],
    ["UTF-32 with a mark", encoded("UTF-32", "é日𝒳"), "é日𝒳"],
    ["ISO-8859-1", encoded("ISO-8859-1", "é"), "é"],
    ["windows-1252", encoded("windows-1252", "€é"), "€é"],
    ["Shift_JIS", encoded("Shift_JIS", "表ソｱ"), "表ソｱ"],
    ["EUC-JP", encoded("EUC-JP", "日鷗ｱ"), "日鷗ｱ"],
    ["GB18030", encoded("GB18030", "中𝒳é"), "中𝒳é"],
    ["Big5", encoded("Big5", "許功"), "許功"],
    ["ISO-2022-JP", jis, "日本実."],
  ])("%s may be split anywhere, and may end anywhere", async (_, bytes, text) => {
    const expected = parse(bytes).documentElement.children;
    expect(expected[0].textContent).toBe(text);
    for (const length of [1, 2, 3, 5, 7])
      expect((await streamed(chunked(bytes, [length]))).records).toEqual(expected.map(described));
    for (let end = bytes.length - 30; end < bytes.length; end++) {
      const start = bytes.subarray(0, end);
      expect((await streamed(chunked(start, [1]))).error).toEqual(fatal(start));
    }
  });

  test("the fast path decodes UTF-8 that is mostly ASCII as the platform does", async () => {
    const start = Buffer.from(`<r><a>${"x".repeat(57)}é`);
    const edges = [0x41, 0x80, 0x8f, 0x90, 0x9f, 0xa0, 0xbd, 0xc0];
    const sequences = [0x80, 0xc1, 0xc2, 0xdf, 0xe0, 0xed, 0xef, 0xf0, 0xf4, 0xf5, 0xf8, 0xff].flatMap((first) =>
      edges.flatMap((second) => [[], [0x80], [0xbd, 0xbf], [0x41, 0x80]].map((rest) => [first, second, ...rest])),
    );
    for (const [index, sequence] of sequences.entries()) {
      const bytes = Buffer.concat([
        start,
        Buffer.alloc(index % 19, "y"),
        Buffer.from(sequence),
        Buffer.from("z</a></r>"),
      ]);
      const { tree, diagnostics } = outcome(bytes);
      const { records: found, error } = await streamed(chunked(bytes, [start.length]));
      if (tree === null) expect(error).toEqual(diagnostics[0]);
      else expect(found).toEqual(parse(bytes).documentElement.children.map(described));
    }
  });

  test("a bad byte is thrown after the records before it", async () => {
    const bytes = Buffer.from("<r><a/><a/>\n<a>\xe9</a></r>", "latin1");
    const { records: found, error } = await streamed(chunked(bytes, [4]));
    expect([found.length, error]).toEqual([2, fatal(bytes)]);
  });

  const long = `${HEAD}${records(100).join("")}</bibliography>`;
  test.each<[string, Uint8Array]>([
    [
      "one byte that is not UTF-8",
      Buffer.concat([Buffer.from(long.slice(0, -60)), Buffer.of(0xe9), Buffer.from(long.slice(-60))]),
    ],
    ["windows-1252 that is declared as UTF-8", Buffer.from(long.replace(/[^\0-\x7f]/g, "é"), "latin1")],
    ["UTF-8 that is declared as ASCII", Buffer.from(long.replace("UTF-8", "US-ASCII"))],
    ["UTF-8 that is declared as UTF-16", Buffer.from(long.replace("UTF-8", "UTF-16"))],
    ["an end in the middle of a character", Buffer.from(long.slice(0, long.lastIndexOf("田") + 1)).subarray(0, -1)],
  ])("%s is the same one fault in windows", async (_, bytes) => {
    const expected = check(bytes);
    expect(expected).toHaveLength(1);
    expect(await withWindows(SMALL, () => checkAsync(chunked(bytes, [1, 700])))).toEqual(expected);
  });
});

describe("a source that fails", () => {
  const failure = new Error("the connection was lost");
  async function* failing(text: string) {
    yield text;
    throw failure;
  }

  test.each(["<r><a/><a/><a>", "<r><a/><a/></r>"])("after %s is never taken for a document", async (text) => {
    for (const onDiagnostic of [undefined, () => undefined]) {
      const seen: string[] = [];
      const reading = async () => {
        for await (const record of parseStream(failing(text), { onDiagnostic })) seen.push(record.tagName);
      };
      await expect(reading()).rejects.toBe(failure);
      expect(seen).toEqual(["a", "a"]);
    }
    await expect(parseAsync(failing(text))).rejects.toBe(failure);
    await expect(checkAsync(failing(text))).rejects.toBe(failure);
    await expect(withWindows({ ...TINY, whole: 4 }, () => checkAsync(failing(text)))).rejects.toBe(failure);
  });

  test("as a file that is missing gives Node's error", async () => {
    await expect(checkAsync(createReadStream(`${file}.none`))).rejects.toMatchObject({ code: "ENOENT" });
  });
});

describe("the source is released", () => {
  /** Sources that yield one chunk and then stall. */
  const stalled = {
    "a Node stream": () => {
      const source = new Readable({ read: () => undefined });
      source.push("<r><a/><a/>");
      return { source, isReleased: () => source.destroyed };
    },
    "a web stream": () => {
      let isCancelled = false;
      const source = new ReadableStream({
        start: (controller) => controller.enqueue("<r><a/><a/>"),
        cancel: () => void (isCancelled = true),
      });
      return { source, isReleased: () => isCancelled && !source.locked };
    },
    "an iterator": () => {
      const chunks = ["<r><a/><a/>"];
      let isClosed = false;
      const iterator: AsyncIterator<string> = {
        next: () => (chunks.length > 0 ? Promise.resolve({ value: chunks.pop()! }) : new Promise(() => undefined)),
        return: async () => ((isClosed = true), { done: true, value: undefined }),
      };
      return { source: { [Symbol.asyncIterator]: () => iterator }, isReleased: () => isClosed };
    },
  };
  const settled = () => new Promise(setImmediate);

  describe.each(Object.entries(stalled))("%s", (_, make) => {
    test("when the loop is left", async () => {
      const { source, isReleased } = make();
      for await (const record of parseStream(source)) if (record.tagName === "a") break;
      expect(isReleased()).toBe(true);
    });

    test("by a signal, between two records", async () => {
      const { source, isReleased } = make();
      const controller = new AbortController();
      const reading = parseStream(source, { signal: controller.signal });
      await reading.next();
      controller.abort("enough");
      await settled();
      expect(isReleased()).toBe(true);
      await expect(reading.next()).rejects.toBe("enough");
      expect(await reading.next()).toEqual({ done: true, value: undefined });
    });

    test.each([checkAsync, parseAsync, streamed])("by a signal, while %p waits for it", async (read) => {
      for (const signal of [AbortSignal.timeout(20), AbortSignal.abort()]) {
        const { source, isReleased } = make();
        expect(await read(source, { signal }).catch((error) => error)).toBe(signal.reason);
        await settled();
        expect(isReleased()).toBe(true);
      }
    });

    test("before any record is asked for", async () => {
      const [left, aborted, controller] = [make(), make(), new AbortController()];
      await parseStream(left.source).return();
      parseStream(aborted.source, { signal: controller.signal });
      controller.abort();
      await settled();
      expect([left.isReleased(), aborted.isReleased()]).toEqual([true, true]);
    });

    test("by a wrong option", async () => {
      const { source, isReleased } = make();
      await expect(parseStream(source, { select: 1 as never }).next()).rejects.toThrow(/select must be/);
      expect(isReleased()).toBe(true);
    });
  });

  test("by a timer's signal, though it never has to be waited for", async () => {
    async function* endless() {
      yield "<r>";
      for (;;) yield "<a/>".repeat(1000);
    }
    await expect(checkAsync(endless(), { signal: AbortSignal.timeout(20) })).rejects.toMatchObject({
      name: "TimeoutError",
    });
  });
});

const used = new Response(BYTES);
void used.text();

test.each<[unknown, RegExp]>([
  [used, /has been read already/],
  [42, /must be a string, .* or an async iterable, but it is \[object Number\]/],
  [Readable.from([{}]), /a chunk must be a string or a Uint8Array/],
  [Readable.from(["<r>", BYTES]), /all strings or all bytes/],
])("a wrong source %# is a TypeError that says why", async (source, message) => {
  await expect(checkAsync(source as never)).rejects.toThrow(message);
});
