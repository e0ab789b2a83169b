// Each kind takes the sites of a document and a `Random`, and returns a fault, or nothing if it found no place:
//   edits   what breaks the document
//   at      the range in which the diagnostic belongs: the element at fault, or the declaration
//   meant   the edits that give what the writer meant, if that is not the document as it was
//   isLost  true if no single fix can restore the writer's tree

/** Stands for the byte E9, which is "é" in Latin-1. */
const LATIN_1_BYTE = "\uf8ff";

const insert = (at, text) => ({ start: at, end: at, text });
const replace = (start, end, text) => ({ start, end, text });
const remove = (start, end) => ({ start, end, text: "" });
const spanning = (first, last) => ({ start: first.start, end: last.end });
const hasEndTag = ({ contentEnd, parent }) => contentEnd !== null && parent !== null;

/** Makes a kind that plants its fault at a random site of `list` for which `suits` holds. */
const on = (list, suits, plant) => (sites, random) => {
  const site = random.pick(sites[list].filter((each) => suits(each, sites.text)));
  const fault = site && plant(site, random, sites.text);
  return fault && { at: site.element ?? site, ...fault };
};
const any = () => true;
const onEndTag = (plant) => on("elements", hasEndTag, plant);
const onAttribute = (plant) => on("attributes", any, plant);
const onDeclaration = (pattern, plant) =>
  on(
    "declarations",
    ({ written }) => pattern.test(written),
    (site, random) => {
      const { 0: found, index } = pattern.exec(site.written);
      return { edits: plant(site.start + index, site.start + index + found.length, found, random) };
    },
  );

/** Puts one of the texts between two words. Each is given as it is written and as it was meant. */
const inText = (...pairs) =>
  on("texts", any, ({ start, end }, random, text) => {
    const spaces = [...text.slice(start, end).matchAll(/(?<=\S) /g)].map(({ index }) => start + index);
    const at = random.pick(spaces) ?? end;
    const [written, meant] = random.pick(pairs);
    return { edits: [insert(at, written)], meant: [insert(at, meant)] };
  });

/** Adds one of the declarations to the internal subset. */
const inSubset = (...pairs) =>
  on("declarations", any, ({ end }, random) => {
    const [written, meant] = random.pick(pairs).map((each) => `\n${each}`);
    return { at: { start: end, end }, edits: [insert(end, written)], meant: [insert(end, meant)] };
  });

const rename = ({ name, start, contentEnd }, written) => [
  replace(start + 1, start + 1 + name.length, written),
  ...(contentEnd === null ? [] : [replace(contentEnd + 2, contentEnd + 2 + name.length, written)]),
];

