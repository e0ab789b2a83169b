// Compares xmlvet's verdicts on mutated documents and DTDs with those of xmllint and rxp: node main.js [COUNT] [SEED]
const { cpSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } = require("node:fs");
const { tmpdir } = require("node:os");
const { join } = require("node:path");
const { isDeepStrictEqual } = require("node:util");
const fc = require("fast-check");
const { serialize, validate, XmlError } = require("../../dist");
const { fileResolver, parseFile } = require("../../dist/node");
const { SIZES } = require("../../dist/parser/fast-path/sizes");
const { edits, mutate } = require("../properties/mutations");
const { askPeers } = require("./peers");
const { DTD_NAME, ownSeeds, suiteSeeds } = require("./seeds");

const BATCH = 1000;
const SAMPLES = 3;
/** rxp has no flag that keeps it off the network, so no mutant may hold a URL or an absolute path. */
const NOT_LOCAL = /http|:\s*\/|["']\//i;

const anyOf = (seeds) => fc.noBias(fc.constantFrom(...seeds));
const mutants = fc
  .tuple(anyOf(ownSeeds), anyOf([...ownSeeds, ...suiteSeeds]), fc.nat(3), fc.boolean(), edits)
  .map(([own, any, which, inDtd, changes]) => {
    const { document, dtd } = which === 0 ? own : any;
    return inDtd && dtd !== null
      ? { document, dtd: mutate(dtd, changes) }
      : { document: mutate(document, changes), dtd };
  })
  .filter(({ document, dtd }) => !NOT_LOCAL.test(`${document}${dtd}`.replaceAll("\0", "")));

function ours(folder, name, withFastPath) {
  Object.assign(SIZES, { shortestInput: withFastPath ? 0 : Infinity, shortestRun: 0, window: 61 });
  try {
    const document = parseFile(join(folder, name), { resolver: fileResolver({ roots: [folder] }) });
    const [first] = validate(document);
    return {
      verdict: first ? "invalid" : "valid",
      code: first?.code ?? "",
      output: serialize(document, { form: "canonical" }),
    };
  } catch (error) {
    if (error instanceof XmlError) return { verdict: "not-wf", code: error.diagnostic.code };
    throw error;
  }
}

/** Names the kind of a disagreement, or returns null. */
function disagreement(own, xmllint, rxp) {
  // rxp leaves out the instructions of the DTD, and rewrites backslashes in the identifiers of notations.
  const content = ({ output }) => output.replace(/^(<\?[^]*?\?>)*(<!DOCTYPE[^]*?\n\]>\n)?/, "");
  const others = Object.entries({ xmllint, rxp }).filter(([, { verdict }]) => verdict !== own.verdict);
  if (others.length === 0)
    return own.verdict === "valid" && content(own) !== content(rxp) ? "rxp has another tree" : null;
  const theirs = others.map(([name, { verdict, message }]) => {
    const gist =
      own.verdict === "not-wf"
        ? ""
        : message
            .replace(/[^\w ].*/, "")
            .split(" ")
            .slice(0, 2)
            .join(" ");
    return `${name} ${verdict} ${gist}`.trim();
  });
  return `${others.length === 2 ? "BOTH" : "one"}: xmlvet ${`${own.verdict} ${own.code}`.trim()}; ${theirs.join("; ")}`;
}

async function main(count, seed) {
  const home = mkdtempSync(join(tmpdir(), "xmlvet-differential-"));
  const folder = join(home, "batch");
  const kinds = new Map();
  const verdicts = { valid: 0, invalid: 0, "not-wf": 0 };

  for (let done = 0; done < count; done += BATCH) {
    mkdirSync(folder);
    const batch = fc.sample(mutants, { numRuns: Math.min(BATCH, count - done), seed: seed + done, unbiased: true });
    batch.forEach(({ document, dtd }, i) => {
      writeFileSync(join(folder, `${i}.xml`), document.toString("latin1").replace(DTD_NAME, `${i}.dtd`), "latin1");
      if (dtd !== null) writeFileSync(join(folder, `${i}.dtd`), dtd);
    });
    const { xmllint, rxp } = await askPeers(folder, batch.length);
    batch.forEach(({ dtd }, i) => {
      const [own, withFastPath] = [false, true].map((way) => ours(folder, `${i}.xml`, way));
      verdicts[own.verdict]++;
      const kind = isDeepStrictEqual(own, withFastPath)
        ? disagreement(own, xmllint[i], rxp[i])
        : "FAST_PATH: it differs from the productions";
      if (kind === null) return;
      if (!kinds.has(kind)) kinds.set(kind, { total: 0, samples: [] });
      if (++kinds.get(kind).total > SAMPLES) return;
      kinds.get(kind).samples.push(join(String(done), `${i}.xml`));
      for (const name of dtd === null ? [`${i}.xml`] : [`${i}.xml`, `${i}.dtd`])
        cpSync(join(folder, name), join(home, String(done), name));
    });
    rmSync(folder, { recursive: true });
  }

  for (const kind of [...kinds.keys()].sort())
    console.log(`${kinds.get(kind).total}\t${kind}\t${kinds.get(kind).samples.join(" ")}`);
  console.log(`${count} inputs: ${JSON.stringify(verdicts)}. The samples are in ${home}`);
}

main(Number(process.argv[2] ?? 100_000), Number(process.argv[3] ?? 1));
