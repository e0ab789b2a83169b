import * as xmldom from "@xmldom/xmldom";
import fc from "fast-check";
import { type ChildNode, type Content, edit, type Editor, type Element, parse, xml, XmlError } from "xmlvet";
import { descendants, DOCTYPE, elements } from "./documents";
import { choices } from "./models";
import { RUNS } from "./runs";

type Below = (n: number) => number;
const pick = <T>(below: Below, items: readonly T[]) => items[below(items.length)];

const STRINGS = ["x", "]", "]]", ">", "<&\"'", "\r", "\n", "\t ", "é𝒳"];
const LEAVES = ["t", "]", "]]", "&gt;", " ", "&#13;", "&lt;", "<![CDATA[<]]>", "<!-- c -->", "<?pi d?>"];
const ATTRIBUTES = [[" x='1'", ' x = "&amp;"'], [" p:y=''"], [' xmlns:p="urn:inner"'], [" xmlns='urn:d'", ' xmlns=""']];

/** An element whose tags are written in many ways. With a `lineBreak`, most children are on lines of their own. */
function element(below: Below, depth: number, lineBreak: string): string {
  const name = pick(below, ["a", "b", "p:c"]);
  const start = name + ATTRIBUTES.map((ways) => (below(3) ? "" : pick(below, ways))).join("") + pick(below, ["", " "]);
  if (below(5) === 0) return `<${start}/>`;
  return `<${start}>${content(below, depth, lineBreak)}</${name}${pick(below, ["", " "])}>`;
}

function content(below: Below, depth: number, lineBreak: string) {
  const inner = lineBreak && `${lineBreak}  `;
  const child = () => (depth > 0 && below(3) ? element(below, depth - 1, inner) : pick(below, LEAVES));
  return Array.from({ length: below(5) }, () => (below(8) ? inner : "") + child()).join("") + lineBreak;
}

const peerParse = (text: string) => new xmldom.DOMParser().parseFromString(text, "text/xml");
const peerNodes = (node: xmldom.Node): xmldom.Node[] =>
  Array.from(node.childNodes).flatMap((child) => [child, ...peerNodes(child)]);

/** Both trees and the editor. A change is made in xmldom only if the editor has taken it. */
class Twins {
  readonly nodes: ChildNode[];
  readonly editor: Editor;
  readonly peer: xmldom.Document;
  readonly peers: xmldom.Node[];
  /** xmldom cannot rename an element. */
  readonly names = new Map<unknown, string>();
  /** The parts of the source that the changes may touch. */
  readonly ranges: [number, number][] = [];
  readonly contents = new Set<unknown>();

  constructor(
    readonly source: string,
    readonly below: Below,
  ) {
    const document = parse(source);
    this.nodes = descendants(document).slice(1);
    this.editor = edit(document);
    this.peer = peerParse(source);
    this.peers = peerNodes(this.peer).slice(1);
  }

  /** The same content for each. A node is copied as it was parsed, from this document or from another. */
  content(): [Content, xmldom.Node] {
    const { below, peer, source } = this;
    const text = pick(below, STRINGS);
    if (below(3) === 0) return [text, peer.createTextNode(text)];
    if (below(2) === 0) {
      const made = peer.createElement("new");
      made.setAttribute("v", text);
      made.appendChild(peer.createTextNode(text));
      return [xml`<new v='${text}'>${text}</new>`, made];
    }
    const index = below(this.nodes.length);
    const nodes = below(2) ? this.nodes : descendants(parse(source)).slice(1);
    return [nodes[index], peer.importNode(peerNodes(peerParse(source))[index + 1], true)];
  }

  change() {
    const { below, editor } = this;
    const index = below(this.nodes.length);
    const [node, twin] = [this.nodes[index] as Element, this.peers[index] as xmldom.Element];
    const [ours, theirs] = this.content();
    const [name, value] = [pick(below, ["x", "z"]), pick(below, STRINGS)];
    const parent = twin.parentNode!;
    const [start, end] = [node.location.offset, node.endLocation.offset];
    const contentStart = this.source.indexOf(">", start) + 1;
    const startTag: [number, number] = [start, contentStart];
    const endTag: [number, number] = [this.source.lastIndexOf("<", end - 1), end];
    const childTags = node.childNodes.map(({ location: { offset } }) => [offset, this.source.indexOf(">", offset)]);
    const changes: [ours: () => unknown, theirs: () => unknown, ...touched: number[][]][] = [
      [() => editor.before(node, ours), () => parent.insertBefore(theirs, twin), [start, start]],
      [() => editor.after(node, ours), () => parent.insertBefore(theirs, twin.nextSibling), [end, end]],
      [() => editor.replaceWith(node, ours), () => replace(twin, [theirs]), [start, end]],
      [() => editor.remove(node), () => replace(twin, []), [start, end]],
      [() => editor.wrap(node, "new"), () => wrap(twin), [start, start], [end, end]],
      [() => editor.setAttribute(node, name, value), () => twin.setAttribute(name, value), startTag],
      [() => editor.removeAttribute(node, name), () => twin.removeAttribute(name), startTag],
      [() => editor.rename(node, "new"), () => this.names.set(twin, "new"), startTag, endTag],
      [() => editor.prepend(node, ours), () => twin.insertBefore(theirs, twin.firstChild), startTag],
      [() => editor.append(node, ours), () => twin.appendChild(theirs), endTag],
      [() => editor.replaceChildren(node, ours), () => replaceChildren(twin, theirs), [start, end]],
      [() => editor.unwrap(node), () => this.names.set(twin, UNWRAPPED), startTag, endTag, ...childTags],
    ];
    const [inEditor, inPeer, ...touched] = pick(below, node.nodeType === 1 ? changes : changes.slice(0, 5));
    try {
      inEditor();
    } catch (error) {
      if (error instanceof XmlError && error.diagnostic.code === "conflicting-changes") return;
      throw error;
    }
    inPeer();
    this.contents.add(ours);
    for (const [from, to] of touched) this.ranges.push([from, to]);
  }

