import exampleDtd from "../../fixtures/library/library.dtd";
import exampleDocument from "./example.xml";
import type { Workspace } from "./workspace";

const [DOCUMENT, DTD] = ["library.xml", "library.dtd"];
/** Tells the example's DTD from a user's of the same name, also after an edit. */
const MARK =
  "<!-- This is the playground's example. Documents that you open do not use it while this line is here. -->";

export const EXAMPLE: ReadonlyMap<string, Uint8Array> = new Map([
  [DOCUMENT, new TextEncoder().encode(exampleDocument)],
  [DTD, new TextEncoder().encode(`${exampleDtd}\n${MARK}\n`)],
]);

/** The open files of the example. An earlier playground stored its DTD without the mark. */
export function exampleIn(workspace: Workspace): string[] {
  const isOpen = workspace.textOf(DTD).includes(MARK) || workspace.textOf(DOCUMENT) === exampleDocument;
  return isOpen ? [...EXAMPLE.keys()].filter((path) => workspace.has(path)) : [];
}

/** Whether a file of the example holds none of the user's work. */
export function isUntouched(workspace: Workspace, path: string): boolean {
  const text = workspace.textOf(path);
  return text === exampleDtd || text === new TextDecoder().decode(EXAMPLE.get(path));
}
