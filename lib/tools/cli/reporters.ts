import type { Diagnostic, RelatedLocation } from "../../index";
import { type FileNamer, place, printable, urlOf } from "../../internal";
import type { Format } from "../project/options";
import type { RunOptions } from "../project/run-options";
import { githubNamerFor, namerFor } from "./file-names";
import type * as Junit from "./junit";
import { PrettyReporter } from "./pretty";
import { type Display, json, NEEDS_REINDENT, type Reporter } from "./reporter";
import { passes, type Result } from "./result";
import type * as Sarif from "./sarif";
import { Seen } from "./seen";
import type { Output } from "./terminal";

export function reporterFor(format: Format, output: Output, display: Display): Reporter {
  switch (format) {
    case "pretty":
      return new PrettyReporter(output, display);
    case "json":
      return jsonReporter(output, display.run);
    case "line":
      return lineReporter(output, editorLine, reindentLine, namerFor);
    case "github":
      return lineReporter(output, annotation, reindentAnnotation, githubNamerFor);
    /* eslint-disable @typescript-eslint/no-require-imports -- only those who ask for them should pay for loading them */
    case "sarif":
      return new (require("./sarif") as typeof Sarif).SarifReporter(output);
    case "junit":
      return new (require("./junit") as typeof Junit).JunitReporter(output);
    /* eslint-enable @typescript-eslint/no-require-imports */
  }
}

function lineReporter(
  output: Output,
  line: (diagnostic: Diagnostic, nameOf: FileNamer) => string,
  needsReindent: (name: string) => string,
  namer: typeof namerFor,
): Reporter {
  const inBooks = new Seen();
  return {
    report({ file, diagnostics, reindent, hasMain = false }: Result): void {
      const nameOf = namer(file);
      for (const diagnostic of diagnostics)
        if (!hasMain || inBooks.isNew(diagnostic)) output.write(`${line(diagnostic, nameOf)}\n`);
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
  const list = (name: string, diagnostics: readonly Diagnostic[]): void => {
    output.write(`,"${name}":[`);
    for (const [index, diagnostic] of diagnostics.entries())
      output.write(`${index === 0 ? "" : ","}${json(diagnostic)}`);
    output.write("]");
  };
  let separator = "[\n";
  return {
    report({ file, verdict, diagnostics, fixed = [], reindent }: Result): void {
      output.write(`${separator}{"file":${json(file)},"valid":${passes(verdict)}`);
      list("diagnostics", diagnostics);
      if (fix && mode === "write") list("fixed", fixed);
      if (indent !== null) output.write(`,"reindented":${reindent === (mode === "diff" ? "needed" : "done")}`);
      output.write("}");
      separator = ",\n";
    },
    finish(): void {
      output.write(separator === "[\n" ? "[]\n" : "\n]\n");
    },
  };
}