  /** Whether a node may be moved, and has a removal inside. The editor refuses that only when it writes. */
  get mayUndoRemoval() {
    const gone = this.nodes.filter((_, index) => replacements.has(this.peers[index]));
    const isMoved = (node: ChildNode) => this.contents.has(node) && gone.some((each) => each.contains(node));
    return this.nodes.some((node) => isMoved(node) && gone.some((each) => node.contains(each.parentNode)));
  }
}

// The editor can still add beside a node that is gone, so in xmldom that leaves a mark, which `shapeOf` looks through.
const UNWRAPPED = "#unwrapped";
const replacements = new WeakMap<object, xmldom.Node[]>();
const replace = (node: xmldom.Node, by: xmldom.Node[]) => replacements.set(node, by);

function wrap(node: xmldom.Node) {
  const wrapper = node.ownerDocument!.createElement("new");
  node.parentNode!.replaceChild(wrapper, node);
  wrapper.appendChild(node);
}

function replaceChildren(parent: xmldom.Node, child: xmldom.Node) {
  while (parent.firstChild) parent.removeChild(parent.firstChild);
  parent.appendChild(child);
}

type AnyNode = ChildNode | xmldom.Node;

/** Nodes as a flat list of tags and characters. Namespaces count, and the declarations that lead to them do not. */
function shapeOf(node: AnyNode, names = new Map<unknown, string>()): string[] {
  const all = (nodes: ArrayLike<AnyNode>) => Array.from(nodes).flatMap((each) => shapeOf(each, names));
  const name = names.get(node) ?? node.nodeName;
  if (replacements.has(node)) return all(replacements.get(node)!);
  if (name === UNWRAPPED) return all(node.childNodes);
  if (node.nodeType === 3 || node.nodeType === 4) return [...node.nodeValue!];
  if (node.nodeType !== 1) return [`${name} ${node.nodeValue}`];
  const attributes = Array.from((node as Element).attributes)
    .filter((each) => !each.name.startsWith("xmlns"))
    .map((each) => `${each.name} ${each.namespaceURI ?? ""} ${each.value}`);
  const namespace = name === "new" ? "" : ((node as Element).namespaceURI ?? "");
  return [`<${name} ${namespace}`, ...attributes.sort(), ...all(node.childNodes), `</${name}`];
}

describe.each([
  ["on one line", [""]],
  ["in lines, where only white space may differ", ["\n", "\r\n", "\r"]],
])("random edits of a document %s", (_, lineEnds) => {
  test("give the tree that xmldom gets, and leave the rest of the source", () => {
    const property = fc.property(choices, (below) => {
      const lineEnd = pick(below, lineEnds);
      const source = `<r xmlns:p="urn:p"><a/>${content(below, 3, lineEnd)}</r>`;
      const twins = new Twins(source, below);
      for (let left = 1 + below(8); left > 0; left--) twins.change();
      fc.pre(!twins.mayUndoRemoval);

      const { editor, ranges, peer, names } = twins;
      const matters = (part: string) => lineEnd === "" || /[^ \r\n]/.test(part);
      expect(shapeOf(parse(editor.toString()).documentElement).filter(matters)).toEqual(
        shapeOf(peer.documentElement!, names).filter(matters),
      );

      let [rebuilt, done] = ["", 0];
      for (const { start, end, text } of editor.edits) {
        // Beyond its own place, a change may take white space, and escape what would now spell "]]>".
        const isAsked = (at: number) => ranges.some(([from, to]) => from <= at && at < to);
        const beyond = source.slice(start, end).replace(/[^]/g, (each, at) => (isAsked(start + at) ? "" : each));
        expect(beyond).toMatch(lineEnd === "" ? /^]*$/ : /^[ \r\n\]]*$/);
        rebuilt += source.slice(done, start) + text;
        done = end;
      }
      expect(editor.toString()).toBe(rebuilt + source.slice(done));
    });
    fc.assert(property, RUNS);
  });
});

test("among entities and odd characters, changes are refused or give a document that is well formed", () => {
  const inValues = ["&text;", "&empty;", "&unknown;"];
  const property = fc.property(elements([...inValues, "&markup;"], inValues), choices, (root, below) => {
    const document = parse(DOCTYPE + root);
    const nodes = descendants(document).slice(1);
    const textBefore = (node: ChildNode) => nodes.slice(0, nodes.indexOf(node)).map(charactersOf).join("");
    const charactersOf = (node: ChildNode) => (node.nodeType === 3 || node.nodeType === 4 ? node.data : "");
    const [node, text] = [pick(below, nodes), pick(below, STRINGS)];
    const editor = edit(document);
    try {
      editor.replaceWith(node, [text, node, text]);
    } catch (error) {
      expect((error as XmlError).diagnostic.code).toMatch(/^(change-in-entity|content-outside-root)$/);
      return;
    }
    const [all, before] = [nodes.map(charactersOf).join(""), textBefore(node)];
    const own = [node, ...descendants(node)].map(charactersOf).join("");
    const inRoot = node === document.documentElement ? "" : text;
    expect(descendants(parse(editor.toString())).map(charactersOf).join("")).toBe(
      before + inRoot + own + inRoot + all.slice(before.length + own.length),
    );
  });
  fc.assert(property, RUNS);
});
