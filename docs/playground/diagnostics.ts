import type { Diagnostic, Fix, Location } from "xmlvet";
import { button, html } from "./dom";
import { pathOf } from "./paths";
import type { Verdict } from "./verdict";

export interface DiagnosticActions {
  jump(start: Location, end: Location): void;
  fix(fix: Fix): void;
}

export function verdictLabel({ kind, text, against = [] }: Verdict): HTMLElement {
  const basis = against.length > 0 ? [html("span", { className: "basis" }, ` against ${against.join(" and ")}`)] : [];
  return html("span", { className: kind }, text, ...basis);
}

export function fixLabel({ title, safe, lossy, ambiguous }: Fix): string {
  return `${safe ? "Fix" : (lossy ?? ambiguous) === true ? "Other fix" : "Likely fix"}: ${title}${lossy === true ? " (loses content)" : ""}`;
}

export function diagnosticItem(diagnostic: Diagnostic, actions: DiagnosticActions): HTMLElement {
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
      html("span", { className: severity }, `${formatLocation(location)} ${severity}: `),
      message,
    ),
    ...related.map((other) =>
      link("place related", other.location, other.location, `${other.message} at ${formatLocation(other.location)}`),
    ),
    ...fixes.map((fix) => button("fix", actions.fix.bind(actions, fix), fixLabel(fix))),
  );
}

export function formatLocation({ url, line, column }: Location): string {
  return `${pathOf(url)}:${line}:${column}`;
}
