import { chainResolvers, mapResolver, parse, parseAsync, validate } from "xmlvet";

const reason = (...args: Parameters<typeof parse>) => parse(...args).unread[0].reason;
const XML = '<!DOCTYPE a PUBLIC "-//A//DTD a//EN" "dtd/a.dtd"><a/>';
const DTD = "<!ELEMENT a EMPTY>";

describe("mapResolver", () => {
  test.each([
    ["-//A//DTD   a//EN", undefined],
    ["dtd/a.dtd", undefined],
    ["./dtd/../dtd/a.dtd", "doc.xml"],
    ["dtd/a.dtd", "https://example.org/doc.xml"],
    ["https://example.org/dtd/a.dtd", "https://example.org/doc.xml"],
  ])("finds the key %j for the url %s", (key, url) => {
    expect(validate(parse(XML, { url, resolver: mapResolver({ [key]: DTD }) }))).toEqual([]);
  });

  test("resolves a module against the key of the entity that holds it", () => {
    const files = new Map([
      ["dtd/a.dtd", '<!ENTITY % m SYSTEM "my mod/m.ent">%m;'],
      ["dtd/my mod/m.ent", '<!ENTITY % n SYSTEM "../n.ent">%n;'],
      ["dtd/n.ent", DTD],
      ["n.ent", "wrong"],
    ]);
    expect(validate(parse(XML, { resolver: mapResolver(files) }))).toEqual([]);
  });

  test("has nothing for the names that objects inherit", () => {
    expect(reason('<!DOCTYPE a SYSTEM "constructor"><a/>', { resolver: mapResolver({}) })).toMatch(/has nothing/);
  });
});

describe("chainResolvers", () => {
  const refusing = (refused: string) => () => ({ refused });

  test("gives the first content, even after a refusal, and asks no further", () => {
    const last = jest.fn();
    const resolver = chainResolvers(refusing("no"), () => "", last);
    expect(parse(XML, { resolver }).unread).toEqual([]);
    expect(last).not.toHaveBeenCalled();
  });

  test("gives the first refusal if there is no content", () => {
    expect(reason(XML, { resolver: chainResolvers(() => null, refusing("one"), refusing("two")) })).toBe("one");
  });

  test("waits for asynchronous parts", async () => {
    const resolver = chainResolvers(
      async () => null,
      () => DTD,
    );
    expect(validate(await parseAsync(XML, { resolver }))).toEqual([]);
  });
});
