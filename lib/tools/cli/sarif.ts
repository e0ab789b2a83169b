import { isAbsolute } from "node:path";
import type { Diagnostic, DiagnosticCode, Fix, Location, RelatedLocation, TextEdit } from "../../index";
import { type CodeDetails, CODES, pathOf, urlOf } from "../../internal";
import { STDIN } from "../project/inputs";
import { pathInRepository } from "./file-names";
import { json, NEEDS_REINDENT, type Reporter } from "./reporter";
import type { Result } from "./result";
import { Seen } from "./seen";
import type { Output } from "./terminal";
import { ownVersion } from "./version";

// Static Analysis Results Interchange Format 2.1.0. The numbers are those of its sections.

const SCHEMA = "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json";
const REINDENT = "reindent";

/** Written piece by piece, as the whole may be longer than a string can be. */
export class SarifReporter implements Reporter {
  /** Each has its index. */
  readonly #rules = new Map<DiagnosticCode | typeof REINDENT, number>();
  readonly #notifications: object[] = [];
  readonly #uris = new Map<string | null, string>();
  /** The faults in files that documents share. */
  readonly #written = new Seen();
  #separator: string = "\n";

  constructor(private readonly output: Output) {
    output.write(`{"$schema":"${SCHEMA}","version":"2.1.0","runs":[{"columnKind":"utf16CodeUnits","results":[`);
  }

  report({ file, diagnostics, problem, reindent, hasMain = false }: Result): void {
    const own = urlOf(file);
    if (file === STDIN) this.#uris.set(own, "stdin");
    for (const diagnostic of diagnostics) {
      const { code, severity, location, message } = diagnostic;
      const isShared = hasMain || location.url !== own;
      if (isShared && !this.#written.isNew(diagnostic)) continue;
      this.#write(code, severity === "warning" ? severity : "error", message, this.#details(diagnostic));
    }
    if (reindent === "needed")
      this.#write(REINDENT, "error", NEEDS_REINDENT, { locations: [this.#at(own, { startLine: 1 })] });
    if (problem !== undefined)
      this.#notifications.push({
        level: "error",
        message: messageOf(`${file} ${problem}`),
        locations: [this.#at(own)],
      });
  }

  finish(): void {
    const driver = { name: "xmlvet", version: ownVersion(), rules: [...this.#rules.keys()].map(ruleOf) };
    const toolExecutionNotifications = this.#notifications;
    const invocations = [{ executionSuccessful: toolExecutionNotifications.length === 0, toolExecutionNotifications }];
    this.output.write(`\n],"tool":${json({ driver })},"invocations":${json(invocations)}}]}\n`);
  }

  #write(ruleId: DiagnosticCode | typeof REINDENT, level: string, text: string, details: object): void {
    const ruleIndex = this.#rules.get(ruleId) ?? this.#rules.size;
    this.#rules.set(ruleId, ruleIndex);
    this.output.write(this.#separator + json({ ruleId, ruleIndex, level, message: messageOf(text), ...details }));
    this.#separator = ",\n";
  }

  #details({ location, endLocation, related, fixes }: Diagnostic): object {
    const relatedLocations = related.map((each: RelatedLocation, id: number) => ({
      id,
      message: messageOf(each.message),
      ...this.#at(each.location.url, regionOf(each.location, each.location)),
    }));
    return {
      locations: [this.#at(location.url, regionOf(location, endLocation))],
      relatedLocations: related.length === 0 ? undefined : relatedLocations,
      fixes: fixes?.map((each: Fix): object => this.#fix(each)),
    };
  }

  /** 3.55. The offsets of all replacements are those of the text before any is made, as ours are. */
  #fix({ title, safe, lossy, ambiguous, edits }: Fix): object {
    const replacements = edits.map(({ start, end, text }: TextEdit) => ({
      deletedRegion: { charOffset: start, charLength: end - start },
      insertedContent: { text },
    }));
    const artifactChanges = [{ artifactLocation: { uri: this.#uriOf(edits[0].url) }, replacements }];
    return { description: messageOf(title), artifactChanges, properties: { safe, lossy, ambiguous } };
  }

  #at(url: string | null, region?: object): object {
    return { physicalLocation: { artifactLocation: { uri: this.#uriOf(url) }, region } };
  }

  /** A reader finds a file by its path from the root of the repository. */
  #uriOf(url: string | null): string {
    let uri = this.#uris.get(url);
    if (uri !== undefined) return uri;
    const path = pathOf(url ?? "");
    const name = path === null ? null : pathInRepository(path);
    const encoded = (each: string): string => encodeURIComponent(each.replace(/\p{Cs}/gu, "\ufffd"));
    uri =
      name === null || isAbsolute(name)
        ? (url ?? "").replace(/[[\]^|]/g, encoded)
        : name.split("/").map(encoded).join("/");
    this.#uris.set(url, uri);
    return uri;
  }
}

function regionOf(start: Location, end: Location): object {
  return { startLine: start.line, startColumn: start.column, endLine: end.line, endColumn: end.column };
}

/** 3.11.5 and 3.11.6: a reader takes braces for placeholders, and "[text](target)" for a link. */
function messageOf(text: string): object {
  const plain = text.includes("](") ? text.replace(/[[\]\\]/g, "\\$&") : text;
  return { text: plain.replace(/[{}]/g, "$&$&") };
}

function ruleOf(id: DiagnosticCode | typeof REINDENT): object {
  const [severity, constraint]: CodeDetails = id === REINDENT ? ["error"] : CODES[id];
  const text = id.replaceAll("-", " ") + (constraint === undefined ? "" : ` (${constraint})`);
  return {
    id,
    shortDescription: { text },
    defaultConfiguration: { level: severity === "warning" ? severity : "error" },
  };
}
