const { parse, validate } = require("../../dist");
const { KINDS, LATIN_1_BYTE, SCHEMA_KINDS } = require("./kinds");

/** A fault may take several tries: a misspelling can be another valid name, and swapped siblings can be valid. */
const MAX_TRIES = 20;

function applyEdits(text, edits) {
  return edits
    .toSorted((a, b) => b.start - a.start)
    .reduce((result, { start, end, text: fresh }) => result.slice(0, start) + fresh + result.slice(end), text);
}

function encode(text) {
  const parts = text.split(LATIN_1_BYTE).map((part) => Buffer.from(part));
  return Buffer.concat(parts.flatMap((part, index) => (index === 0 ? [part] : [Buffer.from([0xe9]), part])));
}

/** Uses `parse` and `validate`, so that the verdict does not depend on recovery. */
function isValid(input, options) {
  try {
    const document = parse(input, options);
    return options.wellFormed || validate(document, { schema: options.schema, maxDiagnostics: 1 }).length === 0;
  } catch {
    return false;
  }
}

/** Returns a fault of the given kind that breaks the document, or null if the document has no place for it. */
function faultOf(kind, { sites, options }, random) {
  for (let tries = 0; tries < MAX_TRIES; tries++) {
    const fault = (KINDS[kind] ?? SCHEMA_KINDS[kind])(sites, random);
    if (!fault) return null;
    const breaks = !isValid(encode(applyEdits(sites.text, fault.edits)), options);
    if (breaks && (!fault.meant || isValid(applyEdits(sites.text, fault.meant), options))) return { kind, ...fault };
  }
  return null;
}

/** The document with the faults, what its writer meant, and for each fault the range where its diagnostic belongs. */
function plant({ sites: { text } }, faults) {
  const edits = faults.flatMap((fault) => fault.edits);
  const growth = (list) => list.reduce((sum, { start, end, text: fresh }) => sum + fresh.length - (end - start), 0);
  const ranges = faults.map(({ at, edits: own }) => {
    const start = at.start + growth(edits.filter((edit) => !own.includes(edit) && edit.start < at.start));
    return { start, end: start + at.end - at.start + growth(own) };
  });
  const meant = faults.flatMap((fault) => fault.meant ?? []);
  return { bytes: encode(applyEdits(text, edits)), meant: applyEdits(text, meant), ranges };
}

/** The elements, attributes and text of a document, without the white space that only lays out elements. */
function treeOf(input, options) {
  const isLayout = (text) =>
    options.wellFormed || options.schema ? text.data.trim() === "" : text.isElementContentWhitespace;
  const describe = (node) => {
    if (node.nodeType === 3) return isLayout(node) ? "" : node.data;
    if (node.nodeType !== 1) return node.nodeType === 4 ? node.data : "";
    const attributes = node.attributes.map(({ name, value }) => ` ${name}=${JSON.stringify(value)}`).sort();
    return `\0${node.tagName}${attributes.join("")}\0${node.childNodes.map(describe).join("")}\0/`;
  };
  try {
    return describe(parse(input, options).documentElement);
  } catch {
    return null;
  }
}

module.exports = { faultOf, isValid, plant, treeOf };
