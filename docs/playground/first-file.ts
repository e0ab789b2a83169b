import { headOf } from "./opening";
import { foldersOf, isGrammar, isSchemaFile } from "./paths";
import { inAlphabeticalOrder, type Workspace } from "./workspace";

const NAMES_GRAMMAR = /<!DOCTYPE|schemaLocation/i;

/**
 * Picks the file to show among those just opened, without checking them all. The folder of a DTD or a schema often has
 * examples and notes in it, so the user's own document is the one that is least deep in such a folder.
 */
export function fileToShow(workspace: Workspace, opened: readonly string[], shown: string): string {
  const grammars = opened.filter(isGrammar);
  const grammarFolders = new Set(grammars.flatMap(foldersOf));
  const depthAmongGrammars = (path: string): number =>
    foldersOf(path).filter((each) => grammarFolders.has(each)).length;
  const document = first(
    opened.filter((path) => workspace.mayBeDocument(path)),
    (path) => [depthAmongGrammars(path), Number(!NAMES_GRAMMAR.test(headOf(workspace.bytesOf(path))))],
  );
  if (document !== undefined && depthAmongGrammars(document) === 0) return document;
  // A DTD or a schema is usually opened for the document that is shown.
  if (workspace.has(shown) && workspace.reportOf(shown).reads.some((path) => opened.includes(path))) return shown;
  if (document !== undefined) return document;
  const linked = grammars.some(isSchemaFile) ? workspace.schemas.linked() : new Set();
  return first(opened, (path) => [Number(!isGrammar(path)), Number(linked.has(path))]) ?? shown;
}

/** The path with the lowest ranks, and among equals the shortest way to it. */
function first(paths: readonly string[], ranksOf: (path: string) => number[]): string | undefined {
  const ranked = paths.map((path) => ({ path, ranks: [...ranksOf(path), foldersOf(path).length] }));
  ranked.sort(
    (a, b) =>
      a.ranks.map((rank, i) => rank - b.ranks[i]).find((difference) => difference !== 0) ??
      inAlphabeticalOrder(a.path, b.path),
  );
  return ranked.at(0)?.path;
}
