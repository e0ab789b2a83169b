// Prints our verdicts as JSON: node xsd-verdicts.js suite|real FOLDER. It is a process of its own, as Jest's sandbox is slow.
const { readFileSync } = require("node:fs");
const { join } = require("node:path");
const { pathToFileURL } = require("node:url");
const { check, XmlError } = require("../../dist");
const { fileResolver } = require("../../dist/node");
const { parseSchema } = require("../../dist/xsd");
const { vocabulariesIn } = require("../support/vocabularies");

const [mode, folder] = process.argv.slice(2);

function read(path) {
  const file = join(folder, path);
  return { content: readFileSync(file), url: pathToFileURL(file) };
}

function verdictOn(path, schema, resolver) {
  const { content, url } = read(path);
  return check(content, { schema, resolver, url }).some(({ severity }) => severity !== "warning") ? "invalid" : "valid";
}

function compiled(paths, resolver) {
  try {
    return parseSchema(paths.map(read), { resolver });
  } catch (error) {
    if (error instanceof XmlError) return null;
    throw error;
  }
}

/** Whether we pass each row of the manifest. Rows that share a schema follow each other. */
function suite() {
  const resolver = fileResolver({ roots: [folder] });
  let [key, schema] = [null, null];
  return JSON.parse(readFileSync(join(folder, "manifest.json"), "utf8")).map(
    ({ id, schemas, instance, expected, wrongIn }) => {
      if (key !== schemas.join()) [key, schema] = [schemas.join(), compiled(schemas, resolver)];
      const passes =
        instance === null
          ? expected === (schema === null ? "invalid" : "valid")
          : schema !== null && expected === verdictOn(instance, schema, resolver);
      return { id, wrongIn: passes ? wrongIn : [...wrongIn, "xmlvet"] };
    },
  );
}

function real() {
  return vocabulariesIn(folder).flatMap(({ documents, schema, resolver }) =>
    Object.entries(documents).map(([path, expected]) => ({
      path,
      expected,
      verdict: verdictOn(path, schema, resolver),
    })),
  );
}

console.log(JSON.stringify({ suite, real }[mode]()));
