// What an output format has to do, and the formats that need only a few lines.
import type { Diagnostic, Severity } from "../../index";
import { type FileNamer, place, printable, urlOf } from "../../internal";
import { getOrCreate } from "../project/collections";
import type { RunOptions } from "../project/run-options";
import { namerFor } from "./display-names";
import { type FileResult, isFirstReport, isInBook, isSchemaNotice, type PartialResult, passes } from "./result";
import type { Output } from "./terminal";

export const NEEDS_REINDENT = "--reindent would change this file";

/** Writes results in one output format. */
export interface Reporter {
  report(result: FileResult): void;
  /** Writes diagnostics of a streamed document as they are found. Its final result does not repeat them. */
  readonly reportPartial?: (result: PartialResult) => void;
  /** Writes why a file was not read or not written. By default each such line goes to standard error at once. */
  readonly reportProblem?: (problem: string) => void;
  finish?(): void;
}

/** One line for each diagnostic: for an editor, or as a workflow command of GitHub Actions. */
export function lineReporter(output: Output, isForGithub: boolean): Reporter {
  const seenInBooks = new Set<string>();
  const lineOf = isForGithub ? annotation : editorLine;
  const writeLine = (line: string): void => {
    if (isForGithub) output.writeVerbatim(`${line}\n`);
    else output.write(`${line}\n`);
  };
  /** By its cause: the first warning that a schema was not applied, and how many documents have one. */
  const notices = new Map<string | undefined, { diagnostic: Diagnostic; nameOf: FileNamer; count: number }>();
  return {
    report(result) {
      const { file, diagnostics, reindent, causes } = result;
      if (diagnostics.length === 0 && reindent !== "needed") return;
      const nameOf = namerFor(file, isForGithub);
      for (const diagnostic of diagnostics) {
        if (isInBook(result) && !isFirstReport(diagnostic, seenInBooks)) continue;
        if (isSchemaNotice(diagnostic))
          getOrCreate(notices, causes?.get(diagnostic), () => ({ diagnostic, nameOf, count: 0 })).count++;
        else writeLine(lineOf(diagnostic, nameOf));
      }
      if (reindent !== "needed") return;
      const name = nameOf(urlOf(file));
      const [start, text] = [`${printable(name)}:1:1:`, `${NEEDS_REINDENT} [reindent]`];
      const line = isForGithub
        ? workflowCommand("error", { file: name, line: 1, title: "reindent" }, [`${start} ${text}`])
        : `${start} error: ${text}`;
      writeLine(line);
    },
    finish() {
      for (const { diagnostic, nameOf, count } of notices.values()) {
        const message = diagnostic.message + (count === 1 ? "" : ` (in ${count} documents)`);
        writeLine(lineOf({ ...diagnostic, message }, nameOf));
      }
    },
  };
}

function editorLine({ location, severity, message, code }: Diagnostic, nameOf: FileNamer): string {
  return `${place(location, nameOf)}: ${severity}: ${message} [${code}]`;
}

function annotation(
  { severity, code, message, location, endLocation, related }: Diagnostic,
  nameOf: FileNamer,
): string {
  const { url, line, column } = location;
  // GitHub accepts columns only within one line, and its end column is inclusive.
  const columns = endLocation.line === line && { col: column, endColumn: Math.max(column, endLocation.column - 1) };
  const properties = { file: nameOf(url), line, endLine: endLocation.line, ...columns, title: code };
  // The message repeats the place and the code: a step keeps ten annotations of a level, and its log has no properties.
  return workflowCommand(levelOf(severity), properties, [
    `${place(location, nameOf)}: ${message} [${code}]`,
    ...related.map((other) => `${other.message} at ${place(other.location, nameOf)}`),
  ]);
}

/** Escapes the properties and the lines of the message, so that no text can end the command or start another. */
function workflowCommand(name: string, properties: object, lines: readonly string[]): string {
  const escape = (text: string, special: RegExp): string => printable(text.replace(special, encodeURIComponent));
  const list = Object.entries(properties).map(([key, value]) => `${key}=${escape(String(value), /[%\r\n:,]/g)}`);
  return `::${name} ${list.join(",")}::${escape(lines.join("\n"), /[%\r\n]/g)}`;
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
    report({ file, verdict, isValidated = false, diagnostics, knownCount, fixed = [], reindent }) {
      const isValid = passes(verdict) && verdict !== "with known faults";
      output.write(`${isFirst ? "[" : ","}\n{"file":${toJson(file)},"valid":${isValid},"validated":${isValidated}`);
      if (knownCount !== undefined) output.write(`,"known":${knownCount}`);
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
