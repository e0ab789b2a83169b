import type { Diagnostic, Fix, Location, RelatedLocation } from "xmlvet";
import { button, html } from "./dom";
import { pathOf } from "./resolver";
import { MAX_DIAGNOSTICS } from "./workspace";

export interface Actions {
  jump(start: Location, end: Location): void;
  fix(fix: Fix): void;
}

export function verdictOf(diagnostics: readonly Diagnostic[]): HTMLElement {
  const errors = diagnostics.filter(({ severity }: Diagnostic): boolean => severity !== "warning");
  const { length } = errors;
  if (length === 0) return html("span", { className: "valid" }, "Valid");
  if (lacksDtd(diagnostics)) return html("span", { className: "valid" }, "Well formed, without a DTD");
  const count = `${length} ${length === 1 ? "error" : "errors"}${length === MAX_DIAGNOSTICS ? " or more" : ""}`;
  const isWellFormed = errors.every(({ severity }: Diagnostic): boolean => severity !== "fatal");
  return html("span", { className: "error" }, `${isWellFormed ? "Invalid" : "Not well formed"}, ${count}`);
}

/** That is no fault here, and its message names flags of the command. */
export function lacksDtd(diagnostics: readonly Diagnostic[]): boolean {
  return diagnostics.length === 1 && diagnostics[0].code === "no-dtd";
}

export function fixLabel({ title, safe, lossy, ambiguous }: Fix): string {
  return `${safe ? "Fix" : (lossy ?? ambiguous) === true ? "Other fix" : "Likely fix"}: ${title}${lossy === true ? " (loses content)" : ""}`;
}

export function diagnosticItem(diagnostic: Diagnostic, actions: Actions): HTMLElement {
  const { severity, message, location, endLocation, related, fixes = [] } = diagnostic;
  const link = (className: string, start: Location, end: Location, ...label: (Node | string)[]): HTMLElement =>
    button(className, actions.jump.bind(actions, start, end), ...label);
  return html(
    "li",
    {},
    link(
      "place",
      location,
      endLocation,
      html("span", { className: severity }, `${place(location)} ${severity}: `),
      message,
    ),
    ...related.map((other: RelatedLocation): HTMLElement =>
      link("place related", other.location, other.location, `${other.message} at ${place(other.location)}`),
    ),
    ...fixes.map((fix: Fix): HTMLElement => button("fix", actions.fix.bind(actions, fix), fixLabel(fix))),
  );
}

function place({ url, line, column }: Location): string {
  return `${pathOf(url)}:${line}:${column}`;
}
