// What an output format has to do, and the formats that need only a few lines.
import type { Diagnostic, Severity } from "../../index";
import { type FileNamer, place, printable, urlOf } from "../../internal";
import type { RunOptions } from "../project/run-options";
import { namerFor } from "./display-names";
import { type FileResult, isFirstReport, type PartialResult, passes } from "./result";
import type { Output } from "./terminal";

export const NEEDS_REINDENT = "--reindent would change this file";

/** Writes results in one output format. */
export interface Reporter {
  report(result: FileResult): void;
  /** Writes diagnostics of a streamed document as they are found. Its final result does not repeat them. */
  readonly reportPartial?: (result: PartialResult) => void;
  finish?(): void;
}

/** One line for each diagnostic: for an editor, or as a workflow command of GitHub Actions. */
export function lineReporter(output: Output, isForGithub: boolean): Reporter {
  const seenInBooks = new Set<string>();
  const lineOf = isForGithub ? annotation : editorLine;
  return {
    report({ file, diagnostics, reindent, hasMain }) {
      const nameOf = namerFor(file, isForGithub);
      for (const each of diagnostics)
        if (!hasMain || isFirstReport(each, seenInBooks)) output.write(`${lineOf(each, nameOf)}\n`);
      if (reindent !== "needed") return;
      const name = nameOf(urlOf(file));
      const head = isForGithub
        ? `::error ${fileProperty(name)},line=1,title=reindent::`
        : `${printable(name)}:1:1: error: `;
      output.write(`${head}${NEEDS_REINDENT}\n`);
    },
  };
}

function editorLine({ location, severity, message }: Diagnostic, nameOf: FileNamer): string {
  return `${place(location, nameOf)}: ${severity}: ${message}`;
}

function annotation(
  { severity, code, message, location, endLocation, related }: Diagnostic,
  nameOf: FileNamer,
): string {
  const { url, line, column } = location;
  let properties = `${fileProperty(nameOf(url))},line=${line},endLine=${endLocation.line}`;
  // GitHub accepts columns only within one line, and its end column is inclusive.
  if (endLocation.line === line) properties += `,col=${column},endColumn=${Math.max(column, endLocation.column - 1)}`;
  const text = [message, ...related.map((other) => `${other.message} at ${place(other.location, nameOf)}`)].join("\n");
  return `::${levelOf(severity)} ${properties},title=${code}::${printable(text.replace(/[%\r\n]/g, encodeURIComponent))}`;
}

function fileProperty(name: string): string {
  return `file=${printable(name.replace(/[%\r\n:,]/g, encodeURIComponent))}`;
}

/** Writes piece by piece, because the whole array may be too long for one string. */
export function jsonReporter(output: Output, { mode, fix, indent }: RunOptions): Reporter {
  const writeList = (key: string, diagnostics: readonly Diagnostic[]): void => {
    output.write(`,"${key}":[`);
    for (const [index, each] of diagnostics.entries()) output.write((index === 0 ? "" : ",") + toJson(each));
    output.write("]");
  };
  let isFirst = true;
  return {
    report({ file, verdict, diagnostics, fixed = [], reindent }) {
      output.write(`${isFirst ? "[" : ","}\n{"file":${toJson(file)},"valid":${passes(verdict)}`);
      writeList("diagnostics", diagnostics);
      if (fix && mode === "write") writeList("fixed", fixed);
      if (indent !== null) output.write(`,"reindented":${reindent === (mode === "diff" ? "needed" : "done")}`);
      output.write("}");
      isFirst = false;
    },
    finish() {
      output.write(isFirst ? "[]\n" : "\n]\n");
    },
  };
}

/** Formats of other tools know no fatal errors. */
export function levelOf(severity: Severity): string {
  return severity === "warning" ? "warning" : "error";
}

/** `JSON.stringify` leaves some control characters raw, and the output may go to a terminal. */
export function toJson(value: unknown): string {
  return printable(JSON.stringify(value));
}
