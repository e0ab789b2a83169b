import type { Diagnostic, Location, RelatedLocation } from "xmlvet";
import { html } from "./dom";
import { MOST_DIAGNOSTICS, type Outcome } from "./workspace";

export function verdictOf({ document, diagnostics }: Outcome): HTMLElement {
  const errors = diagnostics.filter(({ severity }: Diagnostic): boolean => severity !== "warning").length;
  if (errors === 0) return html("span", { className: "valid" }, "Valid");
  const count = `${errors} ${errors === 1 ? "error" : "errors"}${errors === MOST_DIAGNOSTICS ? " or more" : ""}`;
  return html("span", { className: "error" }, `${document === null ? "Not well formed" : "Invalid"}: ${count}`);
}

export function diagnosticItem(diagnostic: Diagnostic, jump: (start: Location, end: Location) => void): HTMLElement {
  const { severity, message, location, endLocation, related } = diagnostic;
  const link = (className: string, start: Location, end: Location, ...label: (Node | string)[]): HTMLElement =>
    html(
      "button",
      {
        className,
        onclick: (): void => {
          jump(start, end);
        },
      },
      ...label,
    );
  return html(
    "li",
    {},
    link("", location, endLocation, html("span", { className: severity }, `${place(location)} ${severity}: `), message),
    ...related.map((other: RelatedLocation): HTMLElement =>
      link("related", other.location, other.location, `${other.message} at ${place(other.location)}`),
    ),
  );
}

function place({ url, line, column }: Location): string {
  return `${url ?? ""}:${line}:${column}`;
}
