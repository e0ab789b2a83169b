import type { Particle } from "xmlvet/editor";
import { svg } from "./dom";

const NAME_HEIGHT = 22;
const PADDING = 6;
/** The space between two boxes or two tracks. */
const GAP = 8;
const BEND = 6;
/** A group gets at least this width, however deeply it is nested. */
const MIN_GROUP_WIDTH = 140;
/** A choice of more names than this is drawn as one frame, instead of a track for each name. */
const MAX_TRACKS = 4;

/** Returns the width of a name in pixels. */
export type Measure = (name: string) => number;

type Point = readonly [x: number, y: number];

/** A part of the diagram. Its track enters at (0, 0) and leaves at (`width`, `exit`). */
interface Box {
  readonly width: number;
  readonly above: number;
  readonly below: number;
  readonly exit: number;
  readonly shapes: readonly SVGElement[];
}

/** Draws a content model as a railroad diagram that wraps to fit `width`. Each path along it is valid content. */
export function railroad(particle: Particle, width: number, measure: Measure, label: string): SVGElement {
  const margin = 2 * GAP;
  const box = boxOf(particle, width - 2 * margin, measure);
  const [y, end] = [box.above + 1, margin + box.width];
  const terminal = (cx: number, cy: number): SVGElement => svg("circle", { cx, cy, r: 4 });
  return svg(
    "svg",
    { width: end + margin, height: y + box.below + 1, role: "img", "aria-label": label },
    track([GAP, y], [margin, y]),
    track([end, y + box.exit], [end + GAP, y + box.exit]),
    translated(box, margin, y),
    terminal(GAP - 3, y),
    terminal(end + GAP + 3, y + box.exit),
  );
}

function boxOf(particle: Particle, room: number, measure: Measure): Box {
  const [isOptional, repeats] = [/[?*]/.test(particle.occurrence), /[+*]/.test(particle.occurrence)];
  const inner = Math.max(MIN_GROUP_WIDTH, room - 2 * GAP * (Number(isOptional) + Number(repeats)));
  const once = contentBox(particle, inner, measure);
  const many = repeats ? withLoop(once) : once;
  const counted = particle.count === undefined ? many : withCount(many, particle.count, measure);
  return isOptional ? withBypass(counted) : counted;
}

function contentBox(particle: Particle, room: number, measure: Measure): Box {
  if (particle.kind === "name") {
    const { name, isWildcard = false } = particle;
    return nameBox(name, isWildcard || name.startsWith("#") ? "text" : "name", room, measure);
  }
  const { kind, particles } = particle;
  // An XML Schema may have an empty group.
  if (particles.length === 0) return kind === "choice" ? nameBox("no element", "text", room, measure) : chain([]);
  if (kind !== "all") return (kind === "seq" ? sequence : choice)(particles, room, measure);
  const members = particles.map((each) => {
    const box = contentBox(each, room - 2 * PADDING, measure);
    return each.occurrence === "" ? box : { ...box, shapes: [svg("g", { class: "optional" }, ...box.shapes)] };
  });
  return framed("any order", members, room, measure);
}

/** The words for a wildcard may hold long namespaces, so they are cut to fit `room`. A name is always whole. */
function nameBox(name: string, style: "name" | "text", room: number, measure: Measure): Box {
  const share = style === "name" ? 1 : (room - 2 * PADDING) / measure(name);
  const label = share >= 1 ? name : `${name.slice(0, Math.floor(name.length * share) - 1)}…`;
  const [width, half] = [Math.ceil(measure(label)) + 2 * PADDING, NAME_HEIGHT / 2];
  const frame = svg("rect", { class: style, y: -half, width, height: NAME_HEIGHT, rx: 4 });
  const text = svg("text", { x: width / 2 }, label, ...(label === name ? [] : [svg("title", {}, name)]));
  return { width, above: half, below: half, exit: 0, shapes: [frame, text] };
}

