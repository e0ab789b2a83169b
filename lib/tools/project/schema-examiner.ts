import { XmlError } from "../../index";
import {
  type Checks,
  compileSchema,
  contentOf,
  type Examination,
  examine,
  type Examiner,
  type Finding,
  type GivenFile,
  intercept,
  type ParseTask,
  recovering,
  type Settings,
  severityOf,
  withLevels,
} from "../../internal";
import { identityOf } from "./files";

/** How many of the schemas that include a module are tried. */
const MAX_INCLUDERS = 8;

/** Checks an `.xsd` file as a schema. Its syntax is checked like any document's, so that the same fixes apply. */
export class SchemaExaminer implements Examiner {
  /** `includers` yields the URLs of the schemas that include the file, nearest first. */
  constructor(private readonly includers: () => Iterable<string>) {}

  *examine(content: string | Uint8Array, settings: Settings, checks: Checks): ParseTask<Examination> {
    const ofSyntax = yield* examine(content, "document", settings, { ...checks, wellFormed: true });
    if (!ofSyntax.isWellFormed || ofSyntax.read === null) return ofSyntax;
    const { source } = ofSyntax.read;
    try {
      const findings = yield* this.#findFaults({ content, url: settings.url }, settings);
      checks.onValidated?.();
      // The compiler has read the text again, and a fix is applied only if it is in the text that was examined.
      const ofSchema = withLevels(findings, checks).map((each) =>
        each.span.source.url === source.url ? { ...each, span: { ...each.span, source } } : each,
      );
      return { ...ofSyntax, find: (capacity) => merge(ofSyntax.find(capacity), ofSchema) };
    } catch (error) {
      if (!(error instanceof XmlError)) throw error;
      return { ...ofSyntax, stop: error.diagnostic };
    }
  }

  /** A module may use what only the schema that includes it brings in. It is then checked as a part of that schema. */
  *#findFaults(file: GivenFile, settings: Settings): ParseTask<Finding[]> {
    let best = yield* faultsOf(file, settings);
    if (countUnresolved(best) === 0) return best;
    const identity = identityOf(file.url ?? "");
    let tried = 0;
    for (const url of this.includers()) {
      const request = { kind: "schema", name: "", publicId: null, systemId: url, baseUrl: file.url, url } as const;
      const includer = contentOf(yield { ...request, authors: [null] });
      if (includer === null) continue;
      const use = { isIncluded: false };
      const all = yield* intercept(faultsOf({ ...includer, url }, settings), function* (each) {
        if (each.url === null || identityOf(each.url) !== identity) return yield each;
        use.isIncluded = true;
        return { content: file.content, url: file.url };
      });
      // While a file is broken or missing, a name that it may define is not reported, which proves nothing.
      const kept = all.filter((each) => each.span.source.url === file.url || leavesGap(each));
      if (use.isIncluded && countUnresolved(kept) < countUnresolved(best)) best = kept;
      if (countUnresolved(best) === 0 || ++tried === MAX_INCLUDERS) break;
    }
    return best;
  }
}

function* faultsOf(file: GivenFile, settings: Settings): ParseTask<Finding[]> {
  const ofSyntax: Finding[] = [];
  const { findings } = yield* compileSchema([file], settings, recovering(settings, ofSyntax));
  return [...findings, ...ofSyntax];
}

function countUnresolved(findings: readonly Finding[]): number {
  return findings.filter(({ constraint }) => constraint?.startsWith("src-resolve")).length;
}

function leavesGap(finding: Finding): boolean {
  return severityOf(finding) === "fatal" || (finding.code === "schema-not-read" && severityOf(finding) === "error");
}

/** Both checks see an unbound prefix, for instance, and it is one fault. */
function merge(ofSyntax: readonly Finding[], ofSchema: readonly Finding[]): Finding[] {
  const keyOf = ({ code, span }: Finding): string => [code, span.source.url, span.start].join();
  const known = new Set(ofSyntax.map(keyOf));
  return [...ofSyntax, ...ofSchema.filter((each) => !known.has(keyOf(each)))];
}