const SYNTAX = {
  "bare &": inText([" & ", " &amp; "], [" R&D", " R&amp;D"], [" ?a=1&b=2", " ?a=1&amp;b=2"], [" AT&T", " AT&amp;T"]),
  "bare & in a value": on(
    "attributes",
    ({ name, isLabel }) => isLabel || /href|title|^alt$/.test(name),
    ({ end }) => ({ edits: [insert(end - 1, "?a=1&b=2")], meant: [insert(end - 1, "?a=1&amp;b=2")] }),
  ),
  "bare <": inText([" < ", " &lt; "], [" p<0.05", " p&lt;0.05"], [" <= 3", " &lt;= 3"], [" i<n,", " i&lt;n,"]),
  "control character": inText(["\x01", ""], ["\x08", ""], ["\x1b", ""], ["\0", ""], ["\x1a", ""]),
  "-- in a comment": onEndTag(({ start, end }, random) => {
    const words = random.pick([" to do -- check ", " --verbose ", " ---- part two ---- "]);
    const meant = words.replace(/-(?=-)/g, "- ");
    return { at: { start, end }, edits: [insert(start, `<!--${words}-->`)], meant: [insert(start, `<!--${meant}-->`)] };
  }),
  "]]> in text": inText([" a[b[0]]>1", " a[b[0]]&gt;1"], [" ]]>", " ]]&gt;"]),
  "HTML entity": inText(["&nbsp;", "\xa0"], [" &mdash;", " —"], [" &copy;", " ©"], [" caf&eacute;", " café"]),
  "byte in another encoding": inText([` caf${LATIN_1_BYTE}`, " café"]),

  "end tag missing": onEndTag(({ contentEnd, end }) => ({ edits: [remove(contentEnd, end)] })),
  "end tag misspelled": onEndTag((site, random) => ({ edits: [rename(site, random.misspell(site.name))[1]] })),
  "end tag doubled": onEndTag(({ name, end }) => ({ edits: [insert(end, `</${name}>`)] })),
  "end tag without /": onEndTag(({ contentEnd }) => ({ edits: [remove(contentEnd + 1, contentEnd + 2)] })),
  "end tags crossed": on(
    "elements",
    (site, text) =>
      hasEndTag(site) && site.name !== site.parent.name && text.slice(site.end, site.parent.contentEnd).trim() === "",
    ({ name, contentEnd, end, parent }) => ({
      at: parent,
      edits: [replace(contentEnd, end, `</${parent.name}>`), replace(parent.contentEnd, parent.end, `</${name}>`)],
    }),
  ),
  "start tag misspelled": onEndTag((site, random) => ({ edits: [rename(site, random.misspell(site.name))[0]] })),
  "<br> for <br/>": on(
    "elements",
    ({ contentEnd }) => contentEnd === null,
    ({ end }) => ({ edits: [remove(end - 2, end - 1)] }),
  ),
  "> missing": on("elements", any, ({ contentStart, end }, random) => {
    const at = random.pick([contentStart, end]);
    return { edits: [remove(at - 1, at)] };
  }),

  "quote missing": onAttribute(({ open, end }, random) => {
    const at = random.pick([open, end - 1]);
    return { edits: [remove(at, at + 1)] };
  }),
  "curly quotes": onAttribute(({ open, end }) => ({
    edits: [replace(open, open + 1, "“"), replace(end - 1, end, "”")],
  })),
  "quote inside a value": on(
    "attributes",
    ({ name, open, values, isLabel }, text) =>
      (isLabel || /href|title|-type$|^alt$/.test(name)) && text[open] === '"' && !values.length,
    ({ end }) => ({
      edits: [insert(end - 1, ' the "best" one')],
      meant: [insert(end - 1, " the &quot;best&quot; one")],
    }),
  ),
  "value without quotes": onAttribute(({ open, end }) => ({ edits: [remove(open, open + 1), remove(end - 1, end)] })),
  "attribute twice": onAttribute(({ start, end, element }, random, text) => ({
    edits: [insert(random.pick([end, element.attributes.at(-1).end]), ` ${text.slice(start, end)}`)],
  })),
  "no space between attributes": on(
    "attributes",
    (site) => site !== site.element.attributes[0],
    (site) => {
      const { attributes } = site.element;
      return { edits: [remove(attributes[attributes.indexOf(site) - 1].end, site.start)] };
    },
  ),

  "something before the XML declaration": ({ text }, random) =>
    text.startsWith("<?xml") && {
      at: { start: 0, end: text.indexOf("?>") },
      edits: [insert(0, random.pick(["\n", " ", "\r\n\r\n", "<!-- draft -->\n"]))],
      meant: [],
    },
  "second root": ({ text, root }, random) => {
    const { start, end } = random.pick([root, ...root.children]);
    const edits = [insert(root.end, `\n${text.slice(start, end)}`)];
    return { at: { start: root.end, end: root.end }, edits, isLost: true };
  },
};

