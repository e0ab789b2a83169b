import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { statSync } from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { LanguageClient } from "../support/language-client.js";
import { filesIn, load } from "./corpus.mjs";
import { figure, median, printTable, quantile, times } from "./measure.mjs";

const TYPED = '<p>See <xref ref-type="fig" rid="fig1">Figure 1</xref> &amp; <italic>its</italic> legend.</p>';
/** Matches typed text after which an editor asks for completion, and the server has something to offer. */
const ASKS = /(<|<xref |rid="|&|<\/)$/;
const PLACES = 5;
/** The milliseconds between the keystrokes of a very fast typist. */
const PAUSE = 30;

async function timed(work) {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

/**
 * Types a paragraph at several places in the largest article, and times each keystroke until the client has the answer.
 * The peer is xmllint, which an editor would run without a server. The slowest completion lists JATS's 2,200 entities.
 */
export async function typing(corpus) {
  const [path] = filesIn(join(corpus, "jats")).sort((a, b) => statSync(b).size - statSync(a).size);
  const { name, url, text, bytes } = load(path);
  const catalog = join(corpus, "catalog.xml");
  const client = await LanguageClient.start(corpus, { args: ["--catalog", catalog] });
  const opening = await timed(async () => assert.deepEqual(await client.open(url, text), []));
  const xmllint = () => {
    const env = { PATH: process.env.PATH, XML_CATALOG_FILES: catalog };
    assert.equal(spawnSync("xmllint", ["--noout", "--valid", "--nonet", path], { env }).status, 0);
  };

  const ends = [...text.matchAll(/<\/p>(?=<p>)/g)].map(({ index }) => index + "</p>".length);
  const [diagnostics, completion, peer] = [[], [], []];
  for (let place = 0; place < PLACES; place++) {
    const start = ends[Math.floor(((place + 0.5) * ends.length) / PLACES)];
    for (let length = 1; length <= TYPED.length; length++) {
      const at = start + length;
      await setTimeout(PAUSE);
      const asks = ASKS.test(TYPED.slice(0, length));
      const time = await timed(async () => {
        client.type(url, at - 1, at - 1, TYPED[length - 1]);
        if (asks) assert.ok((await client.at("completion", url, at)).length > 0);
        else await client.diagnostics(url);
      });
      (asks ? completion : diagnostics).push(time);
      if (asks) await client.diagnostics(url).then(async () => peer.push(await timed(xmllint)));
    }
    assert.deepEqual(await client.diagnostics(url), []);
    client.type(url, start, start + TYPED.length, "");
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
      row("opening it, with the DTD", [opening]),
      row("one run of xmllint", peer),
    ],
  );
}
