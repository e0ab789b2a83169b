import { type Attr, type ChildNode, type Document, type Element, serialize } from "xmlvet";
import { html } from "./dom";

const PAGE = 100;
const LONGEST_LABEL = 200;

type Select = (element: Element) => void;

/** Shows the children of `parent` in `holder`, a page at a time. Their own children are made when they are opened. */
export function appendChildren(
  holder: HTMLElement,
  parent: Document | Element,
  select: Select,
  from: number = 0,
): void {
  const nodes = parent.childNodes.filter((node: ChildNode): boolean => node.nodeType !== 3 || node.data.trim() !== "");
  const openLevel = parent.nodeType === 9;
  for (const node of nodes.slice(from, from + PAGE))
    holder.append(node.nodeType === 1 ? branch(node, select, openLevel) : leaf(node));
  if (nodes.length <= from + PAGE) return;

  const more = html("button", {}, `Show more of ${nodes.length}`);
  more.onclick = (): void => {
    appendChildren(holder, parent, select, from + PAGE);
    more.nextElementSibling?.querySelector("summary")?.focus();
    more.remove();
  };
  holder.append(more);
}

function branch(element: Element, select: Select, open: boolean): HTMLElement {
  const attributes = element.attributes.map((attribute: Attr): string => ` ${serialize(attribute)}`).join("");
  const summary = html("summary", {}, html("b", {}, element.tagName), attributes.slice(0, LONGEST_LABEL));
  const details = html("details", { open }, summary);
  const fill = (): void => {
    if (details.childElementCount === 1) appendChildren(details, element, select);
  };
  summary.onclick = (): void => {
    fill();
    document.querySelector("summary[aria-current]")?.removeAttribute("aria-current");
    summary.ariaCurrent = "true";
    select(element);
  };
  if (open) fill();
  return details;
}

function leaf(node: Exclude<ChildNode, Element>): HTMLElement {
  const isText = node.nodeType === 3;
  const label = isText ? node.data : node.nodeType === 10 ? `<!DOCTYPE ${node.name}>` : serialize(node);
  return html("div", { className: isText ? "" : "note" }, label.trim().slice(0, LONGEST_LABEL));
}