/** Lays particles out from left to right, and wraps to a new row when `room` is used up. */
function sequence(particles: readonly Particle[], room: number, measure: Measure): Box {
  if (particles.length === 1) return boxOf(particles[0], room, measure);
  const inner = room - 2 * GAP;
  const rows = wrapIntoRows(
    particles.map((each) => boxOf(each, inner, measure)),
    inner,
  ).map(chain);
  if (rows.length === 1) return rows[0];
  const width = widest(rows) + 2 * GAP;
  const shapes = [track([0, 0], [GAP, 0])];
  let y = 0;
  for (const [i, row] of rows.entries()) {
    const end: Point = [GAP + row.width, y + row.exit];
    shapes.push(translated(row, GAP, y));
    if (i === rows.length - 1) {
      shapes.push(track(end, [width, end[1]]));
      break;
    }
    const back = y + row.below + GAP;
    y = back + GAP + rows[i + 1].above;
    shapes.push(track(end, [end[0] + GAP, end[1]], [end[0] + GAP, back], [0, back], [0, y], [GAP, y]));
    shapes.push(arrowLeft(end[0] / 2, back));
  }
  const last = rows[rows.length - 1];
  return { width, above: rows[0].above, below: y + last.below, exit: y + last.exit, shapes };
}

function chain(boxes: readonly Box[]): Box {
  const shapes: SVGElement[] = [];
  let [x, y, above, below] = [0, 0, 0, 0];
  for (const box of boxes) {
    if (x > 0) shapes.push(track([x, y], [(x += GAP), y]));
    shapes.push(translated(box, x, y));
    [above, below] = [Math.max(above, box.above - y), Math.max(below, y + box.below)];
    [x, y] = [x + box.width, y + box.exit];
  }
  return { width: x, above, below, exit: y, shapes };
}

function choice(particles: readonly Particle[], room: number, measure: Measure): Box {
  const isPlain = ({ kind, occurrence }: Particle): boolean => kind === "name" && occurrence === "";
  const [plain, others] = [particles.filter(isPlain), particles.filter((each) => !isPlain(each))];
  const inner = room - 4 * GAP;
  const boxesOf = (some: readonly Particle[]): Box[] => some.map((each) => boxOf(each, inner, measure));
  if (plain.length <= MAX_TRACKS) return stack(boxesOf(particles));
  return stack([framed("one of", boxesOf(plain), others.length === 0 ? room : inner, measure), ...boxesOf(others)]);
}

/** Stacks alternatives vertically, each on its own track. */
function stack(boxes: readonly Box[]): Box {
  if (boxes.length === 1) return boxes[0];
  const [{ above, exit }] = boxes;
  const width = widest(boxes) + 4 * GAP;
  const shapes: SVGElement[] = [];
  let below = -above - GAP / 2;
  for (const box of boxes) {
    const y = below + GAP / 2 + box.above;
    const end = y + box.exit;
    shapes.push(track([0, 0], [GAP, 0], [GAP, y], [2 * GAP, y]), translated(box, 2 * GAP, y));
    shapes.push(track([2 * GAP + box.width, end], [width - GAP, end], [width - GAP, exit], [width, exit]));
    below = y + box.below;
  }
  return { width, above, below, exit, shapes };
}

/** Lays boxes out like lines of text, in a frame with a caption. */
function framed(caption: string, boxes: readonly Box[], room: number, measure: Measure): Box {
  const shapes: SVGElement[] = [];
  const rows = wrapIntoRows([captionBox(caption, measure), ...boxes], room - 2 * PADDING);
  const above = Math.max(...rows[0].map((box) => box.above)) + PADDING;
  let [width, bottom] = [0, PADDING - above - GAP / 2];
  for (const row of rows) {
    const y = bottom + GAP / 2 + Math.max(...row.map((box) => box.above));
    let x = PADDING;
    for (const box of row) {
      shapes.push(translated(box, x, y));
      x += box.width + GAP;
      bottom = Math.max(bottom, y + box.below);
    }
    width = Math.max(width, x - GAP + PADDING);
  }
  const below = bottom + PADDING;
  const frame = svg("rect", { class: "frame", y: -above, width, height: above + below, rx: BEND });
  return { width, above, below, exit: 0, shapes: [frame, ...shapes] };
}

