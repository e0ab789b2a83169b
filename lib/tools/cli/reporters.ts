import type { Diagnostic } from "../../index";
import { type FileNamer, place, printable, urlOf } from "../../internal";
import type { OptionValues } from "../project/options";
import type { RunOptions } from "../project/run-options";
import { githubNamerFor, namerFor } from "./display-names";
import type * as Junit from "./junit";
import { PrettyReporter } from "./pretty";
import { NEEDS_REINDENT, type Reporter, type ReporterOptions, toJson } from "./reporter";
import { passes, SeenDiagnostics } from "./result";
import type * as Sarif from "./sarif";
import type { Output } from "./terminal";

export function reporterFor(
  format: Required<OptionValues>["format"],
  output: Output,
  options: ReporterOptions,
): Reporter {
  switch (format) {
    case "pretty":
      return new PrettyReporter(output, options);
    case "json":
      return jsonReporter(output, options.run);
    case "line":
      return lineReporter(output, EDITOR_LINES);
    case "github":
      return lineReporter(output, GITHUB_ANNOTATIONS);
    /* eslint-disable @typescript-eslint/no-require-imports -- most runs should not pay for loading these */
    case "sarif":
      return new (require("./sarif") as typeof Sarif).SarifReporter(output);
    case "junit":
      return new (require("./junit") as typeof Junit).JunitReporter(output);
    /* eslint-enable @typescript-eslint/no-require-imports */
  }
}

/** A format with one line for each diagnostic. */
interface LineFormat {
  readonly namerFor: (file: string) => FileNamer;
  readonly diagnostic: (diagnostic: Diagnostic, nameOf: FileNamer) => string;
  readonly needsReindent: (name: string) => string;
}

const EDITOR_LINES: LineFormat = {
  namerFor,
  diagnostic: ({ location, severity, message }, nameOf) => `${place(location, nameOf)}: ${severity}: ${message}`,
  needsReindent: (name) => `${printable(name)}:1:1: error: ${NEEDS_REINDENT}`,
};

/** The workflow commands of GitHub Actions. */
const GITHUB_ANNOTATIONS: LineFormat = {
  namerFor: githubNamerFor,
  diagnostic({ severity, code, message, location, endLocation, related }, nameOf) {
    const properties = [fileProperty(nameOf(location.url)), `line=${location.line}`, `endLine=${endLocation.line}`];
    // GitHub accepts columns only within one line, and its end column is inclusive.
    if (endLocation.line === location.line)
      properties.push(`col=${location.column}`, `endColumn=${Math.max(location.column, endLocation.column - 1)}`);
    const lines = [message, ...related.map((other) => `${other.message} at ${place(other.location, nameOf)}`)];
    const level = severity === "warning" ? "warning" : "error";
    return `::${level} ${properties.join(",")},title=${code}::${percentEncode(lines.join("\n"), /[%\r\n]/g)}`;
  },
  needsReindent: (name) => `::error ${fileProperty(name)},line=1,title=reindent::${NEEDS_REINDENT}`,
};

function fileProperty(name: string): string {
  return `file=${percentEncode(name, /[%\r\n:,]/g)}`;
}

function percentEncode(text: string, special: RegExp): string {
  return printable(text.replace(special, encodeURIComponent));
}

function lineReporter(output: Output, format: LineFormat): Reporter {
  const seenInBooks = new SeenDiagnostics();
  return {
    report({ file, diagnostics, reindent, hasMain = false }) {
      const nameOf = format.namerFor(file);
      for (const diagnostic of diagnostics)
        if (!hasMain || seenInBooks.isNew(diagnostic)) output.write(`${format.diagnostic(diagnostic, nameOf)}\n`);
      if (reindent === "needed") output.write(`${format.needsReindent(nameOf(urlOf(file)))}\n`);
    },
  };
}

/** Writes piece by piece, because the whole array may be too long for one string. */
function jsonReporter(output: Output, { mode, fix, indent }: RunOptions): Reporter {
  const writeList = (key: string, diagnostics: readonly Diagnostic[]): void => {
    output.write(`,"${key}":[`);
    for (const [index, diagnostic] of diagnostics.entries())
      output.write(`${index === 0 ? "" : ","}${toJson(diagnostic)}`);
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
