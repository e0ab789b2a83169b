// What the page says about itself, above the panels.

import { byId, panel } from "./dom";

/** Shows a message until the next one replaces it. */
export function notify(message: string = ""): void {
  panel("notice").textContent = message;
}

/** Shows a warning that no later message replaces. */
export function warn(message: string): void {
  panel("warning").textContent = message;
}

/** Shows how far a long job has come, or with null that it is over. `total` is null while it is not known. */
export function showProgress(
  job: "reading" | "checking",
  progress: { readonly done: number; readonly total: number | null } | null,
): void {
  panel(job).hidden = progress === null;
  if (progress === null) return;
  const { done, total } = progress;
  const bar = byId(`${job}-bar`, HTMLProgressElement);
  if (total === null) bar.removeAttribute("value");
  else Object.assign(bar, { max: total, value: done });
  panel(`${job}-count`).textContent = total === null ? String(done) : `${done} of ${total}`;
}
