const { parse } = require("../../../dist");
const { oddValue, TWEAKS } = require("./values");

const XS = "http://www.w3.org/2001/XMLSchema";
const XSI = `${XS}-instance`;
const BUILT_IN = "anyType anySimpleType string token NCName ID decimal integer int boolean date dateTime".split(" ");

/** The names and values that the files of a schema mention, for mutations that have a chance of being valid. */
function termsOf(files) {
  const roots = files.map((file) => parse(file).documentElement);
  const all = (...kinds) =>
    roots.flatMap((root) => kinds.flatMap((kind) => [...root.getElementsByTagNameNS(XS, kind)]));
  const values = (kind, name) => [...new Set(all(kind).flatMap((each) => each.getAttribute(name) ?? []))];
  const local = (name) => name?.replace(/.*:/, "");
  const types = all("complexType", "simpleType")
    .filter((type) => type.hasAttribute("name"))
    .map((type) => ({
      namespace: type.parentNode.getAttribute("targetNamespace") ?? "",
      name: type.getAttribute("name"),
      base: local(
        type
          .getElementsByTagName("*")
          .find((each) => each.hasAttribute("base"))
          ?.getAttribute("base"),
      ),
    }))
    .concat(BUILT_IN.map((name) => ({ namespace: XS, name })));
  return {
    elements: values("element", "name"),
    attributes: values("attribute", "name"),
    enumerated: values("enumeration", "value"),
    namespaces: ["", "urn:other", ...roots.flatMap((root) => root.getAttribute("targetNamespace") ?? [])],
    types,
    typeNames: new Map(all("element").map((each) => [each.getAttribute("name"), local(each.getAttribute("type"))])),
  };
}

/** A document's text, with the parts that a mutation chooses from. */
function partsOf(text) {
  const root = parse(text, { strictNamespaces: true }).documentElement;
  const elements = [root, ...root.getElementsByTagName("*")];
  const attributes = elements.flatMap((each) => each.attributes.filter(({ name }) => !/^xmlns\b/.test(name)));
  const leaves = elements.filter((each) => each.children.length === 0 && each.textContent.trim() !== "");
  const ids = attributes.filter(({ localName }) => /^id$/i.test(localName));
  return { text, elements, inner: elements.slice(1), attributes, leaves, ids };
}

