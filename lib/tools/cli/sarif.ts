import { readFileSync } from "node:fs";
import { isAbsolute, join } from "node:path";
import type { DiagnosticCode, Fix, Location, Severity } from "../../index";
import { pathOf, urlOf } from "../../internal";
import { getOrCreate } from "../project/collections";
import { STDIN } from "../project/inputs";
import { pathInRepository } from "./display-names";
import { packageVersion } from "./help";
import { levelOf, NEEDS_REINDENT, type Reporter, toJson } from "./reporters";
import { isFirstReport, isInBook } from "./result";
import { LimitedResults } from "./sarif-limits";
import { type Output, warn } from "./terminal";

// Static Analysis Results Interchange Format 2.1.0. Numbers in comments refer to its sections.

const SCHEMA = "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json";

/** GitHub requires all four properties of a region. */
const START_OF_FILE = { startLine: 1, startColumn: 1, endLine: 1, endColumn: 1 };

type RuleId = DiagnosticCode | "reindent";

/** Writes the log at the end, since a late error may take the place of an early warning. */
export function sarifReporter(output: Output): Reporter {
  const results = new LimitedResults();
  const ruleIndexes = new Map<RuleId, number>();
  const failures: object[] = [];
  const uris = new Map<string | null, string>();
  /** Faults in a DTD or a book, which other documents may repeat. */
  const written = new Set<string>();

  function addResult(ruleId: RuleId, severity: Severity, text: string, details: object): void {
    const ruleIndex = getOrCreate(ruleIndexes, ruleId, () => ruleIndexes.size);
    const level = levelOf(severity);
    results.add(level, () => toJson({ ruleId, ruleIndex, level, message: messageOf(text), ...details }));
  }

  function artifactAt(url: string | null): object {
    return { uri: getOrCreate(uris, url, () => uriOf(url ?? "")) };
  }

  function locationOf(url: string | null, region?: object): object {
    return { physicalLocation: { artifactLocation: artifactAt(url), region } };
  }

  function rangeOf({ url, line, column }: Location, end: Location): object {
    return locationOf(url, { startLine: line, startColumn: column, endLine: end.line, endColumn: end.column });
  }

  /** 3.55: all replacements count their offsets in the original text, as the library's edits do. */
  function fixOf({ title, safe, lossy, ambiguous, edits }: Fix): object {
    const replacements = edits.map(({ start, end, text }) => ({
      deletedRegion: { charOffset: start, charLength: end - start },
      insertedContent: { text },
    }));
    const artifactChanges = [{ artifactLocation: artifactAt(edits[0].url), replacements }];
    return { description: messageOf(title), artifactChanges, properties: { safe, lossy, ambiguous } };
  }

  return {
    report(result) {
      const { file, diagnostics, problem, reindent } = result;
      const ownUrl = urlOf(file);
      if (file === STDIN) uris.set(ownUrl, "stdin");
      for (const diagnostic of diagnostics) {
        const { code, severity, location, endLocation, message, related, fixes } = diagnostic;
        if ((isInBook(result) || location.url !== ownUrl) && !isFirstReport(diagnostic, written)) continue;
        const others = related.map(({ message, location }, id) => ({
          id,
          message: messageOf(message),
          ...rangeOf(location, location),
        }));
        addResult(code, severity, message, {
          locations: [rangeOf(location, endLocation)],
          relatedLocations: others.length === 0 ? undefined : others,
          fixes: fixes?.map(fixOf),
        });
      }
      if (reindent === "needed")
        addResult("reindent", "error", NEEDS_REINDENT, { locations: [locationOf(ownUrl, START_OF_FILE)] });
      if (problem !== undefined)
        failures.push({ level: "error", message: messageOf(`${file} ${problem}`), locations: [locationOf(ownUrl)] });
    },
    finish() {
      const { kept, notice } = results.select();
      const driver = { name: "xmlvet", version: packageVersion(), rules: readRules([...ruleIndexes.keys()]) };
      const notices = notice === undefined ? [] : [{ level: "warning", message: messageOf(notice) }];
      const invocations = [
        { executionSuccessful: failures.length === 0, toolExecutionNotifications: [...failures, ...notices] },
      ];
      output.write(`{"$schema":"${SCHEMA}","version":"2.1.0","runs":[{"columnKind":"utf16CodeUnits","results":[`);
      for (const [index, json] of kept.entries()) output.write(`${index === 0 ? "" : ","}\n${json.toString()}`);
      output.print(`\n],"tool":${toJson({ driver })},"invocations":${toJson(invocations)}}]}\n`);
      if (notice !== undefined) warn(notice);
    },
  };
}

/** Readers of SARIF find a file by its path from the root of the repository. Any other file keeps its URL. */
function uriOf(url: string): string {
  const encode = (text: string): string => encodeURIComponent(text.replace(/\p{Cs}/gu, "\ufffd"));
  const path = pathOf(url);
  const name = path === null ? null : pathInRepository(path);
  return name === null || isAbsolute(name) ? url.replace(/[[\]^|]/g, encode) : name.split("/").map(encode).join("/");
}

/** 3.11.5 and 3.11.6: unless escaped, braces are placeholders and "[text](target)" is a link. */
function messageOf(text: string): object {
  const plain = text.includes("](") ? text.replace(/[[\]\\]/g, "\\$&") : text;
  return { text: plain.replace(/[{}]/g, "$&$&") };
}

/** The build writes this file, with write-rules.ts. */
function readRules(ids: readonly RuleId[]): object[] {
  const rules = JSON.parse(readFileSync(join(__dirname, "rules.json"), "utf8")) as Record<RuleId, object>;
  return ids.map((id) => rules[id]);
}
