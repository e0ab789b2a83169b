import {
  type CodeAction,
  CodeActionKind,
  type CodeActionParams,
  CodeActionTriggerKind,
} from "vscode-languageserver/node";
import type { Analysis } from "../../editor";
import { type Diagnostic, type Fix, type TextEdit, XmlError } from "../../index";
import type { Warn } from "../project/usage";
import type { LspClient } from "./client";
import { describeRefusal, ownDiagnostics, toLspDiagnostic } from "./diagnostics";
import { editsIn, offsetAt } from "./positions";
import type { AnalyzedFile, Workspace } from "./workspace";

/** Lets a user who runs several language servers apply only xmlvet's fixes on save. */
const OWN_FIX_ALL = `${CodeActionKind.SourceFixAll}.xmlvet`;
export const ACTION_KINDS = [CodeActionKind.QuickFix, CodeActionKind.SourceFixAll, OWN_FIX_ALL];

export function codeActions(
  client: LspClient,
  workspace: Workspace,
  file: AnalyzedFile,
  { range, context }: CodeActionParams,
): CodeAction[] {
  const { document, analysis } = file;
  const { only, triggerKind } = context;
  const isRequested = (kind: string): boolean =>
    only?.some((each) => each === "" || `${kind}.`.startsWith(`${each}.`)) ?? true;
  const editOf = (edits: readonly TextEdit[]): CodeAction["edit"] =>
    client.workspaceEdit(new Map([[document.uri, editsIn(document, edits)]]));
  const diagnostics = ownDiagnostics(workspace, file);

  const [start, end] = [offsetAt(document, range.start), offsetAt(document, range.end)];
  const touchesRange = ({ location, endLocation }: Diagnostic): boolean =>
    location.offset <= end && endLocation.offset >= start;
  const atRange = isRequested(CodeActionKind.QuickFix) ? diagnostics.filter(touchesRange) : [];
  const quickFixes = atRange.flatMap((diagnostic) =>
    (diagnostic.fixes ?? []).map((fix): CodeAction => ({
      title: titleOf(fix),
      kind: CodeActionKind.QuickFix,
      diagnostics: [toLspDiagnostic(workspace, diagnostic, file)],
      isPreferred: fix.safe,
      edit: editOf(fix.edits),
    })),
  );

  // Clients ask at every move of the cursor, but show no source action then, so the costly repair is skipped.
  const isCursorMove = triggerKind === CodeActionTriggerKind.Automatic && only === undefined;
  const kind = [CodeActionKind.SourceFixAll, OWN_FIX_ALL].find(isRequested);
  const edits = kind === undefined || isCursorMove || diagnostics.length === 0 ? [] : fixAll(analysis, workspace.warn);
  return edits.length === 0
    ? quickFixes
    : [...quickFixes, { title: "Apply all safe fixes", kind, edit: editOf(edits) }];
}

/** Shows a refusal as a warning, so that the request still returns the quick fixes. */
function fixAll(analysis: Analysis, warn: Warn): TextEdit[] {
  try {
    return analysis.fixAll();
  } catch (error) {
    if (!(error instanceof XmlError)) throw error;
    warn(describeRefusal(error));
    return [];
  }
}

function titleOf({ title, lossy }: Fix): string {
  return `${title[0].toUpperCase()}${title.slice(1)}${lossy === true ? " (loses content)" : ""}`;
}
