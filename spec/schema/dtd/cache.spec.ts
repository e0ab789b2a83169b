import { check, DtdCache, mapResolver, parse, type ParseOptions } from "xmlvet";
import { outcome } from "../../support/outcome";

const FILES = {
  "a.dtd": `<!ENTITY % model "EMPTY"><!ENTITY % m SYSTEM "m.ent">%m;<!ENTITY word "one"><!ATTLIST a b CDATA "&word;">`,
  "m.ent": "<!ELEMENT a %model;><!ELEMENT \u0132:: ANY>",
};
const doc = (subset = "", body = "<a/>") => `<!DOCTYPE a SYSTEM "a.dtd" [${subset}]>${body}`;

test("a DTD is read once, until the cache is cleared", () => {
  const options = { resolver: jest.fn(mapResolver(FILES)), cache: new DtdCache() };
  parse(doc(), options);
  parse(doc("<!ENTITY unrelated ''>"), options);
  expect(options.resolver).toHaveBeenCalledTimes(2);
  options.cache.clear();
  parse(doc(), options);
  expect(options.resolver).toHaveBeenCalledTimes(4);
});

test("the cache changes no result, whichever document came first", () => {
  const resolver = mapResolver(FILES);
  const runs: [string, ParseOptions?][] = [
    [doc()],
    [doc("<!ENTITY % model 'ANY'>", "<a>text</a>")],
    [doc("", "<a>text</a>")],
    [doc("<!ENTITY word 'two'>")],
    [doc("<!ATTLIST a b CDATA 'own'><!ELEMENT a ANY>")],
    [doc("%missing;")],
    [`<?xml version="1.0" standalone="yes"?>${doc()}`],
    [doc(), { edition: 2 }],
    [doc(), { strictNamespaces: true }],
    [doc(), { limits: { maxExternalEntities: 1 } }],
    [doc(), { limits: { maxEntityDepth: 1 } }],
    [doc(), { resolver: () => ({ refused: "stricter" }) }],
    [doc(), { resolver: undefined }],
  ];
  for (const first of runs) {
    const cache = new DtdCache();
    for (const [xml, options] of [first, ...runs]) {
      expect(outcome(xml, { resolver, cache, ...options })).toEqual(outcome(xml, { resolver, ...options }));
    }
  }
});

test("a DTD with a missing part is not kept", () => {
  const files: Record<string, string> = { "a.dtd": FILES["a.dtd"] };
  const options: ParseOptions = { resolver: ({ systemId }) => files[systemId], cache: new DtdCache() };
  expect(parse(doc(), options).unread).toHaveLength(1);
  Object.assign(files, FILES);
  expect(parse(doc(), options).unread).toEqual([]);
});

test("the cache is bounded", () => {
  const options = { resolver: jest.fn(() => "<!ELEMENT a EMPTY>"), cache: new DtdCache() };
  for (const number of [...Array(200).keys(), 199, 0]) parse(`<!DOCTYPE a SYSTEM "${number}.dtd"><a/>`, options);
  expect(options.resolver).toHaveBeenCalledTimes(201);
});

test("the cache does not change the order of a DTD's warnings, in a document with a syntax fault", () => {
  const resolver = mapResolver({
    "a.dtd": `<!ELEMENT a ANY><!ENTITY % m SYSTEM "m.ent"><!ENTITY x "1"><!ENTITY x "2">%m;`,
    "m.ent": `<!ENTITY y "1"><!ENTITY y "2">`,
  });
  const options = { resolver, cache: new DtdCache(), warnings: true };
  const files = () => check(doc("", "<a>&</a>"), options).map(({ location }) => location.url);
  expect([files(), files()]).toEqual(Array(2).fill(["a.dtd", "m.ent", null]));
});
