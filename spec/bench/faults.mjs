import { readFileSync } from "node:fs";
import { join } from "node:path";
import { chainResolvers, DtdCache, parse } from "../../dist/index.js";
import { fileCatalogResolver, fileResolver } from "../../dist/node.js";
import { KINDS, NOT_FIXED, SCHEMA_KINDS, WITH_A_SCHEMA } from "../planting/kinds.js";
import { faultOf } from "../planting/plant.js";
import { Random } from "../planting/random.js";
import { scoreCheck, scoreRepair } from "../planting/score.js";
import { sitesOf } from "../planting/sites.js";
import { vocabulariesIn } from "../support/vocabularies.js";
import { filesIn, load } from "./corpus.mjs";
import { printTable, share } from "./measure.mjs";

export const SEED = Number(process.env.FAULTS_SEED ?? 1998);
const PER_KIND = Number(process.env.FAULTS_PER_KIND ?? 100);
/** Two faults are far apart if more than this many characters lie between their elements. */
const FAR = 500;
const LARGEST = 300_000;
const MAX_MISSES = 500;

/**
 * Returns five groups of documents: JATS, DITA, CLDR, documents with an internal subset, and documents that are only
 * checked for well-formedness. Each kind of fault is planted equally in the groups that have a place for it.
 */
export function groupsIn(corpus) {
  const resolver = chainResolvers(
    fileCatalogResolver([join(corpus, "catalog.xml")]),
    fileResolver({ roots: [corpus] }),
  );
  const cache = new DtdCache();
  const documentOf = ({ name, url, text, wellFormed }) => {
    const options = wellFormed ? { url, wellFormed } : { url, resolver, cache };
    return { name, options, sites: sitesOf(text.replace(/^\ufeff/, ""), parse(text, options)) };
  };
  const [jats, dita, cldr] = ["jats", "dita", "cldr/common/main"].map((folder) =>
    filesIn(join(corpus, folder))
      .map(load)
      .filter(({ bytes }) => bytes.length <= LARGEST),
  );
  // `repair` changes only its input, so a DTD that is to be fixed has to be the internal subset.
  const ldml = readFileSync(join(corpus, "cldr/common/dtd/ldml.dtd"), "utf8");
  const inlined = cldr
    .slice(0, 8)
    .map((file) => ({ ...file, text: file.text.replace(/<!DOCTYPE[^>]*>/, () => `<!DOCTYPE ldml [\n${ldml}]>`) }));
  const mime = load(join(corpus, "mime/freedesktop.org.xml"));
  const end = mime.text.lastIndexOf("<mime-type ", LARGEST);
  const withSubset = [...inlined, ...Array(4).fill({ ...mime, text: `${mime.text.slice(0, end)}</mime-info>\n` })];
  const withoutDtd = ["large.plist", "medium.svg", "huge.xml"].map((name) => ({
    ...load(join(corpus, "plain", name)),
    wellFormed: true,
  }));
  return [jats, dita, cldr, withSubset, withoutDtd].map((files) => files.map(documentOf));
}

/** Returns a group of valid documents for each real XML Schema in a folder. */
export function schemaGroupsIn(folder) {
  return vocabulariesIn(folder).map(({ documents, schema, files }) => {
    const enumerations = files.flatMap((file) => [...String(file).matchAll(/enumeration\s+value="([^"]+)"/g)]);
    const listed = new Set(enumerations.map(([, value]) => value));
    return Object.keys(documents)
      .filter((path) => documents[path] === "valid")
      .map((path) => load(join(folder, path)))
      .filter(({ bytes, text }) => bytes.length <= LARGEST && !/^<\?xml[^>]*encoding=["'](?!utf-8)/i.test(text))
      .map(({ name, url, text }) => {
        const written = text.replace(/^\ufeff/, "");
        return { name, options: { url, schema }, sites: sitesOf(written, parse(written, { url }), listed) };
      });
  });
}

/** Yields fewer faults if the documents have next to no place for this kind. */
export function* singleFaults(groups, kind, random, count) {
  for (let [done, misses] = [0, 0]; done < count && misses < MAX_MISSES; misses++) {
    const document = random.pick(random.pick(groups));
    const fault = faultOf(kind, document, random);
    if (fault === null) continue;
    yield { document, fault };
    [done, misses] = [done + 1, 0];
  }
}

export function* fiveFaults(groups, random, count, all = KINDS) {
  const kinds = Object.keys(all).filter((kind) => !(kind in NOT_FIXED));
  const isFar = (a, b) => a.at.end + FAR < b.at.start || b.at.end + FAR < a.at.start;
  for (let done = 0; done < count;) {
    const document = random.pick(random.pick(groups));
    const faults = [];
    for (let tries = 0; tries < 30 && faults.length < 5; tries++) {
      const fault = faultOf(random.pick(kinds), document, random);
      if (fault !== null && faults.every((other) => isFar(fault, other))) faults.push(fault);
    }
    if (faults.length < 5) continue;
    yield { document, faults };
    done++;
  }
}

function row(name, scores) {
  const wrong = scores.some(({ isSafeWrong }) => isSafeWrong !== undefined)
    ? scores.filter(({ isSafeWrong }) => isSafeWrong).length
    : "";
  const [found, safe, unsafe, back] = ["isFound", "isSafeValid", "isValid", "isBack"].map((key) => share(scores, key));
  return [name, found, safe, wrong, unsafe, back];
}

/**
 * The planted faults are the kinds that the fixes were written for, so these figures are an upper bound.
 *
 * - A diagnostic is "at the element" if it starts between the element's first and last character.
 * - A safe fix is wrong if it leaves other elements, attributes or text than the original's, ignoring layout.
 * - The last column leaves out a second root and a lost wrapper that had attributes, which no fix can restore.
 */
export function faults(corpus) {
  printScores("Planted faults", groupsIn(corpus), KINDS);
}

/** The same kinds but for those in a DTD, and some more, in the documents of real XML Schemas. */
export function schemaFaults(corpus) {
  printScores("Planted faults, with an XML Schema", schemaGroupsIn(join(corpus, "../schemas")), SCHEMA_KINDS);
}

function printScores(title, groups, kinds) {
  const random = new Random(SEED);
  const byKind = Object.keys(kinds).map((kind) => [
    kind,
    Array.from(singleFaults(groups, kind, random, PER_KIND), ({ document, fault }) => ({
      isFound: scoreCheck(document, [fault]).isFound,
      ...(!(kind in NOT_FIXED) && scoreRepair(document, fault)),
    })),
  ]);
  const five = Array.from(fiveFaults(groups, random, 4 * PER_KIND, kinds), ({ document, faults: planted }) => ({
    isFound: scoreCheck(document, planted).isFound,
  }));
  const total = (name, counts) =>
    row(
      name,
      byKind.flatMap(([kind, scores]) => (counts(kind) ? scores : [])),
    );
  printTable(
    `${title}: ${PER_KIND} of each kind, with the seed ${SEED}`,
    [
      "",
      "one diagnostic each, at the element",
      "valid after `--fix`",
      "wrong safe fixes",
      "valid after `--unsafe-fixes`",
      "the writer's tree is back",
    ],
    [
      ...byKind.map(([kind, scores]) => row(kind, scores)),
      ...(kinds === KINDS ? [] : [total("**the kinds that a DTD has too**", (kind) => !(kind in WITH_A_SCHEMA))]),
      total("**all kinds**", () => true),
      row("**five faults, far apart**", five),
    ],
  );
}
