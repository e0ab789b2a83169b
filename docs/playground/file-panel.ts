import { verdictLabel } from "./diagnostics";
import { button, html } from "./dom";
import { isSchemaFile, nameOf } from "./paths";
import type { Verdict } from "./verdict";

const STEPS: Readonly<Record<string, number | undefined>> = { ArrowUp: -1, ArrowDown: 1 };

interface Row {
  readonly item: HTMLButtonElement;
  readonly name: HTMLElement;
  verdict?: Verdict | null;
}

/**
 * Lists the open files with each document's verdict. The list is one tab stop, and the arrow keys move within it. A
 * row is updated in place, since a click on a row that is replaced meanwhile would be lost.
 */
export class FilePanel {
  #rows = new Map<string, Row>();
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

  /** A verdict is null while its document waits to be checked. */
  show(paths: readonly string[], verdicts: ReadonlyMap<string, Verdict | null>, shown: string): void {
    const { list } = this;
    const hadFocus = list.contains(document.activeElement);
    const listed = [...this.#rows.keys()];
    const isNewList = listed.length !== paths.length || paths.some((path, i) => path !== listed[i]);
    if (isNewList) {
      this.#rows = new Map(paths.map((path) => [path, this.#rows.get(path) ?? this.#newRow(path)]));
      list.replaceChildren(...Array.from(this.#rows.values(), ({ item }) => item));
    }
    for (const [path, row] of this.#rows) showVerdict(row, verdicts.get(path));
    const kinds = [...verdicts].filter(([path]) => !isSchemaFile(path)).map(([, verdict]) => verdict?.kind);
    const [faulty, unchecked] = ["failed", "unchecked"].map((kind) => kinds.filter((each) => each === kind).length);
    const tally = `${faulty} of ${kinds.length} faulty${unchecked > 0 ? `, ${unchecked} not checked` : ""}`;
    this.title.textContent = kinds.length > 1 ? tally : "Files";

    const [last, current] = [this.#shown, shown].map((path) => this.#rows.get(path)?.item);
    if (current === undefined || (last === current && !isNewList)) return;
    this.#shown = shown;
    if (last !== undefined) Object.assign(last, { ariaCurrent: "false", tabIndex: -1 });
    Object.assign(current, { ariaCurrent: "true", tabIndex: 0 });
    if (hadFocus) current.focus({ preventScroll: true });
    // Scroll only the list. `scrollIntoView` would also move the page on a small screen.
    const top = current.offsetTop - list.offsetTop;
    list.scrollTop = Math.max(Math.min(list.scrollTop, top), top + current.offsetHeight - list.clientHeight);
  }

  #newRow(path: string): Row {
    const name = html("b", {}, html("small", {}, path.slice(0, -nameOf(path).length)), nameOf(path));
    const item = button("", this.onChoose.bind(null, path), name);
    return { item: Object.assign(item, { ariaCurrent: "false", tabIndex: -1 }), name };
  }
}

function showVerdict(row: Row, verdict: Verdict | null | undefined): void {
  if (verdict === row.verdict) return;
  row.verdict = verdict;
  while (row.name.nextSibling !== null) row.name.nextSibling.remove();
  if (verdict === undefined) return;
  row.item.append(" ", verdict === null ? html("span", { className: "note" }, "Checking…") : verdictLabel(verdict));
}
