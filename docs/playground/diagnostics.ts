import type { Diagnostic, Fix, Location } from "xmlvet";
import { button, html } from "./dom";
import { pathOf } from "./resolver";
import { MAX_DIAGNOSTICS } from "./workspace";

export interface DiagnosticActions {
  jump(start: Location, end: Location): void;
  fix(fix: Fix): void;
}

export function verdictOf(diagnostics: readonly Diagnostic[]): HTMLElement {
  const errors = diagnostics.filter(({ severity }) => severity !== "warning");
  const { length } = errors;
  if (length === 0) return html("span", { className: "valid" }, "Valid");
  if (lacksDtd(diagnostics)) return html("span", { className: "valid" }, "Well formed, without a DTD");
  const count = `${length} ${length === 1 ? "error" : "errors"}${length === MAX_DIAGNOSTICS ? " or more" : ""}`;
  const isWellFormed = errors.every(({ severity }) => severity !== "fatal");
  return html("span", { className: "error" }, `${isWellFormed ? "Invalid" : "Not well formed"}, ${count}`);
}

/** Whether the only fault is a missing DTD. The playground reports such a document as well formed. */
export function lacksDtd(diagnostics: readonly Diagnostic[]): boolean {
  return diagnostics.length === 1 && diagnostics[0].code === "no-dtd";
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

function formatLocation({ url, line, column }: Location): string {
  return `${pathOf(url)}:${line}:${column}`;
}
