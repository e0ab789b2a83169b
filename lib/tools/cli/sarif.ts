import { isAbsolute } from "node:path";
import type { Diagnostic, DiagnosticCode, Fix, Location } from "../../index";
import { type CodeDetails, CODES, pathOf, urlOf } from "../../internal";
import { getOrCreate } from "../project/collections";
import { STDIN } from "../project/inputs";
import { pathInRepository } from "./display-names";
import { packageVersion } from "./help";
import { NEEDS_REINDENT, type Reporter, toJson } from "./reporter";
import { type FileResult, SeenDiagnostics } from "./result";
import type { Output } from "./terminal";

// Static Analysis Results Interchange Format 2.1.0. Numbers in comments refer to its sections.

const SCHEMA = "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json";
const REINDENT = "reindent";

type RuleId = DiagnosticCode | typeof REINDENT;

/** Writes piece by piece, because the whole log may be too long for one string. */
export class SarifReporter implements Reporter {
  readonly #ruleIndexes = new Map<RuleId, number>();
  readonly #notifications: object[] = [];
  readonly #uris = new Map<string | null, string>();
  /** Faults in a DTD or a book, which other documents may repeat. */
  readonly #written = new SeenDiagnostics();
  #separator: string = "\n";

  constructor(private readonly output: Output) {
    output.write(`{"$schema":"${SCHEMA}","version":"2.1.0","runs":[{"columnKind":"utf16CodeUnits","results":[`);
  }

  report({ file, diagnostics, problem, reindent, hasMain = false }: FileResult): void {
    const ownUrl = urlOf(file);
    if (file === STDIN) this.#uris.set(ownUrl, "stdin");
    for (const diagnostic of diagnostics) {
      const { code, severity, location, message } = diagnostic;
      const isShared = hasMain || location.url !== ownUrl;
      if (isShared && !this.#written.isNew(diagnostic)) continue;
      this.#writeResult(code, severity === "warning" ? severity : "error", message, this.#details(diagnostic));
    }
    if (reindent === "needed")
      this.#writeResult(REINDENT, "error", NEEDS_REINDENT, { locations: [this.#location(ownUrl, { startLine: 1 })] });
    if (problem !== undefined)
      this.#notifications.push({
        level: "error",
        message: messageOf(`${file} ${problem}`),
        locations: [this.#location(ownUrl)],
      });
  }

  finish(): void {
    const driver = { name: "xmlvet", version: packageVersion(), rules: [...this.#ruleIndexes.keys()].map(ruleOf) };
    const toolExecutionNotifications = this.#notifications;
    const invocations = [{ executionSuccessful: toolExecutionNotifications.length === 0, toolExecutionNotifications }];
    this.output.write(`\n],"tool":${toJson({ driver })},"invocations":${toJson(invocations)}}]}\n`);
  }

  #writeResult(ruleId: RuleId, level: string, text: string, details: object): void {
    const ruleIndex = getOrCreate(this.#ruleIndexes, ruleId, () => this.#ruleIndexes.size);
    this.output.write(this.#separator + toJson({ ruleId, ruleIndex, level, message: messageOf(text), ...details }));
    this.#separator = ",\n";
  }

  #details({ location, endLocation, related, fixes }: Diagnostic): object {
    const relatedLocations = related.map((each, id) => ({
      id,
      message: messageOf(each.message),
      ...this.#location(each.location.url, regionOf(each.location, each.location)),
    }));
    return {
      locations: [this.#location(location.url, regionOf(location, endLocation))],
      relatedLocations: related.length === 0 ? undefined : relatedLocations,
      fixes: fixes?.map((fix) => this.#fix(fix)),
    };
  }

  /** 3.55: all replacements count their offsets in the original text, as the library's edits do. */
  #fix({ title, safe, lossy, ambiguous, edits }: Fix): object {
    const replacements = edits.map(({ start, end, text }) => ({
      deletedRegion: { charOffset: start, charLength: end - start },
      insertedContent: { text },
    }));
    const artifactChanges = [{ artifactLocation: { uri: this.#uri(edits[0].url) }, replacements }];
    return { description: messageOf(title), artifactChanges, properties: { safe, lossy, ambiguous } };
  }

  #location(url: string | null, region?: object): object {
    return { physicalLocation: { artifactLocation: { uri: this.#uri(url) }, region } };
  }

  #uri(url: string | null): string {
    return getOrCreate(this.#uris, url, () => uriOf(url ?? ""));
  }
}

/** Readers of SARIF find a file by its path from the root of the repository. Any other file keeps its URL. */
function uriOf(url: string): string {
  const encode = (text: string): string => encodeURIComponent(text.replace(/\p{Cs}/gu, "\ufffd"));
  const path = pathOf(url);
  const name = path === null ? null : pathInRepository(path);
  return name === null || isAbsolute(name) ? url.replace(/[[\]^|]/g, encode) : name.split("/").map(encode).join("/");
}

function regionOf(start: Location, end: Location): object {
  return { startLine: start.line, startColumn: start.column, endLine: end.line, endColumn: end.column };
}

/** 3.11.5 and 3.11.6: unless escaped, braces are placeholders and "[text](target)" is a link. */
function messageOf(text: string): object {
  const plain = text.includes("](") ? text.replace(/[[\]\\]/g, "\\$&") : text;
  return { text: plain.replace(/[{}]/g, "$&$&") };
}

function ruleOf(id: RuleId): object {
  const [severity, constraint]: CodeDetails = id === REINDENT ? ["error"] : CODES[id];
  const text = id.replaceAll("-", " ") + (constraint === undefined ? "" : ` (${constraint})`);
  return {
    id,
    shortDescription: { text },
    defaultConfiguration: { level: severity === "warning" ? severity : "error" },
  };
}
