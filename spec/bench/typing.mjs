import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { LanguageClient } from "../support/language-client.js";
import { filesIn, load } from "./corpus.mjs";
import { figure, median, printTable, quantile, times } from "./measure.mjs";

const PARAGRAPH = '<p>See <xref ref-type="fig" rid="fig1">Figure 1</xref> &amp; <italic>its</italic> legend.</p>';
const NOTE = '<cbc:Note languageID="en">Delivered in two parts &amp; signed for.</cbc:Note>';
const PLACES = 5;
/** The milliseconds between the keystrokes of a very fast typist. */
const PAUSE = 30;

async function timed(work) {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

/**
 * Types a paragraph at several places in the largest article, and a field in the largest UBL invoice, and times each
 * keystroke until the client has the answer. The peer is xmllint, which an editor would run without a server. The slowest
 * completion lists JATS's 2,200 entities.
 */
export async function typing(corpus) {
  const largest = (paths) => load(paths.sort((a, b) => statSync(b).size - statSync(a).size)[0]);
  const catalog = join(corpus, "catalog.xml");
  await typeIn(largest(filesIn(join(corpus, "jats"))), {
    folder: corpus,
    typed: PARAGRAPH,
    asks: /(<|<xref |rid="|&|<\/)$/,
    after: /<\/p>(?=<p>)/g,
    flags: ["--catalog", catalog],
    xmllint: { flags: ["--valid"], catalog },
  });
  const schemas = join(corpus, "../schemas");
  const index = JSON.parse(readFileSync(join(schemas, "index.json"), "utf8"));
  const { schema, documents } = index.find(({ name }) => name === "ubl");
  const invoices = Object.keys(documents).flatMap((path) => (documents[path] === "valid" ? join(schemas, path) : []));
  await typeIn(largest(invoices), {
    folder: schemas,
    typed: NOTE,
    asks: /(<|<cbc:Note |<\/)$/,
    after: /<cac:InvoiceLine>\s*<cbc:ID>[^<]*<\/cbc:ID>/g,
    flags: ["--schema", join(schemas, schema)],
    xmllint: { flags: ["--schema", join(schemas, schema)], catalog: join(schemas, "catalog.xml") },
  });
}

/** `asks` matches typed text after which an editor asks for completion, and the server has something to offer. */
async function typeIn(
  { name, path, url, text, bytes },
  { folder, typed, asks: asking, after, flags, xmllint: peerRun },
) {
  const client = await LanguageClient.start(folder, { args: flags });
  const opening = await timed(async () => assert.deepEqual(await client.open(url, text), []));
  const xmllint = () => {
    const env = { PATH: process.env.PATH, XML_CATALOG_FILES: peerRun.catalog };
    execFileSync("xmllint", ["--noout", "--nonet", ...peerRun.flags, path], { env, stdio: "pipe" });
  };

  const ends = [...text.matchAll(after)].map(({ 0: found, index }) => index + found.length);
  const [diagnostics, completion, peer] = [[], [], []];
  for (let place = 0; place < PLACES; place++) {
    const start = ends[Math.floor(((place + 0.5) * ends.length) / PLACES)];
    for (let length = 1; length <= typed.length; length++) {
      const at = start + length;
      await setTimeout(PAUSE);
      const asks = asking.test(typed.slice(0, length));
      const time = await timed(async () => {
        client.type(url, at - 1, at - 1, typed[length - 1]);
        if (asks) assert.ok((await client.at("completion", url, at)).length > 0);
        else await client.diagnostics(url);
      });
      (asks ? completion : diagnostics).push(time);
      if (asks) await client.diagnostics(url).then(async () => peer.push(await timed(xmllint)));
    }
    assert.deepEqual(await client.diagnostics(url), []);
    client.type(url, start, start + typed.length, "");
  }
  await client.stop();

  const row = (what, all) => [
    what,
    all.length,
    figure(median(all)),
    figure(quantile(all, 0.95)),
    times(median(peer) / median(all)),
  ];
  printTable(
    `Typing in ${name} (${Math.round(bytes.length / 1000)} kB), through the language server, in ms`,
    ["", "samples", "median", "95th percentile", "xmllint ÷ this"],
    [
      row("a keystroke to its diagnostics", diagnostics),
      row("a keystroke to its completions", completion),
      row("opening it, with its DTD or schema", [opening]),
      row("one run of xmllint", peer),
    ],
  );
}
