import { XmlError } from "../../base/diagnostics/diagnostic";
import { explainOverflow, type Finding, severityOf, toDiagnostics } from "../../base/diagnostics/finding";
import { Source } from "../../base/text/source";
import type { Settings } from "../../parser/options";
import type { ParseTask } from "../../resolver/drive";
import { Meter } from "../../schema/meter";
import type { XmlSchema } from "../../schema/types";
import { type GivenFile, Loader, type SyntaxGuard } from "./load";
import { publish } from "./publish";
import { readComponents } from "./read/schema";
import { XML_NAMESPACE_URL } from "./xml-namespace";

export interface Compilation {
  /** It must not be used if a finding is an error. */
  readonly schema: XmlSchema;
  /** By file, in the order in which those were read, and then by place. */
  readonly findings: readonly Finding[];
}

/** @throws {@link XmlError} past a limit, if a resolver fails, and for the faults of syntax that `guard` lets through. */
export function* compile(files: readonly GivenFile[], settings: Settings, guard: SyntaxGuard): ParseTask<Compilation> {
  const meter = new Meter(settings.options.limits.maxTransitions);
  const loader = new Loader(settings, meter, guard);
  try {
    yield* loader.load(files);
    const { components, findings } = readComponents(loader, settings.options, meter);
    const urls = [...loader.files.keys()].filter((url) => url !== XML_NAMESPACE_URL);
    return { schema: publish(urls, components), findings: inOrder([...loader.findings, ...findings]) };
  } catch (error) {
    return explainOverflow(error, "the schema", { source: new Source("", settings.url), start: 0, end: 0 });
  }
}

/** Returns a schema that has no fault. */
export function* compileOrThrow(files: readonly GivenFile[], settings: Settings): ParseTask<XmlSchema> {
  const { schema, findings } = yield* compile(files, settings, (reading) => reading);
  const first = findings.find((finding) => severityOf(finding) !== "warning");
  if (first !== undefined) throw new XmlError(toDiagnostics([first])[0]);
  return schema;
}

/** A file that is included in several namespaces has its faults once. */
function inOrder(findings: Finding[]): Finding[] {
  const byPlace = (a: Finding, b: Finding): number =>
    a.span.source.serial - b.span.source.serial || a.span.start - b.span.start;
  const seen = new Set<string>();
  return findings
    .sort(byPlace)
    .filter(({ span, message }) => seen.size < seen.add(`${span.source.serial} ${span.start} ${message}`).size);
}