const IN_A_DTD = {
  "DTD: > missing": onDeclaration(/(?<=^<![A-Z][^]*)>$/, (start, end) => [remove(start, end)]),
  "DTD: quote missing": onDeclaration(/(?<=^<!ATTLIST[^"]*)"[^"]*"/, (start, end, _, random) => {
    const at = random.pick([start, end - 1]);
    return [remove(at, at + 1)];
  }),
  "DTD: curly quotes": onDeclaration(/(?<=^<!ATTLIST[^"]*)"[^"]*"/, (start, end, found) => [
    replace(start, end, `“${found.slice(1, -1)}”`),
  ]),
  "DTD: value without quotes": onDeclaration(/(?<=^<!ATTLIST[^"]*)"[^"]+"/, (start, end, found) => [
    replace(start, end, found.slice(1, -1)),
  ]),
  "DTD: keyword misspelled": onDeclaration(/(?<=^<!)[A-Z]+/, (start, end, found, random) => [
    replace(start, end, random.misspell(found)),
  ]),
  "DTD: fault in an entity's value": inSubset(
    ['<!ENTITY firm "Smith & Sons">', '<!ENTITY firm "Smith &amp; Sons">'],
    ['<!ENTITY firm "Smith and Sons>', '<!ENTITY firm "Smith and Sons">'],
    ['<!ENTITY firm "the "best" one">', '<!ENTITY firm "the &#34;best&#34; one">'],
    ['<!ENTITY firm "Smith\x01">', '<!ENTITY firm "Smith">'],
  ),
  "DTD: -- in a comment": inSubset(["<!-- old -- remove -->", "<!-- old - - remove -->"]),
};

const VALIDITY = {
  "element misspelled": on("elements", any, (site, random) => ({ edits: rename(site, random.misspell(site.name)) })),
  "attribute misspelled": onAttribute(({ name, start }, random) => ({
    edits: [replace(start, start + name.length, random.misspell(name))],
  })),
  "value misspelled": on(
    "attributes",
    ({ values }) => values.length > 0,
    ({ open, end }, random, text) => ({
      edits: [replace(open + 1, end - 1, random.misspell(text.slice(open + 1, end - 1)))],
    }),
  ),
  "siblings swapped": on(
    "elements",
    ({ children }) => children.some(({ name }) => name !== children[0].name),
    ({ children }, random, text) => {
      const index = random.pick([...children.keys()].filter((i) => i > 0 && children[i].name !== children[i - 1].name));
      const [a, b] = children.slice(index - 1);
      const edits = [
        replace(a.start, a.end, text.slice(b.start, b.end)),
        replace(b.start, b.end, text.slice(a.start, a.end)),
      ];
      return { at: spanning(a, b), edits };
    },
  ),
  "wrapper missing": on(
    "elements",
    (site) => hasEndTag(site) && site.children.length > 0,
    ({ start, contentStart, contentEnd, end, attributes }) => ({
      edits: [remove(start, contentStart), remove(contentEnd, end)],
      isLost: attributes.length > 0,
    }),
  ),
};

/** No fix is applied to these, as text may be missing or either side may be right. */
const NOT_FIXED = {
  "file cut off": ({ text, root }, random) => {
    const at = root.contentStart + random.below(root.contentEnd - root.contentStart);
    return { at: { start: root.start, end: text.length }, edits: [remove(at, text.length)] };
  },
  "merge conflict": onEndTag(({ start, end }, random, text) => {
    const [first, last] = [text.lastIndexOf("\n", start) + 1, text.indexOf("\n", end) + 1];
    if (first === 0 || last === 0) return null;
    const lines = text.slice(first, last);
    const edits = [replace(first, last, `<<<<<<< HEAD\n${lines}=======\n${lines}>>>>>>> feature\n`)];
    return { at: { start: first, end: last }, edits };
  }),
};

const KINDS = { ...SYNTAX, ...IN_A_DTD, ...VALIDITY, ...NOT_FIXED };

/** Writes a whole value, of an attribute or an element, that matches `pattern` in one of some other spellings. */
const respelled =
  (pattern, ...spellings) =>
  ({ text, attributes, texts }, random) => {
    const values = [
      ...attributes.map(({ open, end, element }) => ({ start: open + 1, end: end - 1, element })),
      ...texts,
    ];
    const site = random.pick(values.filter(({ start, end }) => pattern.test(text.slice(start, end))));
    const written = site && text.slice(site.start, site.end).replace(pattern, random.pick(spellings));
    return site && { at: site.element, edits: [replace(site.start, site.end, written)] };
  };

const onRootNamespace = (plant) =>
  on("attributes", ({ name, element }) => element.parent === null && name === declarationFor(element.name), plant);
const declarationFor = (name) => (name.includes(":") ? `xmlns:${name.split(":")[0]}` : "xmlns");

/** The faults that only a document with an XML Schema can have. */
const WITH_A_SCHEMA = {
  "text of a listed value misspelled": on(
    "texts",
    ({ isListed }) => isListed,
    ({ start, end }, random, text) => ({ edits: [replace(start, end, random.misspell(text.slice(start, end)))] }),
  ),
  "True for true": respelled(
    /^(?:true|false)$/,
    (word) => word.toUpperCase(),
    (word) => word[0].toUpperCase() + word.slice(1),
  ),
  "1,50 for 1.50": respelled(/^(-?\d+)\.(\d+)$/, "$1,$2"),
  "date in another spelling": respelled(/^(\d{4})-(\d\d)-(\d\d)$/, "$3.$2.$1", "$1/$2/$3", "$2/$3/$1", "$1$2$3"),
  "prefix missing": on(
    "elements",
    ({ name }) => name.includes(":"),
    (site) => ({ edits: rename(site, site.name.split(":")[1]) }),
  ),
  "root's namespace missing": onRootNamespace(({ start, end }) => ({ edits: [remove(start - 1, end)] })),
  "root's namespace wrong": onRootNamespace(({ open, end }, random, text) => {
    const namespace = text.slice(open + 1, end - 1);
    const others = [`${namespace}/`, namespace.replace("http:", "https:"), random.misspell(namespace)];
    return { edits: [replace(open + 1, end - 1, random.pick(others))] };
  }),
};

const SCHEMA_KINDS = { ...SYNTAX, ...VALIDITY, ...WITH_A_SCHEMA, ...NOT_FIXED };

module.exports = { KINDS, LATIN_1_BYTE, NOT_FIXED, SCHEMA_KINDS, WITH_A_SCHEMA };
