import type { ContentModel, Particle } from "xmlvet/editor";
import { html } from "./dom";
import { railroad } from "./railroad";

const TEXT: Particle = { kind: "name", name: "#text", occurrence: "" };
const LEGEND = "Follow any track from dot to dot. One above a name skips it, and one below repeats it.";
const ANY_ORDER_LEGEND = "Each name may stand once, in any order. A dashed one may be left out.";

/** Draws an element's content model to fit the width of `panel`. `name` is null if no element is selected. */
export function showModel(panel: HTMLElement, name: string | null, model: ContentModel | null): void {
  const note = (text: string): HTMLElement => html("p", { className: "note" }, text);
  if (name === null || model === null) {
    panel.replaceChildren(note(name === null ? "Select an element in the tree." : `<${name}> is not declared.`));
    return;
  }
  const { content, markup, comment } = model;
  const particle = withText(model);
  const style = getComputedStyle(panel);
  const width = panel.clientWidth - parseFloat(style.paddingLeft) - parseFloat(style.paddingRight);
  const picture =
    particle === null
      ? [note(`<${name}> may hold ${content === "ANY" ? "text and any element that is declared" : "nothing"}.`)]
      : [
          railroad(particle, width, measurer(style), `Diagram of ${markup}`),
          note(particle.kind === "all" ? ANY_ORDER_LEGEND : LEGEND),
          ...(content === "mixed" && particle === model.particle ? [note("Text may stand anywhere among these.")] : []),
        ];
  panel.replaceChildren(...picture, html("p", {}, markup), ...(comment === null ? [] : [note(comment)]));
}

/** Text is drawn where it can be: alone, or as one more alternative of a repeated choice, as every DTD has it. */
function withText({ content, particle }: ContentModel): Particle | null {
  if (content !== "mixed" || particle === null || particle.kind === "name") return particle;
  if (particle.particles.length === 0) return TEXT;
  const isFree = particle.kind === "choice" && particle.occurrence === "*" && particle.count === undefined;
  return isFree ? { ...particle, particles: [TEXT, ...particle.particles] } : particle;
}

function measurer({ fontSize, fontFamily }: CSSStyleDeclaration): (name: string) => number {
  const context = document.createElement("canvas").getContext("2d");
  if (context !== null) context.font = `${fontSize} ${fontFamily}`;
  return (name: string): number => context?.measureText(name).width ?? name.length * parseFloat(fontSize);
}
