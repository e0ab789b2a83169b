import assert from "node:assert/strict";
import { DOMParser } from "@xmldom/xmldom";
import xpath from "xpath";
import { parse } from "../../dist/index.js";
import { sixFiles } from "./corpus.mjs";
import { printTable, race, ratio, sampler, times, withSpread } from "./measure.mjs";

export async function query(corpus) {
  const [{ name, text }] = sixFiles(corpus);
  const documents = { xmlvet: parse(text), xmldom: new DOMParser().parseFromString(text, "text/xml") };
  const rows = [];
  for (const path of ["//language", "//unit/displayName"]) {
    const select = (document) => () => xpath.select(path, document).length;
    assert.equal(select(documents.xmlvet)(), select(documents.xmldom)());
    const { xmlvet, xmldom } = await race(
      { xmlvet: sampler(select(documents.xmlvet)), xmldom: sampler(select(documents.xmldom)) },
      { rounds: 9 },
    );
    rows.push([
      `\`${path}\``,
      withSpread(xmlvet.time, xmlvet),
      withSpread(xmldom.time, xmldom),
      times(ratio(xmldom, xmlvet)),
    ]);
  }
  printTable(`The xpath package on ${name}, in ms`, ["", "xmlvet", "xmldom", "xmldom ÷ xmlvet"], rows);
}
