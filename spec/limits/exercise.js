// Puts one shape through everything that a user can do with it: node exercise.js SHAPE
const { formatDiagnostic, parse, serialize, validate } = require("../../dist");
const { SHAPES } = require("./shapes");

function check(input) {
  const document = parse(input, { limits: { maxDepth: Infinity }, strictNamespaces: true });
  return { document, report: validate(document).map((diagnostic) => formatDiagnostic(diagnostic)) };
}

/** Reads every node, by index and by name, and gives the length of what it read. */
function visit(document) {
  let seen = 0;
  for (const element of document.getElementsByTagName("*")) {
    for (const { name } of element.attributes) seen += element.getAttribute(name).length;
    for (let i = 0; i < element.childNodes.length; i++) seen += element.childNodes[i].nodeValue?.length ?? 1;
    seen += element.namespaceURI?.length ?? 0;
  }
  return seen;
}

module.exports = { check, visit };

if (require.main === module) {
  const [size, make] = SHAPES[process.argv[2]];
  const { document, report } = check(make(size));
  console.log(JSON.stringify({ errors: report.length, seen: visit(document), written: serialize(document).length }));
}
