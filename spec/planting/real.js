const { readFileSync } = require("node:fs");
const { join } = require("node:path");
const { parse, repair } = require("../../dist");

/** Every third pair is kept aside: nothing is tuned on these pairs, so they predict the results on unseen files. */
const isKeptAside = ({ id }) => Number(id) % 3 === 0;

/** The files that people broke and then fixed, from the folder that has their `index.json`. */
function realFaultsIn(folder) {
  return JSON.parse(readFileSync(join(folder, "index.json"), "utf8")).map((row) => {
    const [broken, meant] = ["broken", "meant"].map((kind) => readFileSync(join(folder, `${row.id}.${kind}.xml`)));
    // The book of a chapter declares its entities.
    const ofPart = row.isPart && { externalSubset: "unread.dtd" };
    return { ...row, broken, meant, isKeptAside: isKeptAside(row), options: { wellFormed: true, ...ofPart } };
  });
}

/** The elements, attributes and words of a document, without comments and layout. Null if it is not well formed. */
function wordsOf(input, options) {
  const describe = (node) => {
    if (node.nodeType === 3 || node.nodeType === 4) return node.data;
    if (node.nodeType === 5) return `&${node.nodeName};`;
    if (node.nodeType !== 1) return "";
    const attributes = node.attributes.map(({ name, value }) => ` ${name}=${JSON.stringify(value)}`).sort();
    return ` \0${node.tagName}${attributes.join("")}\0 ${node.childNodes.map(describe).join("")} \0/ `;
  };
  try {
    return describe(parse(input, { ...options, keepUnreadEntities: true }).documentElement).replace(/\s+/g, " ");
  } catch {
    return null;
  }
}

/** The result of `repair` on a pair: "meant", "other" for another tree that passes, "broken" or "unchanged". */
function outcomeOf({ broken, meant, options }, unsafe) {
  const { output, fixed } = repair(broken, { ...options, unsafe });
  if (fixed.length === 0) return "unchanged";
  const words = wordsOf(output, options);
  return words === null ? "broken" : words === wordsOf(meant, options) ? "meant" : "other";
}

module.exports = { outcomeOf, realFaultsIn, wordsOf };
