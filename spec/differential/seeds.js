const { existsSync, readdirSync, readFileSync } = require("node:fs");
const { dirname, join, resolve } = require("node:path");
const { parse, XmlError } = require("../../dist");

const FIXTURES = resolve(__dirname, "../../fixtures");
const SUITE = process.env.XMLCONF_DIR ?? resolve(__dirname, "../../../shared/xmlconf");

/** Stands in a seed for the name of its external DTD. */
const DTD_NAME = "seed.dtd";

/** The small documents with a DOCTYPE under `folder` that need no other file, or only their DTD. */
function seedsIn(folder) {
  const paths = existsSync(folder) ? readdirSync(folder, { recursive: true }) : [];
  return paths
    .filter((path) => path.endsWith(".xml"))
    .sort()
    .flatMap((path) => seedFrom(join(folder, path)) ?? []);
}

function seedFrom(path) {
  const bytes = readFileSync(path);
  let dtd = null;
  const resolver = ({ kind, systemId }) => {
    const file = join(dirname(path), systemId);
    return kind === "subset" && existsSync(file) ? (dtd = readFileSync(file)) : null;
  };
  try {
    const { doctype, unread } = parse(bytes, { resolver });
    if (doctype === null || unread.length > 0 || bytes.length > 4000 || bytes.includes(0)) return null;
    const text = bytes.toString("latin1");
    return { document: Buffer.from(dtd === null ? text : text.replace(doctype.systemId, DTD_NAME), "latin1"), dtd };
  } catch (error) {
    if (error instanceof XmlError) return null;
    throw error;
  }
}

module.exports = { DTD_NAME, ownSeeds: seedsIn(FIXTURES), suiteSeeds: seedsIn(SUITE) };
