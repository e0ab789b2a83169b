// The requests that are answered with edits: fixes, renaming and formatting.
import {
  type CodeAction,
  CodeActionKind,
  type CodeActionParams,
  CodeActionTriggerKind,
  type Command,
  type FormattingOptions,
  LSPErrorCodes,
  type Range,
  type RemoteConsole,
  type RenameParams,
  ResponseError,
  type TextEdit,
  type WorkspaceEdit,
} from "vscode-languageserver/node";
import type { SourceRange } from "../../editor";
import { XmlError } from "../../index";
import { DEFAULT_INDENT, type Edit, WIDEST_INDENT } from "../../internal";
import { withKeys } from "../project/advice";
import { getOrCreate } from "../project/collections";
import { shownDiagnostics, toLspDiagnostic } from "./diagnostics";
import { asCommand } from "./fix-command";
import { editsIn, offsetAt, rangeIn } from "./positions";
import type { AnalyzedFile, Workspace } from "./workspace";

const { QuickFix, SourceFixAll } = CodeActionKind;
/** The second lets a user who runs several language servers apply only xmlvet's fixes on save. */
const FIX_ALL_KINDS = [SourceFixAll, `${SourceFixAll}.xmlvet`];
export const ACTION_KINDS = [QuickFix, ...FIX_ALL_KINDS];

export function codeActions(file: AnalyzedFile, params: CodeActionParams): CodeAction[] | Command[] {
  const { textDocument, workspace } = file.workspace.capabilities;
  if (textDocument?.codeAction?.codeActionLiteralSupport) return actionLiterals(file, params);
  return workspace?.applyEdit ? actionLiterals(file, params).map((action) => asCommand(action, file.document)) : [];
}

function actionLiterals(file: AnalyzedFile, { range, context }: CodeActionParams): CodeAction[] {
  const { workspace, document, analysis } = file;
  const { only, triggerKind } = context;
  const isRequested = (kind: string): boolean =>
    only?.some((each) => each === "" || `${kind}.`.startsWith(`${each}.`)) ?? true;
  const editOf = (edits: readonly Edit[]): WorkspaceEdit =>
    workspaceEdit(workspace, [[document.uri, editsIn(document, edits)]]);
  const diagnostics = shownDiagnostics(file).filter(({ location }) => workspace.documentAt(location.url) === document);

  const [start, end] = [offsetAt(document, range.start), offsetAt(document, range.end)];
  const atRange = isRequested(QuickFix) ? diagnostics.filter((each) => touches(each, start, end)) : [];
  const actions = atRange.flatMap((diagnostic) =>
    (diagnostic.fixes ?? []).map(({ title, lossy, safe, edits }): CodeAction => ({
      title: title[0].toUpperCase() + title.slice(1) + (lossy ? " (loses content)" : ""),
      kind: QuickFix,
      diagnostics: [toLspDiagnostic(diagnostic, file)],
      isPreferred: workspace.capabilities.textDocument?.codeAction?.isPreferredSupport ? safe : undefined,
      edit: editOf(edits),
    })),
  );

  // Clients ask at every move of the cursor, but show no source action then, so the costly repair is skipped.
  const isCursorMove = triggerKind === CodeActionTriggerKind.Automatic && only === undefined;
  const kind = FIX_ALL_KINDS.find(isRequested);
  if (kind === undefined || isCursorMove || diagnostics.length === 0) return actions;
  try {
    const edits = analysis.fixAll();
    if (edits.length > 0) actions.push({ title: "Apply all safe fixes", kind, edit: editOf(edits) });
  } catch (error) {
    // The request still returns the quick fixes.
    workspace.warn(asRefusal(error).message);
  }
  return actions;
}

export function prepareRename({ workspace, document, analysis }: AnalyzedFile, offset: number): Range | null {
  const uses = analysis.references(offset);
  const here = uses.find((use) => workspace.documentAt(use.location.url) === document && touches(use, offset, offset));
  // An ID that is referred to but not defined cannot be renamed.
  return here === undefined || uses.every(({ isReference }) => isReference) ? null : rangeIn(document, here);
}

export function rename(
  { workspace, analysis }: AnalyzedFile,
  offset: number,
  { newName }: RenameParams,
): WorkspaceEdit | ResponseError | null {
  const byUri = new Map<string, TextEdit[]>();
  try {
    for (const { uri, range } of analysis.rename(offset, newName).map(workspace.locationOf))
      getOrCreate(byUri, uri, () => []).push({ range, newText: newName });
  } catch (error) {
    return new ResponseError(LSPErrorCodes.RequestFailed, asRefusal(error).diagnostic.message);
  }
  return byUri.size === 0 ? null : workspaceEdit(workspace, [...byUri]);
}

/** A refusal is only logged, because editors format on every save, and the diagnostics already show the cause. */
export function format(
  { document, analysis, isIgnored, indent, isOutsideBook }: AnalyzedFile,
  { tabSize, insertSpaces }: FormattingOptions,
  log: RemoteConsole,
): TextEdit[] | null {
  const spaces = Number.isInteger(tabSize) && tabSize >= 0 ? Math.min(tabSize, WIDEST_INDENT) : DEFAULT_INDENT;
  // Never guess for a part: the DTD of its book says where white space is text, and could contradict the guess.
  if (isIgnored || (isOutsideBook && analysis.urls.length === 0)) return [];
  try {
    return editsIn(document, analysis.reindent(indent ?? (insertSpaces ? spaces : "\t")));
  } catch (error) {
    log.info(`not formatted: ${asRefusal(error).message}`);
    return null;
  }
}

function touches({ location, endLocation }: SourceRange, start: number, end: number): boolean {
  return location.offset <= end && endLocation.offset >= start;
}

/** Includes versions if the client supports them, so that no edit is applied to a text that has changed since. */
function workspaceEdit({ capabilities, open }: Workspace, editsByUri: [string, TextEdit[]][]): WorkspaceEdit {
  if (!capabilities.workspace?.workspaceEdit?.documentChanges) return { changes: Object.fromEntries(editsByUri) };
  return {
    documentChanges: editsByUri.map(([uri, edits]) => ({
      textDocument: { uri, version: open.get(uri)?.version ?? null },
      edits,
    })),
  };
}

/** Words a refusal of the library for an editor. Throws any other error again. */
function asRefusal(error: unknown): XmlError {
  if (error instanceof XmlError) return new XmlError(withKeys(error.diagnostic));
  throw error;
}
