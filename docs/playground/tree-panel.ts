import { type ChildNode, type Document, type Element, serialize } from "xmlvet";
import { html } from "./dom";

const PAGE_SIZE = 100;
const MAX_LABEL_LENGTH = 200;

/** Shows a document's tree. Children are rendered when their parent is opened, a page at a time. */
export class TreePanel {
  #path: string = "";
  /** The expanded elements, each as its path of child indexes, so that they stay expanded while the text is edited. */
  #open = new Set<string>();

  constructor(
    private readonly panel: HTMLElement,
    private readonly onSelect: (element: Element) => void,
  ) {}

  show(path: string, document: Document | null): void {
    const { panel } = this;
    const { scrollTop } = panel;
    if (path !== this.#path) this.#open = new Set();
    this.#path = path;
    panel.replaceChildren();
    if (document === null) panel.append(html("p", { className: "note" }, "Only a well-formed document has a tree."));
    else this.#appendChildren(panel, document, "", 0);
    panel.scrollTop = scrollTop;
  }

  #appendChildren(container: HTMLElement, parent: Document | Element, key: string, from: number): void {
    const nodes = parent.childNodes.filter((node) => node.nodeType !== 3 || node.data.trim() !== "");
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
    summary.onclick = () => {
      fill();
      if (!this.#open.delete(key)) this.#open.add(key);
      this.panel.querySelector("[aria-current]")?.removeAttribute("aria-current");
      summary.ariaCurrent = "true";
      this.onSelect(element);
    };
    if (details.open) fill();
    return details;
  }
}

function leaf(node: Exclude<ChildNode, Element>): HTMLElement {
  const isText = node.nodeType === 3;
  const label = isText ? node.data : node.nodeType === 10 ? `<!DOCTYPE ${node.name}>` : serialize(node);
  return html("div", { className: isText ? "" : "note" }, label.trim().slice(0, MAX_LABEL_LENGTH));
}
