const { list } = require("./shapes");

const MEGABYTE = 1_000_000;
const NAME = 10_000;
/** Leaves room for the folder that an identifier is resolved against. */
const IDENTIFIER = 7900;

/** The parts of a document that can be long, each with the length that the default limits allow. */
const TEXTS = {
  "element name": NAME,
  "attribute name": NAME,
  prefix: NAME - 20,
  "entity name": NAME,
  "parameter entity name": NAME,
  "notation name": NAME,
  "instruction target": NAME,
  "enumerated value": NAME,
  ID: Infinity,
  "namespace name": Infinity,
  "fixed value": Infinity,
  "version number": Infinity,
  "public identifier": IDENTIFIER,
  "path of many folders": IDENTIFIER,
  "path to rewrite": IDENTIFIER,
  "path beyond ASCII": Math.floor(IDENTIFIER / 9),
  host: 250,
};

/** The parts of a document that can repeat, each with the count that the default limits allow. */
const LISTS = {
  children: Infinity,
  levels: 9990,
  alternatives: Infinity,
  "items of a sequence": Infinity,
  "attributes with a prefix": Infinity,
  "required attributes": Infinity,
  "defaults with a prefix": Infinity,
  "namespace declarations": Infinity,
  "enumerated values": Infinity,
  "listed notations": Infinity,
  "names in IDREFS": Infinity,
  "names in ENTITIES": Infinity,
  "tokens in NMTOKENS": Infinity,
  IDs: Infinity,
  "entity references": 40_000,
  "external entities": 9990,
  "wrong uses": Infinity,
};

/** An entity that is not read turns off the check of references, so only these kinds refer to any. */
const EXTERNAL = [
  "public identifier",
  "path of many folders",
  "path to rewrite",
  "path beyond ASCII",
  "host",
  "external entities",
];

/** A document with every kind of part. Each has a length or count of 1 unless `sizes` says otherwise. */
function render(sizes) {
  const text = (kind, letter) => letter.repeat(sizes[kind] ?? 1);
  const many = (kind, item, separator) => list(sizes[kind] ?? 1, (i) => item(i.toString(36)), separator);
  const cjk = (kind) => list(sizes[kind] ?? 1, (i) => String.fromCharCode(0x4e00 + (i % 20_000)));
  const [element, attribute, prefix] = [text("element name", "E"), text("attribute name", "A"), text("prefix", "P")];
  const [entity, parameter] = [text("entity name", "G"), text("parameter entity name", "Q")];
  const [notation, id, value] = [text("notation name", "N"), text("ID", "I"), text("enumerated value", "V")];
  const systemIds = [
    text("path of many folders", "a/").slice(-(sizes["path of many folders"] ?? 2)),
    `http://example.org/${text("path to rewrite", "x")}/a`,
    cjk("path beyond ASCII"),
    `http://${cjk("host")}/`,
  ];
  // Long parts are written as few times as possible. Repeated parts reach them through a default or an entity.
  return `<?xml version="1.${text("version number", "0")}"?><!DOCTYPE r [
    <!ENTITY % ${parameter} "<!ELEMENT d (d?)>">%${parameter};
    <!NOTATION ${notation} SYSTEM "n"><!ENTITY u SYSTEM "u" NDATA ${notation}>
    <!ENTITY ${entity} "<${element} ${attribute}='${value}'/><?${text("instruction target", "T")}?>">
    <!ENTITY e "&${entity};">
    ${systemIds.map((systemId, i) => `<!ENTITY y${i} PUBLIC "${i === 0 ? text("public identifier", "p") : "p"}" "${systemId}">`).join("")}
    ${many("external entities", (i) => `<!ENTITY x${i} SYSTEM "x${i}">`)}
    <!ELEMENT r (d,(${element}|c|${many("alternatives", (i) => `a${i}`, "|")})*,${many("items of a sequence", (i) => `s${i}?`, ",")})>
    <!ELEMENT ${element} ANY><!ELEMENT c ANY>
    <!ATTLIST ${element} ${attribute} (${value}|${many("enumerated values", (i) => `v${i}`, "|")}) #IMPLIED
      n NOTATION (${notation}|${many("listed notations", (i) => `n${i}`, "|")}) #IMPLIED>
    <!ATTLIST c id ID #IMPLIED to IDREF "${id}" f CDATA #FIXED "${text("fixed value", "F")}"
      v (${value}|${many("enumerated values", (i) => `v${i}`, "|")}) #IMPLIED
      ${many("defaults with a prefix", (i) => ` p:d${i} CDATA ""`)}>
    <!ATTLIST d${many("required attributes", (i) => ` r${i} CDATA #REQUIRED`)}>
    <!ATTLIST r id ID #IMPLIED ids IDREFS #IMPLIED entities ENTITIES #IMPLIED tokens NMTOKENS #IMPLIED>
  ]><r id="${id}" xmlns:p="${text("namespace name", "u")}" xmlns:${prefix}="v" ${prefix}:a=""
    ${many("namespace declarations", (i) => ` xmlns:n${i}="${i}"`)}${many("attributes with a prefix", (i) => ` p:a${i}=""`)}
    ids="${many("names in IDREFS", (i) => `i${i}`, " ")}" entities="u ${many("names in ENTITIES", (i) => `u${i}`, " ")}"
    tokens="${many("tokens in NMTOKENS", (i) => i, " ")}">
    ${many("levels", () => "<d>")}${many("levels", () => "</d>")}
    ${many("children", () => "<c/>")}${many("IDs", (i) => `<c id="i${i}"/>`)}${many("entity references", () => "&e;")}
    ${many("wrong uses", (i) => `<c v="w" f="w" to="w${i}" w=""/><w/>w`)}
    <c>${EXTERNAL.some((kind) => kind in sizes) ? `&y0;&y1;&y2;&y3;${many("external entities", (i) => `&x${i};`)}` : ""}</c>
  </r>`;
}

/** The document with each of `kinds` stretched in turn, to its share of 1 MB. */
function stretched(kinds, { pastLimits = false } = {}) {
  const sizes = {};
  const bytesWith = (kind, size) => Buffer.byteLength(render({ ...sizes, [kind]: size }));
  kinds.forEach((kind, index) => {
    const most = pastLimits ? Infinity : { ...TEXTS, ...LISTS }[kind];
    const room = (MEGABYTE * (index + 1)) / kinds.length;
    const least = bytesWith(kind, 1);
    let size = 200;
    // Growth is nearly linear, so a few steps come close.
    for (let step = 0; step < 3 || bytesWith(kind, size) > room; step++) {
      const scale = (room - least) / (bytesWith(kind, size) - least);
      size = Math.min(most, Math.floor(size * scale * 0.999));
    }
    sizes[kind] = size;
  });
  return render(sizes);
}

const KINDS = Object.keys({ ...TEXTS, ...LISTS });
const LIMITED = KINDS.filter((kind) => ({ ...TEXTS, ...LISTS })[kind] !== Infinity);

module.exports = { KINDS, LIMITED, stretched };
