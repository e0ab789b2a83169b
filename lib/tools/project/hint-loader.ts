import type { Diagnostic, EntityRequest, Resolver } from "../../index";
import {
  clipIdentifier,
  contentOf,
  FACTS,
  type GivenFile,
  isRefusal,
  type LoadedHints,
  type Obstacle,
  type ParseTask,
  pathOf,
  place,
  type Refusal,
  resolveUrl,
  runSync,
  type SchemaGap,
  type SchemaHint,
} from "../../internal";
import { AdvisedRefusal, withFlags } from "./advice";
import { displayPath, isSchemaFile, nameOfUrl } from "./files";
import type { CompiledSchema } from "./schema-cache";
import { commandOf } from "./usage";

/** After a fault, the other schemas are compiled again without the one to blame. This bounds that work. */
const MAX_ATTEMPTS = 4;

/** What `loadHints` works with. */
export interface HintSources {
  readonly resolver: Resolver;
  readonly compile: (files: readonly GivenFile[]) => CompiledSchema;
  readonly maxIdentifierLength: number;
}

/** A request that a document makes itself, and no file of a schema. */
export interface HintRequest extends EntityRequest {
  readonly isHint?: boolean;
}

interface FoundHint {
  readonly hint: number;
  readonly file: GivenFile;
}

/** Makes one schema of all the hints that lead to a sound one, and says what became of the others. */
export function loadHints(hints: readonly SchemaHint[], sources: HintSources): LoadedHints {
  const gaps: SchemaGap[] = [];
  let found: FoundHint[] = [];
  for (const [hint, each] of hints.entries()) {
    const answer = runSync(findHintedFile(each, sources.maxIdentifierLength), sources.resolver);
    if ("content" in answer) found.push({ hint, file: answer });
    else gaps.push({ hint, ...answer });
  }
  const finish = (schema: LoadedHints["schema"]): LoadedHints => ({
    schema,
    gaps: gaps.sort((a, b) => a.hint - b.hint),
  });

  for (let attempt = 0; attempt < MAX_ATTEMPTS && found.length > 0; attempt++) {
    const { schema, diagnostics, origins } = sources.compile(found.map(({ file }) => file));
    const hintOf = ({ location }: Diagnostic): number =>
      (found.find(({ file }) => file.url === origins.get(location.url)) ?? found[0]).hint;
    // A missing include leaves a namespace half declared, and then a right document could seem wrong.
    const isBlocking = (each: Diagnostic): boolean =>
      each.severity !== "warning" || schema?.namespaces.includes(missingNamespaceOf(each) || null) === true;
    const faults = diagnostics.filter(isBlocking);
    if (schema !== null && faults.length === 0) {
      for (const each of diagnostics)
        gaps.push({ hint: hintOf(each), imported: missingNamespaceOf(each), ...obstacleOf(each, null) });
      return finish(schema);
    }
    const firstFaults = new Map(faults.toReversed().map((each) => [hintOf(each), each]));
    for (const { hint, file } of found) {
      const fault = firstFaults.get(hint);
      if (fault !== undefined) gaps.push({ hint, ...obstacleOf(fault, file.url) });
    }
    found = found.filter(({ hint }) => !firstFaults.has(hint));
  }
  for (const { hint } of found)
    gaps.push({ hint, problem: "the other schemas that it names have faults", advice: "correct those first" });
  return finish(null);
}

/** Looks for the location, and then for a catalog entry for the namespace. */
export function* findHintedFile(
  { namespace, location, span }: SchemaHint,
  maxIdentifierLength: number,
): ParseTask<GivenFile | Obstacle> {
  if (Math.max(location.length, namespace?.length ?? 0) > maxIdentifierLength)
    return { problem: "its location or its namespace is too long", advice: "raise --max-identifier-length" };
  const baseUrl = span.source.url;
  const request: HintRequest = {
    ...{ kind: "schema", name: namespace ?? "", publicId: null, baseUrl, authors: [null], isHint: true },
    ...{ systemId: location, url: resolveUrl(location, baseUrl) },
  };
  const answer = yield request;
  const file =
    contentOf(answer) ?? (namespace ? contentOf(yield { ...request, systemId: namespace, url: null }) : null);
  if (file !== null) return { ...file, url: file.url ?? request.url, isResolved: true };
  if (answer instanceof AdvisedRefusal) return { problem: answer.problem, advice: answer.advice };
  return { problem: isRefusal(answer) ? answer.refused : "it was not found", advice: "name it with --schema FILE" };
}

function refusalOf(diagnostic: Diagnostic): (Refusal & Partial<Obstacle & { namespace: string }>) | undefined {
  return FACTS.get(diagnostic)?.refusal;
}

function missingNamespaceOf(diagnostic: Diagnostic): string {
  return refusalOf(diagnostic)?.namespace ?? "";
}

/** `url` is the file that the hint has led to. */
function obstacleOf(fault: Diagnostic, url: string | null): Obstacle {
  const where = `at ${place(fault.location, (each) => clipIdentifier(nameOfUrl(each)))}`;
  const { problem, advice } = refusalOf(fault) ?? {};
  if (problem !== undefined && advice !== undefined)
    return { problem: `${where}, ${FACTS.get(fault)?.head ?? ""}${problem}`, advice };
  const { code, message } = withFlags(fault);
  if (code === "unsupported-schema")
    return { problem: `${where}, ${message}`, advice: "check the document with a validator for XSD 1.1 as well" };
  const path = pathOf(url ?? "");
  return {
    problem: `it has a fault ${where} (${message})`,
    advice:
      path !== null && isSchemaFile(path)
        ? `to list its faults, run: ${commandOf(displayPath(path).replace(/^-/, "./-"))}`
        : "correct the schema or its location",
  };
}
