import { basename } from "node:path";
import {
  type Diagnostic as ProtocolDiagnostic,
  type DiagnosticRelatedInformation,
  DiagnosticSeverity,
  Range,
} from "vscode-languageserver/node";
import type { Diagnostic } from "../../index";
import { clipIdentifier, counted, limit, pathOf, printable } from "../../internal";
import { withKeys } from "../project/advice";
import { getOrCreate } from "../project/collections";
import { MAX_DIAGNOSTICS } from "./analyses";
import { rangeIn } from "./positions";
import type { AnalyzedFile } from "./workspace";

export type LspDiagnostic = ProtocolDiagnostic & { message: string };

const SOURCE = "xmlvet";
const FILE_START = Range.create(0, 0, 0, 0);
/** How many faults of another file its summary lists. */
const MAX_RELATED = 10;
/** In a text that lies nowhere, a file that cannot be found is no fault. */
const UNREAD_CODES: readonly string[] = ["dtd-not-read", "entity-not-read", "include-not-read", "schema-not-applied"];

/**
 * The diagnostics of an open file, including those in files that are not open, such as its DTD. Faults in a closed file
 * are easy to overlook, so the open file also gets a summary of them.
 */
export function diagnosticsByUri(file: AnalyzedFile): Map<string, LspDiagnostic[]> {
  const { workspace, document, analysis, options } = file;
  const shown = shownDiagnostics(file);
  const own: LspDiagnostic[] = [];
  const byUri = new Map<string, LspDiagnostic[]>();
  for (const diagnostic of shown) {
    const { url } = diagnostic.location;
    const open = workspace.documentAt(url);
    if (open === document) own.push(toLspDiagnostic(diagnostic, file));
    // A published DTD has hundreds of warnings, which its users cannot fix.
    else if (open === undefined && url !== null && diagnostic.severity !== "warning")
      getOrCreate(byUri, url, () => []).push(toLspDiagnostic(diagnostic, file));
  }
  for (const [uri, faults] of byUri) {
    const name = printable(clipIdentifier(basename(pathOf(uri) ?? uri)));
    const [{ range, message, severity }] = faults;
    const summary = `${name} has ${counted(faults.length, "fault")}; on line ${range.start.line + 1}, ${message}`;
    const link = analysis.linkTo(uri);
    own.push({
      ...notice(summary, severity),
      range: link === null ? FILE_START : rangeIn(document, link),
      ...withRelated(
        file,
        faults.slice(0, MAX_RELATED).map(({ range, message }) => ({ location: { uri, range }, message })),
      ),
    });
  }
  // A fault may be in another file only because this text reads it, which says nothing about the files on disk.
  if (file.place.kind !== "file") byUri.clear();
  if (file.isOutsideBook && !file.isIgnored && !file.analysis.text.includes("<!DOCTYPE")) {
    const message = `this file is not validated, as it is not a whole part of ${printable(basename(options.main ?? ""))}`;
    own.push(notice(message, DiagnosticSeverity.Warning));
  }
  if (file.schemaProblem !== undefined && !file.isIgnored)
    own.push(notice(printable(`this file is not validated: ${file.schemaProblem}`)));
  if (options.maxErrors === undefined && shown.length >= MAX_DIAGNOSTICS) {
    const message = `only the first ${MAX_DIAGNOSTICS} faults are listed; for more, set "maxErrors" in xmlvet.json`;
    own.push(notice(message, DiagnosticSeverity.Information));
  }
  return byUri.set(document.uri, own);
}

export function shownDiagnostics({ analysis, isIgnored, options, encodingFault }: AnalyzedFile): Diagnostic[] {
  if (isIgnored) return [];
  const all = encodingFault === null ? analysis.diagnostics : [encodingFault, ...analysis.diagnostics];
  return limit(all, options.maxErrors ?? MAX_DIAGNOSTICS);
}

export function toLspDiagnostic(diagnostic: Diagnostic, file: AnalyzedFile): LspDiagnostic {
  const { workspace } = file;
  const { code, related, message } = withKeys(diagnostic);
  const places = related.map(({ location, message }) => ({
    location: workspace.locationOf({ location, endLocation: location }),
    message: `${message} here`,
  }));
  return {
    range: workspace.locationOf(diagnostic).range,
    severity: severityOf(diagnostic, file),
    code,
    source: SOURCE,
    message,
    ...withRelated(file, places),
  };
}

function severityOf({ code, severity }: Diagnostic, { place }: AnalyzedFile): DiagnosticSeverity {
  if (place.kind === "nowhere" && UNREAD_CODES.includes(code)) return DiagnosticSeverity.Information;
  return severity === "warning" ? DiagnosticSeverity.Warning : DiagnosticSeverity.Error;
}

function withRelated(
  { workspace }: AnalyzedFile,
  relatedInformation: DiagnosticRelatedInformation[],
): Pick<LspDiagnostic, "relatedInformation"> {
  return workspace.capabilities.textDocument?.publishDiagnostics?.relatedInformation ? { relatedInformation } : {};
}

/** A diagnostic about a file as a whole. */
export function notice(message: string, severity: DiagnosticSeverity = DiagnosticSeverity.Error): LspDiagnostic {
  return { range: FILE_START, severity, source: SOURCE, message };
}
