import { execFileSync } from "node:child_process";
import { statSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { filesIn } from "./corpus.mjs";
import { printTable, race, ratio, sampler, times, withSpread } from "./measure.mjs";

const BIN = fileURLToPath(new URL("../../dist/bin/xmlvet.js", import.meta.url));
const SMALL_FILE = fileURLToPath(new URL("../../fixtures/library/library.xml", import.meta.url));
const ONCE = { warmUp: 0, least: 0 };

export async function command(corpus) {
  const catalog = join(corpus, "catalog.xml");
  // The rest of the environment is left out: NODE_EXTRA_CA_CERTS, for one, triples the time that Node takes to start.
  const env = { PATH: process.env.PATH, XML_CATALOG_FILES: catalog };
  const run = (program, ...args) => sampler(() => execFileSync(program, args, { env, stdio: "ignore" }));
  const xmllint = (...files) => run("xmllint", "--noout", "--valid", "--nonet", "--huge", ...files);
  const rows = [];
  const addRow = (name, peerName, { xmlvet, peer }) =>
    rows.push([
      name,
      withSpread(xmlvet.time, xmlvet),
      `${withSpread(peer.time, peer)} (${peerName})`,
      `**${times(ratio(peer, xmlvet))}**`,
    ]);

  for (const name of ["dita", "jats"]) {
    const folder = join(corpus, name);
    const files = filesIn(folder);
    const xmlvet = run(process.execPath, BIN, folder);
    const peer = xmllint(...files);
    addRow(`${name}, ${files.length} files`, "xmllint", await race({ xmlvet, peer }, { ...ONCE, rounds: 9 }));
  }
  // One article mostly measures reading the JATS DTD before V8 has optimised the parser. No single kind of declaration
  // takes more than a sixth of that time.
  const articles = filesIn(join(corpus, "jats")).sort((a, b) => statSync(a).size - statSync(b).size);
  const article = articles[articles.length >> 1];
  const one = await race(
    { xmlvet: run(process.execPath, BIN, article), xmllint: xmllint(article), node: run(process.execPath, "-e", "0") },
    { ...ONCE, rounds: 41 },
  );
  addRow("one JATS article, of the median size", "xmllint", { xmlvet: one.xmlvet, peer: one.xmllint });
  addRow("the same", "`node -e 0`", { xmlvet: one.xmlvet, peer: one.node });
  const startUp = { xmlvet: run(process.execPath, BIN, SMALL_FILE), peer: run(process.execPath, "-e", "0") };
  env.XML_CATALOG_FILES = "";
  addRow("one small file and its DTD", "`node -e 0`", await race(startUp, { ...ONCE, rounds: 41 }));
  delete env.XML_CATALOG_FILES;
  addRow("the same, with the system's catalog", "`node -e 0`", await race(startUp, { ...ONCE, rounds: 41 }));
  printTable("The command, whole process, in ms", ["", "xmlvet", "peer", "peer ÷ xmlvet"], rows);
}
