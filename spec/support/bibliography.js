// Generates a DBLP-like bibliography of any length, for the benchmark and the tests.
const { Random } = require("../planting/random");

const ENTITIES = { auml: 228, ouml: 246, uuml: 252, eacute: 233, aacute: 225, ccedil: 231, oslash: 248, szlig: 223 };
const FIELDS = ["author", "pages", "year", "volume", "journal", "booktitle", "ee", "i"];

const DTD = `<!ELEMENT bibliography (article | inproceedings)*>
<!ELEMENT article (author+, title, pages?, year, volume?, journal, ee*)>
<!ELEMENT inproceedings (author+, title, pages?, year, booktitle, ee*)>
<!ELEMENT title (#PCDATA | i)*>
${FIELDS.map((name) => `<!ELEMENT ${name} (#PCDATA)>`).join("\n")}
<!ATTLIST article key CDATA #REQUIRED mdate CDATA #IMPLIED type (informal | survey) #IMPLIED>
<!ATTLIST inproceedings key CDATA #REQUIRED mdate CDATA #IMPLIED type (informal | survey) #IMPLIED>
<!ATTLIST ee access (open | closed) "closed">
${Object.entries(ENTITIES)
  .map(([name, code]) => `<!ENTITY ${name} "&#${code};">`)
  .join("\n")}
`;
const HEAD = `<?xml version="1.0" encoding="UTF-8"?>\n<!DOCTYPE bibliography [\n${DTD}]>\n<bibliography>\n`;
const TAIL = "</bibliography>\n";

const GIVEN = "Ada Boris Chen Divya Elif Farid Grace Hugo Ines Jun Kofi Lena Mateo Noor Olga Priya".split(" ");
const FAMILY = "Abara Brandt Costa Dubois Evans Fujita Gupta Haddad Ivanov Jensen Kim Lopez Moreau Novak".split(" ");
const WITH_ENTITIES = ["M&uuml;ller", "G&ouml;tz", "P&eacute;rez", "Gon&ccedil;alves", "S&oslash;gaard", "Wei&szlig;"];
const BEYOND_ASCII = ["Łukasiewicz", "Dvořák", "Şahin", "田中", "Nguyễn"];
const WORDS = "adaptive bounds caches for distributed graphs in learning models of networks on parsing queries".split(
  " ",
);

/** One record in four has an entity, and one in eight a name beyond ASCII. */
function record(random, index) {
  const pick = (list) => list[random.below(list.length)];
  const words = (count) => Array.from({ length: count }, () => pick(WORDS)).join(" ");
  const family = (kind) => pick(kind < 2 ? WITH_ENTITIES : kind === 2 ? BEYOND_ASCII : FAMILY);
  const isArticle = random.below(2) === 0;
  const name = isArticle ? "article" : "inproceedings";
  const [year, page] = [1980 + random.below(45), 1 + random.below(900)];
  const lines = [
    `<${name} key="${isArticle ? "journals" : "conf"}/${pick(WORDS)}/${index}" mdate="${year}-03-1${random.below(10)}"${random.below(10) === 0 ? ' type="informal"' : ""}>`,
    ...Array.from(
      { length: 1 + random.below(4) },
      (_, i) => `<author>${pick(GIVEN)} ${family(i === 0 ? random.below(8) : 7)}</author>`,
    ),
    `<title>${words(5 + random.below(6))}${random.below(12) === 0 ? ` &amp; <i>${words(1)}</i>` : ""}.</title>`,
    `<pages>${page}-${page + 1 + random.below(20)}</pages>`,
    `<year>${year}</year>`,
    isArticle
      ? `<volume>${1 + random.below(60)}</volume>\n<journal>${words(3)}</journal>`
      : `<booktitle>${words(2)}</booktitle>`,
    `<ee>https://example.org/10.${1000 + random.below(9000)}/${index}</ee>`,
    `</${name}>\n`,
  ];
  return lines.join("\n");
}

/** The first `count` records, each with its line end. */
function records(count) {
  const random = new Random(1998);
  return Array.from({ length: count }, (_, index) => record(random, index));
}

/** A valid document of at least `size` bytes, in chunks. The records repeat after 20,000. */
function* bibliography(size) {
  const block = Buffer.from(records(Math.min(20_000, Math.ceil(size / 200))).join(""));
  yield Buffer.from(HEAD);
  for (let done = 0; done < size; done += block.length) yield block;
  yield Buffer.from(TAIL);
}

module.exports = { bibliography, DTD, HEAD, records, TAIL };
