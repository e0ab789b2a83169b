// Compares xmlvet's verdicts on mutated real documents with those of `xmllint --schema`: node main.js [COUNT] [SEED]
const { mkdtempSync, readFileSync, writeFileSync } = require("node:fs");
const { tmpdir } = require("node:os");
const { join, resolve } = require("node:path");
const fc = require("fast-check");
const { check, parse, serialize, XmlError } = require("../../../dist");
const { vocabulariesIn } = require("../../support/vocabularies");
const { knownKinds } = require("./known");
const { mutate, partsOf, termsOf } = require("./mutations");
const { askXmllint } = require("./xmllint");

const SCHEMAS = resolve(process.env.SCHEMAS_DIR ?? join(__dirname, "../../../../shared/schemas"));
const BATCH = 250;
const SAMPLES = 3;
const NAMESAKES = 3;
const LONGEST_SEED = 60_000;
const FLAWS = {
  "{uri}name": /\{[^{}\s]*[:/][^{}\s]*\}\w/,
  undefined: /\bundefined\b|\[object /,
  "a control character": /[\p{Cc}\u2028\u2029\u202a-\u202e]/u,
  "xmlns= in a tag name": /<[^<>]*xmlns(:[^\s=]+)?=/,
};

const errorsIn = (text, schema) => check(text, { schema }).filter(({ severity }) => severity !== "warning");

/**
 * Keeps only the first few siblings of each name. Where a fault follows many paragraphs, xmllint backtracks for seconds.
 */
function shortened(text) {
  const surplus = (element) =>
    element.children.flatMap((child, i, all) =>
      all.slice(0, i).filter(({ tagName }) => tagName === child.tagName).length < NAMESAKES ? surplus(child) : [child],
    );
  return surplus(parse(text).documentElement).reduceRight(
    (rest, { location, endLocation }) => rest.slice(0, location.offset) + rest.slice(endLocation.offset),
    text,
  );
}

/** The valid documents of a vocabulary, without their prologs, so that neither side reads a DTD. */
function seedsOf({ documents, schema }) {
  return Object.keys(documents)
    .filter((path) => documents[path] === "valid")
    .map((path) => serialize(parse(readFileSync(join(SCHEMAS, path))).documentElement))
    .map((text) => [shortened(text), text].find((each) => errorsIn(each, schema).length === 0) ?? text)
    .filter((text) => text.length <= LONGEST_SEED)
    .map(partsOf);
}

/** A well-formed mutant. One in five has a second mutation. */
function mutantOf({ seeds, terms }, below) {
  for (;;) {
    let parts = seeds[below(seeds.length)];
    const kinds = [];
    try {
      for (const count = below(5) === 0 ? 2 : 1; kinds.length < count;) {
        const mutant = mutate(parts, terms, below);
        if (mutant === null) continue;
        if (kinds.push(mutant.kind) < count) parts = partsOf(mutant.text);
        else if (parse(mutant.text, { strictNamespaces: true })) return { kinds, text: mutant.text };
      }
    } catch (error) {
      if (!(error instanceof XmlError)) throw error;
    }
  }
}

/** Names what is wrong with our answer, or with xmllint's. A name in capitals needs attention. */
function findingsOf(text, ours, theirs) {
  const said = ours.flatMap(({ message, related, fixes = [] }) => [
    message,
    ...related.map((each) => each.message),
    ...fixes.map(({ title }) => title),
  ]);
  const flaws = Object.keys(FLAWS).filter((name) => said.some((message) => FLAWS[name].test(message)));
  const findings = flaws.map((name) => `MESSAGE with ${name}`);
  if (theirs.isValid === null || theirs.isValid === (ours.length === 0)) return findings;
  const known = knownKinds(text, ours, theirs.messages);
  if (known !== null) return [...findings, ...known.map((kind) => `known: ${kind}`)];
  const gist = ours[0]?.constraint ?? theirs.messages[0]?.replace(/'[^']*'(?!\.$)|\(.*\)/g, "_").slice(0, 150);
  return [...findings, `ONLY ${theirs.isValid ? "xmlvet" : "xmllint"} rejects: ${gist}`];
}

async function main(count, seed) {
  const home = mkdtempSync(join(tmpdir(), "xmlvet-differential-"));
  const vocabularies = vocabulariesIn(SCHEMAS).map((each) => ({
    ...each,
    seeds: seedsOf(each),
    terms: termsOf(each.files),
  }));
  const [numbers] = fc.sample(fc.infiniteStream(fc.noBias(fc.nat())), { numRuns: 1, seed });
  const below = (n) => numbers.next().value % n;
  const [findings, cascades] = [new Map(), new Map()];
  const totals = { valid: 0, agreed: 0, unanswered: 0, single: 0, once: 0 };
  const note = (tally, kind, name, text) => {
    if (!tally.has(kind)) tally.set(kind, { total: 0, samples: [] });
    if (++tally.get(kind).total > SAMPLES) return;
    tally.get(kind).samples.push(name);
    writeFileSync(join(home, name), text);
  };

  const size = Math.min(BATCH, Math.ceil(count / vocabularies.length));
  for (let done = 0; done < count; done += size) {
    const vocabulary = vocabularies[(done / size) % vocabularies.length];
    const batch = Array.from({ length: Math.min(size, count - done) }, () => mutantOf(vocabulary, below));
    const answers = await askXmllint(
      vocabulary.path,
      join(SCHEMAS, "catalog.xml"),
      batch.map(({ text }) => text),
    );
    batch.forEach(({ kinds, text }, i) => {
      const name = `${vocabulary.name}-${done + i}.xml`;
      let ours;
      try {
        ours = errorsIn(text, vocabulary.schema);
      } catch (error) {
        return note(findings, `THROWS ${error}`, name, text);
      }
      for (const kind of findingsOf(text, ours, answers[i])) note(findings, kind, name, text);
      if (ours.length === 0) totals.valid++;
      if (answers[i].isValid === (ours.length === 0)) totals.agreed++;
      if (answers[i].isValid === null) totals.unanswered++;
      if (ours.length === 0 || kinds.length > 1) return;
      totals.single++;
      if (ours.length === 1) totals.once++;
      else note(cascades, `${kinds[0]}: ${[...new Set(ours.map(({ code }) => code))].sort().join(", ")}`, name, text);
    });
  }

  const print = (rows) =>
    rows.forEach(([kind, { total, samples }]) => console.log(`${total}\t${kind}\t${samples.join(" ")}`));
  console.log("The commonest ways in which one mutation gives several diagnostics:");
  print([...cascades].sort(([, a], [, b]) => b.total - a.total).slice(0, 15));
  console.log("\nDisagreements and flaws:");
  print([...findings].sort(([a], [b]) => (a < b ? -1 : 1)));
  console.log(`\n${count} mutants, of which ${totals.valid} are valid.`);
  console.log(`xmllint agrees on ${totals.agreed}, and was stopped on ${totals.unanswered}.`);
  const share = ((100 * totals.once) / totals.single).toFixed(1);
  console.log(`Of ${totals.single} that one mutation made invalid, ${totals.once} (${share}%) have one diagnostic.`);
  console.log(`The samples are in ${home}`);
  if ([...findings.keys()].some((kind) => !kind.startsWith("known"))) process.exitCode = 1;
}

main(Number(process.argv[2] ?? 20_000), Number(process.argv[3] ?? 1));
