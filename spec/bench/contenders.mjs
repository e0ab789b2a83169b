// package.json pins libxmljs2 and parse-xml to their last releases that run on Node 20.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { parseXml } from "@rgrove/parse-xml";
import { XMLParser } from "fast-xml-parser";
import { DtdValidator, ParseOption, XmlDocument, XmlDtd } from "libxml2-wasm";
import libxmljs from "libxmljs2";
import * as txml from "txml";
import { DtdCache, parse, toObject, validate } from "../../dist/index.js";
import { fileResolver } from "../../dist/node.js";
import { pugixml } from "./pugixml.mjs";

const fastXmlParser = new XMLParser({
  preserveOrder: true,
  ignoreAttributes: false,
  parseTagValue: false,
  trimValues: false,
});
const WASM_OPTIONS = { option: ParseOption.XML_PARSE_COMPACT | ParseOption.XML_PARSE_HUGE };

function countIn(nodes, childrenOf) {
  return nodes.reduce((sum, node) => {
    const children = childrenOf(node);
    return children ? sum + 1 + countIn(children, childrenOf) : sum;
  }, 0);
}

function usingWasm(bytes, use) {
  const document = XmlDocument.fromBuffer(bytes, WASM_OPTIONS);
  try {
    return use(document);
  } finally {
    document.dispose();
  }
}

const fromString = {
  parse: ({ text }) => parse(text),
  count: ({ text }) => parse(text).getElementsByTagName("*").length,
};
const native = pugixml();

/**
 * Each parser gets the input in the form that suits it best: libxml2 and pugixml get bytes, and the others a string.
 * `count` returns the number of elements, to check that all parsers read the same document.
 */
export const PARSERS = {
  xmlvet: fromString,
  // Much of the extra time goes to the operating system, which maps fresh memory for the decoded string. For a whole
  // input, a decoder in WebAssembly is no faster than the platform's.
  "xmlvet, from bytes": {
    parse: ({ bytes }) => parse(bytes),
    count: ({ bytes }) => parse(bytes).getElementsByTagName("*").length,
  },
  "xmlvet, without WebAssembly": { ...fromString, withoutWebAssembly: true },
  ...(native && { pugixml: native }),
  libxmljs2: {
    parse: ({ bytes }) => libxmljs.parseXml(bytes, { huge: true, compact: true }),
    count: ({ bytes }) => libxmljs.parseXml(bytes, { huge: true }).find("//*").length,
  },
  "libxml2-wasm": {
    parse: ({ bytes }) => usingWasm(bytes, () => null),
    count: ({ bytes }) => usingWasm(bytes, (document) => document.eval("count(//*)")),
  },
  "parse-xml": {
    note: "skips the DTD",
    parse: ({ text }) => parseXml(text),
    count: ({ text }) => countIn(parseXml(text).children, (node) => node.children),
  },
  "fast-xml-parser": {
    note: "checks little",
    parse: ({ text }) => fastXmlParser.parse(text),
    count: ({ text }) =>
      countIn(fastXmlParser.parse(text), (node) => Object.entries(node).find(([key]) => !/^[#?]|^:@/.test(key))?.[1]),
  },
  txml: {
    note: "checks nothing",
    parse: ({ text }) => txml.parse(text, { noChildNodes: [] }),
    count: ({ text }) =>
      countIn(txml.parse(text, { noChildNodes: [] }), (node) =>
        node.tagName?.startsWith("?") ? undefined : node.children,
      ),
  },
};

/** Each reader parses, then adds up the lengths of every name, attribute value and text. */
export const READERS = {
  xmlvet({ text }) {
    const read = (element) => {
      const { attributes } = element;
      let sum = element.tagName.length;
      for (let i = 0; i < attributes.length; i++) sum += attributes[i].name.length + attributes[i].value.length;
      for (let child = element.firstChild; child !== null; child = child.nextSibling) {
        if (child.nodeType === 1) sum += read(child);
        else if (child.nodeType === 3 || child.nodeType === 4) sum += child.data.length;
      }
      return sum;
    };
    return read(parse(text).documentElement);
  },
  "xmlvet, by `childNodes`"({ text }) {
    const read = (element) => {
      let sum = element.tagName.length;
      for (const { name, value } of element.attributes) sum += name.length + value.length;
      for (const child of element.childNodes) {
        if (child.nodeType === 1) sum += read(child);
        else if (child.nodeType === 3 || child.nodeType === 4) sum += child.data.length;
      }
      return sum;
    };
    return read(parse(text).documentElement);
  },
  "parse-xml"({ text }) {
    const read = (element) => {
      let sum = element.name.length;
      for (const name in element.attributes) sum += name.length + element.attributes[name].length;
      for (const child of element.children) {
        if (child.type === "element") sum += read(child);
        else if (child.type === "text") sum += child.text.length;
      }
      return sum;
    };
    return read(parseXml(text).root);
  },
};

const toPlainData = new XMLParser({ ignoreAttributes: false, attributeNamePrefix: "@", parseTagValue: false });

/** Each converter returns plain data, with the attributes, and with all values as strings. */
export const CONVERTERS = {
  xmlvet: ({ text }) => toObject(parse(text)),
  "fast-xml-parser": ({ text }) => toPlainData.parse(text),
};

const reused = {};
const optionsFor = ({ corpus, url }) => ({
  ...(reused.options ??= { resolver: fileResolver({ roots: [corpus] }), cache: new DtdCache() }),
  url,
});
const wasmValidator = ({ corpus, dtd }) =>
  (reused[dtd] ??= new DtdValidator(XmlDtd.fromBuffer(readFileSync(join(corpus, dtd)))));

/** Each validator parses and validates, and reads an external `dtd` only once if it can. */
export const VALIDATORS = {
  xmlvet: (file) => assert.deepEqual(validate(parse(file.text, optionsFor(file))), []),
  "xmlvet, from bytes": (file) => assert.deepEqual(validate(parse(file.bytes, optionsFor(file))), []),
  libxmljs2: ({ bytes, path }) =>
    assert.deepEqual(libxmljs.parseXml(bytes, { dtdvalid: true, compact: true, baseUrl: path }).errors, []),
  "libxml2-wasm": (file) =>
    usingWasm(file.bytes, (document) =>
      (file.dtd ? wasmValidator(file) : new DtdValidator(document.dtd)).validate(document),
    ),
};
