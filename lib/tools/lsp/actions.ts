import {
  type CodeAction,
  CodeActionKind,
  type CodeActionParams,
  CodeActionTriggerKind,
} from "vscode-languageserver/node";
import type { Analysis } from "../../editor";
import { type Diagnostic, type Fix, type TextEdit, XmlError } from "../../index";
import type { Warn } from "../project/check-sources";
import type { Client } from "./client";
import { ownDiagnostics, toLspDiagnostic } from "./diagnostics";
import { editsIn, offsetAt } from "./places";
import type { OpenAnalysis, Workspace } from "./workspace";

/** For those who let several servers fix a file, and want only this one to. */
const OWN_FIX_ALL = `${CodeActionKind.SourceFixAll}.xmlvet`;
export const ACTION_KINDS = [CodeActionKind.QuickFix, CodeActionKind.SourceFixAll, OWN_FIX_ALL];

export function codeActions(
  client: Client,
  workspace: Workspace,
  file: OpenAnalysis,
  { range, context }: CodeActionParams,
): CodeAction[] {
  const { document, analysis } = file;
  const { only, triggerKind } = context;
  const isAsked = (kind: string): boolean =>
    only?.some((each: string): boolean => each === "" || `${kind}.`.startsWith(`${each}.`)) ?? true;
  const editOf = (edits: readonly TextEdit[]): CodeAction["edit"] =>
    client.workspaceEdit(new Map([[document.uri, editsIn(document, edits)]]));
  const diagnostics = ownDiagnostics(workspace, file);

  const [start, end] = [offsetAt(document, range.start), offsetAt(document, range.end)];
  const touched = ({ location, endLocation }: Diagnostic): boolean =>
    location.offset <= end && endLocation.offset >= start;
  const quickFixes = (isAsked(CodeActionKind.QuickFix) ? diagnostics.filter(touched) : []).flatMap((each: Diagnostic) =>
    (each.fixes ?? []).map((fix: Fix): CodeAction => ({
      title: titleOf(fix),
      kind: CodeActionKind.QuickFix,
      diagnostics: [toLspDiagnostic(workspace, each, file)],
      isPreferred: fix.safe,
      edit: editOf(fix.edits),
    })),
  );

  // A client asks by itself at each move of the cursor, and shows no source action then.
  const isIdle = triggerKind === CodeActionTriggerKind.Automatic && only === undefined;
  const kind = [CodeActionKind.SourceFixAll, OWN_FIX_ALL].find(isAsked);
  const all = kind === undefined || isIdle || diagnostics.length === 0 ? [] : fixAll(analysis, workspace.warn);
  return all.length === 0 ? quickFixes : [...quickFixes, { title: "Apply all safe fixes", kind, edit: editOf(all) }];
}

/** A refusal is shown, and does not cost the quick fixes. */
function fixAll(analysis: Analysis, warn: Warn): TextEdit[] {
  try {
    return analysis.fixAll();
  } catch (error) {
    if (!(error instanceof XmlError)) throw error;
    warn(error.message);
    return [];
  }
}

function titleOf({ title, lossy }: Fix): string {
  return `${title[0].toUpperCase()}${title.slice(1)}${lossy === true ? " (loses content)" : ""}`;
}
