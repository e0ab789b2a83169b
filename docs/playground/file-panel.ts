import type { Analysis } from "xmlvet/editor";
import { verdictOf } from "./diagnostics";
import { button, html } from "./dom";

const STEPS: Readonly<Record<string, number | undefined>> = { ArrowUp: -1, ArrowDown: 1 };

/** Lists the open files with each document's verdict. The list is one tab stop, and the arrow keys move within it. */
export class FilePanel {
  #shown: string = "";

  constructor(
    private readonly list: HTMLElement,
    private readonly title: HTMLElement,
    private readonly onChoose: (path: string) => void,
  ) {
    list.onkeydown = (event) => {
      const step = STEPS[event.key];
      if (step === undefined) return;
      event.preventDefault();
      const buttons = [...list.querySelectorAll("button")];
      buttons.at((buttons.indexOf(event.target as HTMLButtonElement) + step) % buttons.length)?.click();
    };
  }

  show(paths: readonly string[], documents: ReadonlyMap<string, Analysis | null>, shown: string): void {
    const { list } = this;
    const hadFocus = list.contains(document.activeElement);
    const items = paths.map((path) => {
      const analysis = documents.get(path);
      const pending = html("span", { className: "note" }, "Checking…");
      const verdict =
        analysis === undefined ? [] : [" ", analysis === null ? pending : verdictOf(analysis.diagnostics)];
      const cut = path.lastIndexOf("/") + 1;
      const name = html("b", {}, html("small", {}, path.slice(0, cut)), path.slice(cut));
      const item = button("", this.onChoose.bind(null, path), name, ...verdict);
      return Object.assign(item, { ariaCurrent: String(path === shown), tabIndex: path === shown ? 0 : -1 });
    });
    list.replaceChildren(...items);
    const faulty = list.querySelectorAll(".error").length;
    this.title.textContent = documents.size > 1 ? `${faulty} of ${documents.size} faulty` : "Files";
    const current = items[paths.indexOf(shown)];
    if (hadFocus) current.focus({ preventScroll: true });
    if (shown === this.#shown) return;
    this.#shown = shown;
    // Scroll only the list. `scrollIntoView` would also move the page on a small screen.
    const top = current.offsetTop - list.offsetTop;
    list.scrollTop = Math.max(Math.min(list.scrollTop, top), top + current.offsetHeight - list.clientHeight);
  }
}
