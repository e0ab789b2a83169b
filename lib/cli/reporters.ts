import type { Diagnostic, RelatedLocation } from "../diagnostics/diagnostic";
import { type FileNamer, place } from "../diagnostics/format";
import { urlOf } from "../platform/paths";
import { printable } from "../text/wording";
import type { Arguments, RunOptions } from "./arguments";
import { githubNamerFor, namerFor } from "./file-names";
import { PrettyReporter } from "./pretty";
import type { Result } from "./result";
import type { Output } from "./terminal";

const NEEDS_REINDENT = "--reindent would change this file";

/** Writes results in one format. */
export interface Reporter {
  report(result: Result): void;
  /** Some diagnostics of the next result, which then has only the others. */
  reportEarly?(file: string, diagnostics: readonly Diagnostic[]): void;
  finish?(): void;
}

export function reporterFor(args: Arguments, output: Output): Reporter {
  switch (args.format) {
    case "pretty":
      return new PrettyReporter(args, output);
    case "json":
      return jsonReporter(output, args.run);
    case "line":
      return lineReporter(output, editorLine, reindentLine, namerFor);
    case "github":
      return lineReporter(output, annotation, reindentAnnotation, githubNamerFor);
  }
}

function lineReporter(
  output: Output,
  line: (diagnostic: Diagnostic, nameOf: FileNamer) => string,
  needsReindent: (name: string) => string,
  namer: typeof namerFor,
): Reporter {
  return {
    report({ file, diagnostics, reindent }: Result): void {
      const nameOf = namer(file);
      for (const diagnostic of diagnostics) output.write(`${line(diagnostic, nameOf)}\n`);
      if (reindent === "needed") output.write(`${needsReindent(nameOf(urlOf(file)))}\n`);
    },
  };
}

function editorLine({ location, severity, message }: Diagnostic, nameOf: FileNamer): string {
  return `${place(location, nameOf)}: ${severity}: ${message}`;
}

function reindentLine(name: string): string {
  return `${printable(name)}:1:1: error: ${NEEDS_REINDENT}`;
}

function reindentAnnotation(name: string): string {
  return `::error ${fileProperty(name)},line=1,title=reindent::${NEEDS_REINDENT}`;
}

function fileProperty(name: string): string {
  return `file=${escape(name, /[%\r\n:,]/g)}`;
}

function escape(text: string, special: RegExp): string {
  return printable(text.replace(special, encodeURIComponent));
}

/** A workflow command of GitHub Actions. */
function annotation(
  { severity, code, message, location, endLocation, related }: Diagnostic,
  nameOf: FileNamer,
): string {
  const properties = [fileProperty(nameOf(location.url)), `line=${location.line}`, `endLine=${endLocation.line}`];
  // GitHub takes columns only within one line, and counts the last one in.
  if (endLocation.line === location.line)
    properties.push(`col=${location.column}`, `endColumn=${Math.max(location.column, endLocation.column - 1)}`);
  const lines = [
    message,
    ...related.map((other: RelatedLocation): string => `${other.message} at ${place(other.location, nameOf)}`),
  ];
  return `::${severity === "warning" ? "warning" : "error"} ${properties.join(",")},title=${code}::${escape(lines.join("\n"), /[%\r\n]/g)}`;
}

/** Written piece by piece, as the whole may be longer than a string can be. */
function jsonReporter(output: Output, { mode, fix, indent }: RunOptions): Reporter {
  // JSON leaves some controls raw, and this may go to a terminal.
  const json = (value: unknown): string => printable(JSON.stringify(value));
  const list = (name: string, diagnostics: readonly Diagnostic[]): void => {
    output.write(`,"${name}":[`);
    for (const [index, diagnostic] of diagnostics.entries())
      output.write(`${index === 0 ? "" : ","}${json(diagnostic)}`);
    output.write("]");
  };
  let separator = "[\n";
  return {
    report({ file, verdict, diagnostics, fixed = [], reindent }: Result): void {
      output.write(`${separator}{"file":${json(file)},"valid":${verdict === "valid"}`);
      list("diagnostics", diagnostics);
      if (fix && mode === "write") list("fixed", fixed);
      if (indent !== null) output.write(`,"reindented":${reindent === (mode === "diff" ? "needed" : "done")}`);
      output.write("}");
      separator = ",\n";
    },
    finish(): void {
      output.write("\n]\n");
    },
  };
}
