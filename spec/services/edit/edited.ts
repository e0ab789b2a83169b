import { type Document, edit, type Editor, type Element, parse, type ParseOptions } from "xmlvet";
import { covered, thrown } from "../../support/outcome";

/** Makes changes. `the(name)` is the first element of that name. */
export type Change = (editor: Editor, the: (name: string) => Element, document: Document) => unknown;

export function editorFor(input: string | Uint8Array, change: Change, options?: ParseOptions) {
  const document = parse(input, options);
  const editor = edit(document);
  change(editor, (name) => document.getElementsByTagName(name)[0], document);
  return editor;
}

/** Returns the source after the changes. It must be well formed, and equal to the result of applying `edits`. */
export function edited(source: string, change: Change, options?: ParseOptions) {
  const editor = editorFor(source, change, options);
  const spliced = editor.edits.reduceRight(
    (all, { start, end, text }) => all.slice(0, start) + text + all.slice(end),
    source,
  );
  expect(editor.toString()).toBe(spliced);
  parse(spliced, options);
  return spliced;
}

/** Returns the code of the error that a change throws when called, and the source that the error points at. */
export function refused(source: string, change: Change, options?: ParseOptions) {
  const diagnostic = thrown(() => editorFor(source, change, options));
  return [diagnostic.code, covered(source, diagnostic)];
}
