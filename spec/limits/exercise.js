// Parses, validates, reads, writes and edits one document of shapes.js: node exercise.js SHAPE
const { edit, formatDiagnostic, parse, serialize, toObject, validate } = require("../../dist");
const { SHAPES } = require("./shapes");

function check(input) {
  const document = parse(input, { limits: { maxDepth: Infinity }, strictNamespaces: true });
  return { document, report: validate(document).map((diagnostic) => formatDiagnostic(diagnostic)) };
}

/** Reads every node, by index and by name, and returns the number of characters read. */
function visit(document) {
  let seen = 0;
  for (const element of document.getElementsByTagName("*")) {
    for (const { name } of element.attributes) seen += element.getAttribute(name).length;
    for (let i = 0; i < element.childNodes.length; i++) seen += element.childNodes[i].nodeValue?.length ?? 1;
    seen += element.namespaceURI?.length ?? 0;
  }
  return seen;
}

/** Changes every element and attribute, and returns how much the source grew. */
function change(document) {
  const editor = edit(document);
  for (const element of document.getElementsByTagName("*")) {
    for (const { name, value } of element.attributes) editor.setAttribute(element, name, `${value}.`);
    editor.append(element, ".");
  }
  return editor.toBytes().length - document.endLocation.offset;
}

/** Writes the document in three ways, and returns the length of the shortest output. */
function write(document) {
  const writers = [
    () => serialize(document),
    () => document.documentElement.outerHTML,
    () => edit(document).reindent("").toString(),
  ];
  return Math.min(...writers.map((writer) => writer().length));
}

module.exports = { check, visit };

if (require.main === module) {
  const [size, make] = SHAPES[process.argv[2]];
  const { document, report } = check(make(size));
  const [seen, written, grown] = [visit, write, change].map((step) => step(document));
  console.log(JSON.stringify({ errors: report.length, seen, written, grown, keys: Object.keys(toObject(document)) }));
}