function captionBox(caption: string, measure: Measure): Box {
  const [width, half] = [measure(caption), NAME_HEIGHT / 2];
  return {
    width,
    above: half,
    below: half,
    exit: 0,
    shapes: [svg("text", { class: "caption", x: width / 2 }, caption)],
  };
}

/** Writes below a box how often it stands. */
function withCount(box: Box, { min, max }: NonNullable<Particle["count"]>, measure: Measure): Box {
  const times =
    min === max ? `${min}` : max === Infinity ? `${min} or more` : min <= 1 ? `up to ${max}` : `${min} to ${max}`;
  const caption = captionBox(`${times} times`, measure);
  const width = Math.max(box.width, caption.width);
  const left = (width - box.width) / 2;
  const shapes = [
    track([0, 0], [left, 0]),
    translated(box, left, 0),
    track([left + box.width, box.exit], [width, box.exit]),
    translated(caption, (width - caption.width) / 2, box.below + GAP),
  ];
  return { ...box, width, below: box.below + 2 * GAP, shapes };
}

function withBypass(box: Box): Box {
  const { exit } = box;
  const [width, above] = [box.width + 2 * GAP, box.above + GAP];
  const [left, right] = [GAP / 2, width - GAP / 2];
  const bypass = track([0, 0], [left, 0], [left, -above], [right, -above], [right, exit], [width, exit]);
  return { ...box, width, above, shapes: [bypass, ...withMargins(box)] };
}

function withLoop(box: Box): Box {
  const { exit } = box;
  const [width, y] = [box.width + 2 * GAP, box.below + GAP];
  const [left, right] = [GAP / 4, width - GAP / 4];
  const loop = track([width - GAP, exit], [right, exit], [right, y], [left, y], [left, 0], [GAP, 0]);
  return { ...box, width, below: y + 3, shapes: [loop, arrowLeft(width / 2, y), ...withMargins(box)] };
}

function withMargins(box: Box): SVGElement[] {
  const end = GAP + box.width;
  return [track([0, 0], [GAP, 0]), track([end, box.exit], [end + GAP, box.exit]), translated(box, GAP, 0)];
}

/** Splits boxes into rows that fit `room`, with at least one box in each row. */
function wrapIntoRows(boxes: readonly Box[], room: number): Box[][] {
  const rows: Box[][] = [];
  let used = Infinity;
  for (const box of boxes) {
    used += GAP + box.width;
    if (used > room) {
      rows.push([]);
      used = box.width;
    }
    rows[rows.length - 1].push(box);
  }
  return rows;
}

function widest(boxes: readonly Box[]): number {
  return boxes.reduce((max, { width }) => Math.max(max, width), 0);
}

function translated({ shapes }: Box, x: number, y: number): SVGElement {
  const group = svg("g", { transform: `translate(${x} ${y})` });
  for (const shape of shapes) group.append(shape);
  return group;
}

function arrowLeft(x: number, y: number): SVGElement {
  return svg("path", { class: "arrow", d: `M${x - 3} ${y}l6 -3v6z` });
}

/** Draws a line through the points, with rounded corners. */
function track(...points: readonly Point[]): SVGElement {
  const toward = ([x, y]: Point, [otherX, otherY]: Point): string => {
    const share = Math.min(0.5, BEND / Math.hypot(otherX - x, otherY - y));
    return `${x + (otherX - x) * share} ${y + (otherY - y) * share}`;
  };
  const steps = points.map((point, i) => {
    if (i === 0 || i === points.length - 1) return `${i === 0 ? "M" : "L"}${point.join(" ")}`;
    return `L${toward(point, points[i - 1])}Q${point.join(" ")} ${toward(point, points[i + 1])}`;
  });
  return svg("path", { class: "track", d: steps.join("") });
}
