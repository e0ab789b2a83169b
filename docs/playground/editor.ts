import {
  acceptCompletion,
  autocompletion,
  type CompletionContext,
  type CompletionResult,
} from "@codemirror/autocomplete";
import { xml } from "@codemirror/lang-xml";
import { type Diagnostic as Mark, lintGutter, setDiagnostics } from "@codemirror/lint";
import { EditorState, type Extension, Prec, type SelectionRange, type StateEffect } from "@codemirror/state";
import { hoverTooltip, keymap, type ViewUpdate } from "@codemirror/view";
import { basicSetup, EditorView } from "codemirror";
import type { Diagnostic, Fix, Location, TextEdit } from "xmlvet";
import type { Analysis } from "xmlvet/editor";
import { completionsAt } from "./completion";
import { fixLabel } from "./diagnostics";
import { hoverAt } from "./hover";
import { OffsetMap } from "./offsets";

export type Edit = Omit<TextEdit, "url">;

/** The page's services for the file that the editor shows. */
export interface EditorHost {
  /** Applies the edits, and returns the new text. */
  edit(edits: readonly Edit[]): string;
  analysis(): Analysis;
  /** Applies a fix of one of the marked diagnostics. */
  fix(fix: Fix): void;
  jump(start: Location, end: Location): void;
}

/** A CodeMirror editor that shows one file at a time, with its diagnostics marked. */
export class EditorPanel {
  readonly #view: EditorView;
  /** The editor's state by path, so that each file keeps its cursor and its undo history. */
  readonly #states = new Map<string, { state: EditorState; scroll: StateEffect<unknown> }>();
  #path: string | null = null;
  #offsets: OffsetMap;
  /** The position that `highlight` has asked to scroll to. */
  #highlighted: number | null = null;

  constructor(
    parent: HTMLElement,
    private readonly host: EditorHost,
  ) {
    this.#view = new EditorView({ parent });
    this.#offsets = new OffsetMap("", this.#view.state.doc);
  }

  show(path: string, text: string): void {
    const view = this.#view;
    if (this.#path !== null) this.#states.set(this.#path, { state: view.state, scroll: view.scrollSnapshot() });
    this.#path = path;
    const saved = this.#states.get(path);
    const isCurrent = saved !== undefined && hasText(saved.state, text);
    const state = isCurrent ? saved.state : EditorState.create({ doc: text, extensions: this.#extensions(path) });
    if (state !== view.state) view.setState(state);
    if (isCurrent) view.dispatch({ effects: saved.scroll });
    this.#offsets = new OffsetMap(text, state.doc);
  }

  mark(diagnostics: readonly Diagnostic[]): void {
    const marks = diagnostics.map(({ severity, message, location, endLocation, fixes = [] }): Mark => {
      const actions = fixes.map((fix) => ({ name: fixLabel(fix), apply: this.host.fix.bind(this.host, fix) }));
      const [from, to] = [location, endLocation].map(({ offset }) => this.#offsets.positionOf(offset));
      return { from, to, severity: severity === "warning" ? severity : "error", message, actions };
    });
    this.#view.dispatch(setDiagnostics(this.#view.state, marks));
  }

  /** Applies edits through CodeMirror, so that they can be undone. */
  apply(edits: readonly Edit[]): void {
    const changes = edits.map(({ start, end, text }) => ({
      from: this.#offsets.positionOf(start),
      to: this.#offsets.positionOf(end),
      insert: text,
    }));
    if (changes.length > 0)
      this.#view.dispatch({ changes, selection: { anchor: changes[0].from }, scrollIntoView: true, userEvent: "fix" });
  }

  /** Selects a range, and scrolls the editor and the page to its start. */
  select(start: Location, end: Location): void {
    this.#highlighted = null;
    this.#view.dispatch({ selection: this.#selectionOf(start, end), scrollIntoView: true });
  }

  /** Like `select`, but the page stays where it is. */
  highlight(start: Location, end: Location): void {
    const selection = this.#selectionOf(start, end);
    this.#highlighted = selection.head;
    this.#view.dispatch({ selection, scrollIntoView: true });
  }

  focus(): void {
    this.#view.focus();
  }

  #selectionOf(start: Location, end: Location): { anchor: number; head: number } {
    const [head, anchor] = [start, end].map(({ offset }) => this.#offsets.positionOf(offset));
    return { anchor, head };
  }

  /** Returns false to leave a scroll to CodeMirror, which moves the page as well. */
  #scrollAlone(view: EditorView, { head }: SelectionRange): boolean {
    const isHighlight = head === this.#highlighted;
    this.#highlighted = null;
    if (!isHighlight) return false;
    const [{ top, bottom }, { scrollDOM }] = [view.lineBlockAt(head), view];
    if (top < scrollDOM.scrollTop || bottom > scrollDOM.scrollTop + scrollDOM.clientHeight) scrollDOM.scrollTop = top;
    return true;
  }

  #extensions(path: string): Extension {
    const { host } = this;
    const complete = (context: CompletionContext): CompletionResult | null =>
      completionsAt(context, host.analysis(), this.#offsets);
    return [
      basicSetup,
      // Otherwise a user who types the end tag gets it twice.
      xml({ autoCloseTags: false }),
      autocompletion({ override: [complete], activateOnCompletion: ({ type }): boolean => type === "property" }),
      Prec.high(keymap.of([{ key: "Tab", run: acceptCompletion }])),
      lintGutter(),
      hoverTooltip((_, position) => hoverAt(position, host.analysis(), this.#offsets, host.jump.bind(host)), {
        hideOnChange: true,
      }),
      EditorView.scrollHandler.of(this.#scrollAlone.bind(this)),
      EditorView.lineWrapping,
      EditorView.contentAttributes.of({ "aria-label": `Text of ${path}` }),
      EditorView.updateListener.of((update) => {
        if (update.docChanged) this.#onChange(path, update);
      }),
    ];
  }

  #onChange(path: string, { changes, state }: ViewUpdate): void {
    const offsets = this.#offsets;
    const edits: Edit[] = [];
    changes.iterChanges((from, to, _, __, inserted) => {
      const text = inserted.sliceString(0, inserted.length, offsets.lineEnd);
      edits.push({ start: offsets.offsetOf(from), end: offsets.offsetOf(to), text });
    }, true);
    const text = this.host.edit(edits);
    this.#offsets = new OffsetMap(text, state.doc);
    // A deletion can join a lone CR and an LF into one line end.
    if (!hasText(state, text)) this.show(path, text);
  }
}

function hasText(state: EditorState, text: string): boolean {
  return state.doc.toString() === text.replace(/\r\n?/g, "\n");
}
