import { xml } from "@codemirror/lang-xml";
import { type Diagnostic as Mark, lintGutter, setDiagnostics } from "@codemirror/lint";
import { EditorState } from "@codemirror/state";
import type { ViewUpdate } from "@codemirror/view";
import { basicSetup, EditorView } from "codemirror";
import type { Diagnostic, Location } from "xmlvet";

/** The text of one file at a time, with its diagnostics marked. */
export class Editor {
  readonly #view: EditorView;

  constructor(
    parent: HTMLElement,
    private readonly onEdit: (text: string) => void,
  ) {
    this.#view = new EditorView({ parent });
  }

  show(name: string, text: string): void {
    const extensions = [
      basicSetup,
      xml(),
      lintGutter(),
      EditorView.lineWrapping,
      EditorView.contentAttributes.of({ "aria-label": `Text of ${name}` }),
      EditorView.updateListener.of(({ docChanged, state }: ViewUpdate): void => {
        if (docChanged) this.onEdit(state.doc.toString());
      }),
    ];
    this.#view.setState(EditorState.create({ doc: text, extensions }));
  }

  mark(diagnostics: readonly Diagnostic[]): void {
    const marks = diagnostics.map(({ severity, message, location, endLocation }: Diagnostic): Mark => ({
      from: this.#offsetOf(location),
      to: this.#offsetOf(endLocation),
      severity: severity === "warning" ? severity : "error",
      message,
    }));
    this.#view.dispatch(setDiagnostics(this.#view.state, marks));
  }

  select(start: Location, end: Location): void {
    this.#view.dispatch({
      selection: { anchor: this.#offsetOf(end), head: this.#offsetOf(start) },
      scrollIntoView: true,
    });
  }

  focus(): void {
    this.#view.focus();
  }

  /** By line and column, since the editor counts CR LF as one character and a location's offset counts two. */
  #offsetOf({ line, column }: Location): number {
    const { doc } = this.#view.state;
    const { from, to } = doc.line(Math.min(line, doc.lines));
    return Math.min(from + column - 1, to);
  }
}
