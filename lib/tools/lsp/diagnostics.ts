import { basename } from "node:path";
import { type Diagnostic as LspDiagnostic, DiagnosticSeverity, type Range } from "vscode-languageserver/node";
import type { Diagnostic, RelatedLocation } from "../../index";
import { clipIdentifier, counted, pathOf, printable } from "../../internal";
import { MAX_DIAGNOSTICS } from "./analyses";
import { locationOf, rangeIn } from "./places";
import type { OpenAnalysis, Workspace } from "./workspace";

const SOURCE = "xmlvet";
const START: Range = { start: { line: 0, character: 0 }, end: { line: 0, character: 0 } };
/** A pointer to another file lists this many of its faults. */
const MAX_RELATED = 10;

/** Those that lie in the file itself. */
export function ownDiagnostics(workspace: Workspace, file: OpenAnalysis): Diagnostic[] {
  return reported(file).filter(({ location }: Diagnostic) => workspace.documentAt(location.url) === file.document);
}

/**
 * By URI: the diagnostics of an open file, and its faults in files that are not open. Those are easy to overlook, so the
 * open file points to them.
 */
export function diagnosticsByUri(workspace: Workspace, file: OpenAnalysis): Map<string, LspDiagnostic[]> {
  const { document, analysis, settings } = file;
  const own: LspDiagnostic[] = [];
  const byUri = new Map([[document.uri, own]]);
  for (const diagnostic of reported(file)) {
    const { url } = diagnostic.location;
    const open = workspace.documentAt(url);
    const converted = (): LspDiagnostic => toLspDiagnostic(workspace, diagnostic, file);
    if (open === document) own.push(converted());
    // A published DTD has hundreds of warnings, which its users cannot mend.
    else if (open === undefined && url !== null && diagnostic.severity !== "warning")
      if (byUri.get(url)?.push(converted()) === undefined) byUri.set(url, [converted()]);
  }
  for (const [url, faults] of byUri) {
    if (faults === own) continue;
    const link = analysis.linkTo(url);
    own.push(pointerTo(url, faults, link === null ? START : rangeIn(document, link)));
  }
  if (settings.options.maxErrors === undefined && reported(file).length >= MAX_DIAGNOSTICS) {
    const message = `only the first ${MAX_DIAGNOSTICS} faults are listed; for more, set "maxErrors" in xmlvet.json`;
    own.push({ range: START, severity: DiagnosticSeverity.Information, source: SOURCE, message });
  }
  return byUri;
}

function reported({ analysis, settings, encodingFault }: OpenAnalysis): readonly Diagnostic[] {
  if (settings.isIgnored) return [];
  const all = encodingFault === null ? analysis.diagnostics : [encodingFault, ...analysis.diagnostics];
  return all.filter(({ code }: Diagnostic) => code !== "no-dtd" || !settings.options.dtdOptional);
}

export function toLspDiagnostic(workspace: Workspace, diagnostic: Diagnostic, file: OpenAnalysis): LspDiagnostic {
  const { code, related } = diagnostic;
  const book = basename(file.settings.options.main ?? "");
  const isOutside = code === "no-dtd" && file.isOutsideBook;
  const message = isOutside
    ? `this file is not validated, as it is not a whole part of ${printable(book)}`
    : diagnostic.message;
  const relatedInformation = related.map(({ location, message: what }: RelatedLocation) => ({
    location: locationOf(workspace, { location, endLocation: location }),
    message: `${what} here`,
  }));
  const { range } = locationOf(workspace, diagnostic);
  return { range, severity: severityOf(diagnostic, file), code, source: SOURCE, message, relatedInformation };
}

/** An editor sends every XML file, and outside a project most are not meant to have a DTD. */
function severityOf({ severity, code }: Diagnostic, { settings }: OpenAnalysis): DiagnosticSeverity {
  if (code === "no-dtd" && !settings.isInProject) return DiagnosticSeverity.Hint;
  return severity === "warning" ? DiagnosticSeverity.Warning : DiagnosticSeverity.Error;
}

function pointerTo(uri: string, faults: readonly LspDiagnostic[], range: Range): LspDiagnostic {
  const name = printable(clipIdentifier(basename(pathOf(uri) ?? uri)));
  const [first] = faults;
  const textOf = ({ message }: LspDiagnostic): string => (typeof message === "string" ? message : message.value);
  return {
    range,
    severity: first.severity,
    source: SOURCE,
    message: `${name} has ${counted(faults.length, "fault")}; on line ${first.range.start.line + 1}, ${textOf(first)}`,
    relatedInformation: faults
      .slice(0, MAX_RELATED)
      .map((fault: LspDiagnostic) => ({ location: { uri, range: fault.range }, message: textOf(fault) })),
  };
}

/** For a file that could not be checked at all. */
export function failure(message: string): LspDiagnostic {
  return { range: START, severity: DiagnosticSeverity.Error, source: SOURCE, message };
}
