import { relative } from "node:path";
import type { Diagnostic, RelatedLocation } from "../diagnostics/diagnostic";
import { type FileNamer, place, render } from "../diagnostics/format";
import { printable } from "../diagnostics/wording";
import { isInside, pathOf, urlOf } from "../platform/files";
import type { Arguments } from "./arguments";
import type { Result } from "./checker";
import { STDIN } from "./inputs";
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
      return lineReporter(output, editorLine);
    case "github":
      return lineReporter(output, annotation);
  }
}

/** The document goes by the name that the user gave, and other files by their path from here. */
function namerFor(file: string): FileNamer {
  const names = new Map<string | null, string>([[urlOf(file), file === STDIN ? "<stdin>" : file]]);
  return (url: string | null): string => {
    let name = names.get(url);
    if (name === undefined) {
      const path = url === null ? null : pathOf(url);
      name = path === null ? (url ?? file) : isInside(path, ".") ? relative(".", path) : path;
      names.set(url, name);
    }
    return name;
  };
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

function lineReporter(output: Output, line: (diagnostic: Diagnostic, nameOf: FileNamer) => string): Reporter {
  return {
    report({ file, diagnostics }: Result): void {
      const nameOf = namerFor(file);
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
