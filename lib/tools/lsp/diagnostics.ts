import { basename } from "node:path";
import { type Diagnostic as LspDiagnostic, DiagnosticSeverity, type Range } from "vscode-languageserver/node";
import { type Diagnostic, XmlError } from "../../index";
import { clipIdentifier, counted, pathOf, printable } from "../../internal";
import { withKeys } from "../project/advice";
import { getOrCreate } from "../project/collections";
import { MAX_DIAGNOSTICS } from "./analyses";
import { locationOf, rangeIn } from "./positions";
import type { AnalyzedFile, Workspace } from "./workspace";

const SOURCE = "xmlvet";
const FILE_START: Range = { start: { line: 0, character: 0 }, end: { line: 0, character: 0 } };
/** How many faults of another file its summary lists. */
const MAX_RELATED = 10;

/** The diagnostics that lie in the file itself. */
export function ownDiagnostics(workspace: Workspace, file: AnalyzedFile): Diagnostic[] {
  return shownDiagnostics(file).filter(({ location }) => workspace.documentAt(location.url) === file.document);
}

/**
 * The diagnostics of an open file, including those in files that are not open, such as its DTD. Faults in a closed file
 * are easy to overlook, so the open file also gets a summary of them.
 */
export function diagnosticsByUri(workspace: Workspace, file: AnalyzedFile): Map<string, LspDiagnostic[]> {
  const { document, analysis, settings } = file;
  const own: LspDiagnostic[] = [];
  const byUri = new Map([[document.uri, own]]);
  for (const diagnostic of shownDiagnostics(file)) {
    const { url } = diagnostic.location;
    const open = workspace.documentAt(url);
    const converted = (): LspDiagnostic => toLspDiagnostic(workspace, diagnostic, file);
    if (open === document) own.push(converted());
    // A published DTD has hundreds of warnings, which its users cannot fix.
    else if (open === undefined && url !== null && diagnostic.severity !== "warning")
      getOrCreate(byUri, url, () => []).push(converted());
  }
  for (const [url, faults] of byUri) {
    if (faults === own) continue;
    const link = analysis.linkTo(url);
    own.push(summaryOf(url, faults, link === null ? FILE_START : rangeIn(document, link)));
  }
  if (settings.options.maxErrors === undefined && shownDiagnostics(file).length >= MAX_DIAGNOSTICS) {
    const message = `only the first ${MAX_DIAGNOSTICS} faults are listed; for more, set "maxErrors" in xmlvet.json`;
    own.push({ range: FILE_START, severity: DiagnosticSeverity.Information, source: SOURCE, message });
  }
  return byUri;
}

function shownDiagnostics({ analysis, settings, encodingFault }: AnalyzedFile): readonly Diagnostic[] {
  if (settings.isIgnored) return [];
  const all = encodingFault === null ? analysis.diagnostics : [encodingFault, ...analysis.diagnostics];
  return all.filter(({ code }) => code !== "no-dtd" || !settings.options.dtdOptional);
}

export function toLspDiagnostic(workspace: Workspace, diagnostic: Diagnostic, file: AnalyzedFile): LspDiagnostic {
  const { code, related } = diagnostic;
  const book = basename(file.settings.options.main ?? "");
  const isOutside = code === "no-dtd" && file.isOutsideBook;
  const message = isOutside
    ? `this file is not validated, as it is not a whole part of ${printable(book)}`
    : withKeys(diagnostic).message;
  const relatedInformation = related.map(({ location, message: label }) => ({
    location: locationOf(workspace, { location, endLocation: location }),
    message: `${label} here`,
  }));
  const { range } = locationOf(workspace, diagnostic);
  return { range, severity: severityOf(diagnostic, file), code, source: SOURCE, message, relatedInformation };
}

/** An editor sends every XML file. Without a configuration, most are not meant to have a DTD, so that is only a hint. */
function severityOf({ severity, code }: Diagnostic, { settings }: AnalyzedFile): DiagnosticSeverity {
  if (code === "no-dtd" && !settings.hasConfig) return DiagnosticSeverity.Hint;
  return severity === "warning" ? DiagnosticSeverity.Warning : DiagnosticSeverity.Error;
}

function summaryOf(uri: string, faults: readonly LspDiagnostic[], range: Range): LspDiagnostic {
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
      .map((fault) => ({ location: { uri, range: fault.range }, message: textOf(fault) })),
  };
}

/** The place and the reason of an operation that the library has refused. */
export function describeRefusal({ diagnostic }: XmlError): string {
  return new XmlError(withKeys(diagnostic)).message;
}

/** For a file that could not be checked at all. */
export function failureDiagnostic(message: string): LspDiagnostic {
  return { range: FILE_START, severity: DiagnosticSeverity.Error, source: SOURCE, message };
}
