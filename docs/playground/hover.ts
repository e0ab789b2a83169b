import type { Tooltip } from "@codemirror/view";
import type { Location } from "xmlvet";
import type { Analysis } from "xmlvet/editor";
import { formatLocation } from "./diagnostics";
import { button, html } from "./dom";
import type { OffsetMap } from "./offsets";

/** Explains the name at a position by its declaration, and links to that. */
export function hoverAt(
  position: number,
  analysis: Analysis,
  offsets: OffsetMap,
  jump: (start: Location, end: Location) => void,
): Tooltip | null {
  const offset = offsets.offsetOf(position);
  const hover = analysis.hover(offset);
  if (hover === null) return null;
  const dom = html("div", { className: "hover" }, html("p", {}, hover.markup));
  if (hover.comment !== null) dom.append(html("p", { className: "note" }, hover.comment));
  const { location } = analysis.definition(offset) ?? {};
  if (location !== undefined)
    dom.append(button("", jump.bind(null, location, location), `Go to ${formatLocation(location)}`));
  const [pos, end] = [hover.location, hover.endLocation].map((each) => offsets.positionOf(each.offset));
  return { pos, end, create: () => ({ dom }) };
}