const start = (node) => node.location.offset;
const end = (node) => node.endLocation.offset;
const escaped = (value) => value.replace(/[&<>"\t\r\n]/g, (character) => `&#${character.charCodeAt(0)};`);
const prefixed = ({ prefix }, name) => (prefix ? `${prefix}:${name}` : name);
const misspelt = (name) => [`${name}s`, name.toUpperCase(), name.slice(0, -1) || "x", name[0] + name];

// A mutation returns splices, each as [from, to, text].
const replace = (node, text) => [start(node), end(node), text];
const before = (node, text) => [start(node), start(node), text];
const inTag = (element, text) =>
  Array(2)
    .fill(start(element) + 1 + element.tagName.length)
    .concat(` ${text}`);
const withValue = (attribute, value) => replace(attribute, `${attribute.name}="${escaped(value)}"`);

/** The mutations of one document. `pick` chooses from a list. */
function mutationsOf({ text, elements, inner, attributes, leaves, ids }, terms, pick) {
  const source = (node) => text.slice(start(node), end(node));
  const piecesOf = (element) => {
    const [tag, rest] = /^<[^\s/>]+((?:[^>"']|"[^"]*"|'[^']*')*?)\/?>/.exec(source(element));
    return {
      name: element.tagName,
      rest,
      content: source(element)
        .slice(tag.length)
        .replace(/<\/[^<]*$/, ""),
    };
  };
  const rewrite = (element, change) => {
    const old = piecesOf(element);
    const { name, rest, content } = { ...old, ...change(old) };
    return [replace(element, `<${name}${rest}>${content}</${name}>`)];
  };
  const withText = (leaf, value) => rewrite(leaf, () => ({ content: escaped(value) }));
  const changeValue = (change) => {
    const node = pick(pick([leaves, attributes]));
    return node.tagName ? withText(node, change(node.textContent)) : [withValue(node, change(node.value))];
  };
  const xsi = (name, value) => `xmlns:i="${XSI}" i:${name}="${value}"`;
  const withType = (element, { namespace, name }) => [
    inTag(element, `xmlns:t="${namespace}" ${xsi("type", `t:${name}`)}`),
  ];
  const siblingsOf = (element) => element.parentNode.children.filter((each) => each !== element);
  const copyValue = (from) => {
    const rivals = attributes.filter((each) => each.name === from.name && each.value !== from.value);
    return [withValue(pick(rivals), pick([from.value, from.value, ` ${from.value} `]))];
  };

  return {
    "drop an element": () => [replace(pick(inner), "")],
    "repeat an element": (element = pick(inner)) => [before(element, source(element))],
    "swap neighbours": (
      element = pick(inner),
      next = pick(
        siblingsOf(element)
          .filter((each) => start(each) > start(element))
          .slice(0, 1),
      ),
    ) => [replace(element, source(next)), replace(next, source(element))],
    "move among siblings": (element = pick(inner)) => [
      replace(element, ""),
      before(pick(siblingsOf(element)), source(element)),
    ],
    "move elsewhere": (element = pick(inner)) => [
      replace(element, ""),
      before(
        pick(inner.filter((each) => start(each) < start(element) || start(each) >= end(element))),
        source(element),
      ),
    ],
    "unwrap an element": (element = pick(inner)) => [replace(element, piecesOf(element).content)],
    "empty an element": () => rewrite(pick(elements), () => ({ content: pick(["", " ", "<!---->"]) })),
    "misspell an element": (element = pick(elements)) =>
      rewrite(element, () => ({ name: prefixed(element, pick(misspelt(element.localName))) })),
    "rename an element": (element = pick(elements)) =>
      rewrite(element, () => ({ name: pick([pick(elements).tagName, prefixed(element, pick(terms.elements))]) })),
    "add an element": (element = pick(inner)) => [before(element, `<${prefixed(element, pick(terms.elements))}/>`)],
    "add text": () =>
      rewrite(pick(elements), ({ content }) => ({
        content: pick(["x", " ", "&#32;", "&#160;", "<![CDATA[]]>", "<![CDATA[ ]]>"]) + content,
      })),
    "change an element's namespace": (element = pick(elements)) =>
      rewrite(element, ({ rest }) => ({
        name: `n:${element.localName}`,
        rest: ` xmlns:n="${pick([element.namespaceURI, pick(terms.namespaces)]) || "urn:other"}"${rest}`,
      })),
    "drop a prefix": (element = pick(elements.filter(({ prefix }) => prefix))) =>
      rewrite(element, () => ({ name: element.localName })),
    "change the default namespace": () => [inTag(pick(elements), `xmlns="${pick(terms.namespaces)}"`)],
    "change a binding": (binding = pick(elements[0].attributes.filter(({ name }) => /^xmlns\b/.test(name)))) => [
      withValue(binding, pick([`${binding.value}/`, binding.value.slice(0, -1), pick(terms.namespaces)])),
    ],
    "drop an attribute": () => [replace(pick(attributes), "")],
    "misspell an attribute": (attribute = pick(attributes)) => [
      replace(attribute, `${prefixed(attribute, pick(misspelt(attribute.localName)))}="${escaped(attribute.value)}"`),
    ],
    "move an attribute": (attribute = pick(attributes)) => [
      replace(attribute, ""),
      inTag(pick(elements), source(attribute)),
    ],
    "add an attribute": () => [
      inTag(
        pick(elements),
        `${pick([pick(terms.attributes), pick(["xml:lang", "xml:space", "xml:base"])])}="${pick(["1", "en", "preserve", ""])}"`,
      ),
    ],
    "change an attribute's namespace": ({ prefix, localName, value, ownerElement } = pick(attributes)) => {
      const name = prefix ? localName : `xmlns:n="${ownerElement.namespaceURI ?? "urn:other"}" n:${localName}`;
      return [replace(ownerElement.getAttributeNode(prefixed({ prefix }, localName)), `${name}="${escaped(value)}"`)];
    },
    "write an odd value": () => changeValue((old) => oddValue(old, pick)),
    "write an odd number or date": (
      node = pick([...leaves, ...attributes].filter((each) => /^-?\d[-+\d.:TZ]*$/.test(each.textContent))),
    ) => {
      const value = oddValue(node.textContent, pick);
      return node.tagName ? withText(node, value) : [withValue(node, value)];
    },
    "tweak a value": () => changeValue(pick(TWEAKS)),
    "write an enumerated value": () => changeValue(() => pick(terms.enumerated)),
    "pad a value": () =>
      changeValue((old) => pick([` ${old}`, `${old} `, `\n\t${old}\n`, `${old}\u00a0`, old.replace(/^./u, "$& ")])),
    "split a value": (leaf = pick(leaves)) => {
      const characters = [...leaf.textContent];
      const at = pick([...characters.keys()]);
      const [head, tail] = [characters.slice(0, at), characters.slice(at)].map((part) => escaped(part.join("")));
      const rest = pick([
        `<!--c-->${tail}`,
        `<?p?>${tail}`,
        `<![CDATA[${tail}]]>`,
        `<!----> <!---->${tail}`,
        `<b/>${tail}`,
      ]);
      return rewrite(leaf, () => ({ content: head + rest }));
    },
    "copy an ID": () => copyValue(pick(ids)),
    "copy a value": () => copyValue(pick(attributes)),
    "add any xsi:type": () => withType(pick(elements), pick([pick(terms.types), { namespace: XS, name: "absent" }])),
    "add a related xsi:type": (element = pick(elements), declared = terms.typeNames.get(element.localName)) =>
      withType(element, pick(terms.types.filter(({ name, base }) => declared && [name, base].includes(declared)))),
    "add another xsi attribute": () => [
      inTag(
        pick(elements),
        xsi(
          ...pick([
            ["nil", "true"],
            ["nil", "false"],
            ["nil", "no"],
            ["type", ""],
            ["type", "u:a"],
            ["Type", "a"],
            ["schemaLocation", "urn:a a.xsd"],
          ]),
        ),
      ),
    ],
  };
}

class NothingToPick extends Error {}

/** Applies one mutation. Returns null if the document has no place for the one that was chosen. */
function mutate(parts, terms, below) {
  const pick = (list) => {
    if (list.length === 0) throw new NothingToPick();
    return list[below(list.length)];
  };
  const [kind, mutation] = pick(Object.entries(mutationsOf(parts, terms, pick)));
  try {
    const splices = mutation().sort(([a, aEnd], [b, bEnd]) => b - a || bEnd - aEnd);
    const text = splices.reduce((old, [from, to, fresh]) => old.slice(0, from) + fresh + old.slice(to), parts.text);
    return text === parts.text ? null : { kind, text };
  } catch (error) {
    if (error instanceof NothingToPick) return null;
    throw error;
  }
}

module.exports = { mutate, partsOf, termsOf };
