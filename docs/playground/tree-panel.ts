import { type ChildNode, type Document, type Element, serialize } from "xmlvet";
import { html } from "./dom";

const PAGE_SIZE = 100;
const MAX_LABEL_LENGTH = 200;

/** Shows a document's tree. Children are rendered when their parent is opened, a page at a time. */
export class TreePanel {
  #path: string = "";
  /** The expanded elements, each as its path of child indexes, so that they stay expanded while the text is edited. */
  #open = new Set<string>();
  #selected: { readonly key: string; readonly name: string } | null = null;

  constructor(
    private readonly panel: HTMLElement,
    private readonly onSelect: (element: Element, row: HTMLElement) => void,
  ) {}

  /** Returns the selected element as it is now, if it is still in its place. */
  show(path: string, document: Document | null): Element | null {
    const { panel } = this;
    const { scrollTop } = panel;
    if (path !== this.#path) [this.#open, this.#selected] = [new Set(), null];
    this.#path = path;
    panel.replaceChildren();
    if (document === null) panel.append(html("p", { className: "note" }, "Only a well-formed document has a tree."));
    else this.#appendChildren(panel, document, "", 0);
    panel.scrollTop = scrollTop;
    return document && this.#findSelected(document);
  }

  #findSelected(document: Document): Element | null {
    let node: Document | ChildNode | undefined = document;
    for (const index of this.#selected?.key.split("/").slice(1) ?? [])
      node = node?.nodeType === 1 || node?.nodeType === 9 ? shownChildren(node).at(Number(index)) : undefined;
    return node?.nodeType === 1 && node.tagName === this.#selected?.name ? node : null;
  }

  #appendChildren(container: HTMLElement, parent: Document | Element, key: string, from: number): void {
    const nodes = shownChildren(parent);
    for (const [index, node] of nodes.slice(from, from + PAGE_SIZE).entries())
      container.append(node.nodeType === 1 ? this.#branch(node, `${key}/${from + index}`, key === "") : leaf(node));
    if (nodes.length <= from + PAGE_SIZE) return;

    const more = html("button", {}, `Show more of ${nodes.length}`);
    more.onclick = () => {
      this.#appendChildren(container, parent, key, from + PAGE_SIZE);
      more.nextElementSibling?.querySelector("summary")?.focus();
      more.remove();
    };
    container.append(more);
  }

  #branch(element: Element, key: string, isRoot: boolean): HTMLElement {
    const attributes = element.attributes.map((attribute) => ` ${serialize(attribute)}`).join("");
    const summary = html("summary", {}, html("b", {}, element.tagName), attributes.slice(0, MAX_LABEL_LENGTH));
    const details = html("details", { open: isRoot || this.#open.has(key) }, summary);
    const fill = (): void => {
      if (details.childElementCount === 1) this.#appendChildren(details, element, key, 0);
    };
    summary.onclick = (event) => {
      fill();
      // An open element closes only at a second click, so that asking for its model does not hide its children.
      const closes = details.open && summary.ariaCurrent === "true";
      if (details.open && !closes) event.preventDefault();
      if (closes) this.#open.delete(key);
      else this.#open.add(key);
      this.panel.querySelector("[aria-current]")?.removeAttribute("aria-current");
      summary.ariaCurrent = "true";
      this.#selected = { key, name: element.tagName };
      this.onSelect(element, summary);
    };
    if (key === this.#selected?.key && element.tagName === this.#selected.name) summary.ariaCurrent = "true";
    if (details.open) fill();
    return details;
  }
}

function shownChildren(parent: Document | Element): ChildNode[] {
  return parent.childNodes.filter((node) => node.nodeType !== 3 || node.data.trim() !== "");
}

function leaf(node: Exclude<ChildNode, Element>): HTMLElement {
  const isText = node.nodeType === 3;
  const label = isText ? node.data : node.nodeType === 10 ? `<!DOCTYPE ${node.name}>` : serialize(node);
  return html("div", { className: isText ? "" : "note" }, label.trim().slice(0, MAX_LABEL_LENGTH));
}
