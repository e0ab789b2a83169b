const START_TAG = /<[^\s/>]+(?:\s+[^\s=]+\s*=\s*(?:"[^"]*"|'[^']*'))*\s*\/?>/y;
const DECLARATION = /<!--[^]*?-->|<\?[^]*?\?>|<!(?:[^>"']|"[^"]*"|'[^']*')*>/g;

/**
 * The places in a correct document where a fault can go. Ranges are offsets in `text`; entities are left out. `listed`
 * has the values that an XML Schema enumerates anywhere.
 */
function sitesOf(text, document, listed = new Set()) {
  const { url } = document.documentElement.location;
  const rangeOf = (node) => ({ start: node.location.offset, end: node.endLocation.offset });
  const sites = { text, elements: [], attributes: [], texts: [], declarations: [] };

  const visit = (node, parent) => {
    const { start, end } = rangeOf(node);
    const name = node.tagName;
    if (node.location.url !== url || !text.startsWith(`<${name}`, start)) return null;
    START_TAG.lastIndex = start;
    const contentStart = start + START_TAG.exec(text)[0].length;
    const contentEnd = contentStart === end ? null : text.lastIndexOf("</", end - 1);
    const element = { name, parent, start, contentStart, contentEnd, end, attributes: [], children: [] };
    sites.elements.push(element);
    for (const attribute of node.attributes.filter(({ specified }) => specified)) {
      const range = rangeOf(attribute);
      const open = range.start + text.slice(range.start, range.end).search(/["']/);
      const declared = document.doctype?.dtd.attributes.get(name)?.get(attribute.name);
      // The real documents of XML Schemas have few links and titles, but have names for people to read.
      const isLabel = listed.size > 0 && attribute.name === "name";
      const values = declared?.values ?? [attribute.value].filter((each) => listed.has(each));
      element.attributes.push({ ...range, element, name: attribute.name, open, values, isLabel });
    }
    sites.attributes.push(...element.attributes);
    for (const child of node.childNodes) {
      const site = child.nodeType === 1 ? visit(child, element) : null;
      if (site !== null) element.children.push(site);
      if (child.nodeType === 3 && child.data.trim() !== "" && child.location.url === url)
        sites.texts.push({ ...rangeOf(child), element, isListed: listed.has(child.data) });
    }
    return element;
  };
  sites.root = visit(document.documentElement, null);

  const subset = document.doctype?.internalSubset ?? "";
  const first = text.indexOf(subset);
  for (const { 0: written, index } of subset.matchAll(DECLARATION))
    sites.declarations.push({ written, start: first + index, end: first + index + written.length });
  return sites;
}

module.exports = { sitesOf };
