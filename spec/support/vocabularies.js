const { readFileSync } = require("node:fs");
const { join } = require("node:path");
const { pathToFileURL } = require("node:url");
const { chainResolvers } = require("../../dist");
const { fileCatalogResolver, fileResolver } = require("../../dist/node");
const { parseSchema } = require("../../dist/xsd");

/** The rows of `index.json` in a folder of real schemas, each with its compiled schema and the files that make it up. */
function vocabulariesIn(folder) {
  const resolver = chainResolvers(
    fileCatalogResolver([join(folder, "catalog.xml")]),
    fileResolver({ roots: [folder] }),
  );
  return JSON.parse(readFileSync(join(folder, "index.json"), "utf8")).map((row) => {
    const path = join(folder, row.schema);
    const files = [readFileSync(path)];
    const recording = (request) => {
      const answer = resolver(request);
      if (request.kind === "schema" && answer?.content) files.push(answer.content);
      return answer;
    };
    const schema = parseSchema(files[0], { url: pathToFileURL(path), resolver: recording });
    return { name: row.name, documents: row.documents, path, schema, files, resolver };
  });
}

module.exports = { vocabulariesIn };
