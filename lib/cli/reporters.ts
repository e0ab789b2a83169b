import type { Diagnostic, RelatedLocation } from "../diagnostics/diagnostic";
import { type FileNamer, place, render } from "../diagnostics/format";
import { urlOf } from "../platform/paths";
import { printable } from "../text/wording";
import type { Arguments } from "./arguments";
import type { Result } from "./checker";
import { githubNamerFor, namerFor } from "./file-names";
import type { Output } from "./terminal";

/** Writes results in one format. */
export interface Reporter {
  report(result: Result): void;
  finish?(): void;
}

export function reporterFor(format: Arguments["format"], output: Output): Reporter {
  switch (format) {
    case "pretty":
      return prettyReporter(output);
    case "json":
      return jsonReporter(output);
    case "line":
      return lineReporter(output, editorLine, namerFor);
    case "github":
      return lineReporter(output, annotation, githubNamerFor);
  }
}

function prettyReporter(output: Output): Reporter {
  /** Faults outside the documents themselves, which other documents may share. */
  const printed = new Set<string>();
  return {
    report({ file, diagnostics, verdict }: Result): void {
      if (diagnostics.length === 0) return;
      const nameOf = namerFor(file);
      const own = urlOf(file);
      const fresh = diagnostics.filter(({ location: { url, offset }, message }: Diagnostic): boolean => {
        return url === own || printed.size < printed.add(`${url ?? ""} ${offset} ${message}`).size;
      });
      for (const diagnostic of fresh) output.write(`${render(diagnostic, output.hasColor, nameOf)}\n\n`);
      if (fresh.length === 0 && verdict !== "valid")
        output.write(`${printable(nameOf(own))}: ${verdict}, for a fault shown above\n\n`);
    },
  };
}

function lineReporter(
  output: Output,
  line: (diagnostic: Diagnostic, nameOf: FileNamer) => string,
  namer: typeof namerFor,
): Reporter {
  return {
    report({ file, diagnostics }: Result): void {
      const nameOf = namer(file);
      for (const diagnostic of diagnostics) output.write(`${line(diagnostic, nameOf)}\n`);
    },
  };
}

function editorLine({ location, severity, message }: Diagnostic, nameOf: FileNamer): string {
  return `${place(location, nameOf)}: ${severity}: ${message}`;
}

/** A workflow command of GitHub Actions. */
function annotation(
  { severity, code, message, location, endLocation, related }: Diagnostic,
  nameOf: FileNamer,
): string {
  const escape = (text: string, special: RegExp): string => printable(text.replace(special, encodeURIComponent));
  const properties = [
    `file=${escape(nameOf(location.url), /[%\r\n:,]/g)}`,
    `line=${location.line}`,
    `endLine=${endLocation.line}`,
  ];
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
function jsonReporter(output: Output): Reporter {
  // JSON leaves some controls raw, and this may go to a terminal.
  const json = (value: unknown): string => printable(JSON.stringify(value));
  let separator = "[\n";
  return {
    report({ file, verdict, diagnostics }: Result): void {
      output.write(`${separator}{"file":${json(file)},"valid":${verdict === "valid"},"diagnostics":[`);
      diagnostics.forEach(
        (diagnostic: Diagnostic, index: number): void =>
          void output.write(`${index === 0 ? "" : ","}${json(diagnostic)}`),
      );
      output.write("]}");
      separator = ",\n";
    },
    finish(): void {
      output.write("\n]\n");
    },
  };
}
