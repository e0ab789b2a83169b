import { type EdgeLabel, Graph, type GraphLabel, layout, type NodeLabel, type Point } from "@dagrejs/dagre";
import type { Document } from "xmlvet";
import { type Diagram, diagramOf, type Edge } from "./automaton";
import { html, svg } from "./dom";

const RADIUS = 12;
const CHARACTER_WIDTH = 8;
const LINE_HEIGHT = 16;
const MOST_NAMES = 3;

/** The declaration of an element type, and a drawing of its automaton. */
export function modelView(document: Document | null, name: string | null): Element[] {
  const note = (text: string): HTMLElement => html("p", { className: "note" }, text);
  if (name === null) return [note("Select an element in the tree.")];
  const dtd = document?.doctype?.dtd;
  const declaration = dtd?.elements.get(name);
  if (dtd === undefined || declaration === undefined) return [note(`There is no declaration of <${name}>.`)];

  const heading = html("p", {}, `<!ELEMENT ${name} ${declaration.contentModel.replace(/[,|]/g, "$&\u200b")}>`);
  const diagram = diagramOf(dtd, name);
  if (diagram === null) return [heading, note(`${declaration.contentModel} needs no automaton.`)];
  const rest = diagram.isComplete ? "" : " This is only the first part of a large automaton.";
  return [heading, draw(diagram, name), note(`The content may end at a double circle.${rest}`)];
}

function draw({ finals, edges }: Diagram, name: string): SVGElement {
  const graph = new Graph<GraphLabel, NodeLabel, EdgeLabel>();
  graph.setGraph({ rankdir: "LR", ranksep: 28, nodesep: 24, marginx: 30, marginy: 12 });
  for (const state of finals.keys()) graph.setNode(String(state), { width: 2 * RADIUS, height: 2 * RADIUS });
  for (const { from, to, names } of edges) {
    const lines = labelOf(names);
    const width = CHARACTER_WIDTH * Math.max(...lines.map((line: string): number => line.length));
    const height = LINE_HEIGHT * lines.length;
    // A loop is drawn above its state, so the state claims the room for it.
    if (from === to)
      graph.setNode(String(from), { width: Math.max(width, 2 * RADIUS), height: 2 * (3 * RADIUS + height) });
    else graph.setEdge(String(from), String(to), { width, height, labelpos: "c" });
  }
  layout(graph);

  const centre = (state: number): Point => pointOf(graph.node(String(state)));
  const { width = 0, height = 0 } = graph.graph();
  const start = centre(0);
  const spoken = edges.map(({ from, to, names }: Edge): string => `from ${from} to ${to} on ${names.join(" or ")}`);
  return svg(
    "svg",
    { width, height, role: "img", "aria-label": `Automaton of ${name}: ${spoken.join("; ")}` },
    svg(
      "marker",
      { id: "arrow", refX: 8, refY: 4, markerWidth: 8, markerHeight: 8, orient: "auto" },
      svg("path", { d: "M0 0L8 4L0 8z" }),
    ),
    svg("path", { class: "edge", d: `M${start.x - RADIUS - 16} ${start.y}h16` }),
    ...edges.map(({ from, to, names }: Edge): SVGElement =>
      from === to
        ? loop(centre(from), names)
        : arrow(centre(from), pointOf(graph.edge(String(from), String(to))), centre(to), names),
    ),
    ...finals.map((isFinal: boolean, state: number): SVGElement => circle(centre(state), isFinal)),
  );
}

function pointOf({ x = 0, y = 0 }: Partial<Point>): Point {
  return { x, y };
}

function labelOf(names: readonly string[]): readonly string[] {
  return names.length <= MOST_NAMES + 1 ? names : [...names.slice(0, MOST_NAMES), `${names.length - MOST_NAMES} more`];
}

function circle({ x: cx, y: cy }: Point, isFinal: boolean): SVGElement {
  const inner = isFinal ? [svg("circle", { class: "final", cx, cy, r: RADIUS - 3 })] : [];
  return svg("g", { class: "state" }, svg("circle", { cx, cy, r: RADIUS }), ...inner);
}

function loop({ x, y }: Point, names: readonly string[]): SVGElement {
  const path = `M${x - 7} ${y - 10}C${x - 22} ${y - 42} ${x + 22} ${y - 42} ${x + 7} ${y - 10}`;
  return labelled(path, { x, y: y - 3 * RADIUS - (LINE_HEIGHT * labelOf(names).length) / 2 }, names);
}

/** A curve that passes through `label`, level there. */
function arrow(from: Point, label: Point, to: Point, names: readonly string[]): SVGElement {
  const half = (state: Point): [rim: string, bend: string] => {
    const bend = { x: state.x + Math.sign(label.x - state.x) * 3 * RADIUS, y: label.y };
    const scale = RADIUS / Math.hypot(bend.x - state.x, bend.y - state.y);
    return [`${state.x + (bend.x - state.x) * scale} ${state.y + (bend.y - state.y) * scale}`, `${bend.x} ${bend.y}`];
  };
  const [start, firstBend] = half(from);
  const [end, lastBend] = half(to);
  return labelled(`M${start}Q${firstBend} ${label.x} ${label.y}Q${lastBend} ${end}`, label, names);
}

function labelled(path: string, { x, y }: Point, names: readonly string[]): SVGElement {
  const lines = labelOf(names).map((line: string, index: number, { length }: readonly string[]): SVGElement =>
    svg("text", { x, y: y + LINE_HEIGHT * (index - (length - 1) / 2) }, line),
  );
  return svg("g", {}, svg("title", {}, names.join(", ")), svg("path", { class: "edge", d: path }), ...lines);
}
