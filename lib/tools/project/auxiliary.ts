import type { OptionValues } from "./options";

// An auxiliary file is a schema, a stylesheet, a build file or the like: see xml-files.ts. It lies among the documents,
// but the options that describe those are not meant for it.

/** How a file came into the run: by its name, by a pattern for such names, or because a search took it for XML. */
export type Origin = "named" | "matched" | "found";

const FOR_DOCUMENTS: readonly string[] = ["dtd", "schema", "main", "rootElement", "noInternalSubset"];

/** Whether one of the patterns is written for files with this extension, as `*.xlf` or `*.{xlf,tmx}` is. */
export function mentionsExtension(patterns: readonly string[], extension: string): boolean {
  const pattern = new RegExp(String.raw`\.(?:\{(?:[^{}]*,)?)?${extension}(?:$|[,}])`, "i");
  return patterns.some((each) => pattern.test(each));
}

/** A layer of options for a file that is checked as a schema, and so by none of the rules for documents. */
export function forSchemaFile(layer: OptionValues): OptionValues {
  return { ...forAuxiliaryFile(layer, "found"), xinclude: false };
}

/** A layer of options, without those that would make an auxiliary file need a DTD. */
export function forAuxiliaryFile(layer: OptionValues, origin: Origin): OptionValues {
  const isKept = (name: string): boolean =>
    name !== "dtdOptional" && (origin !== "found" || !FOR_DOCUMENTS.includes(name));
  const kept: OptionValues = Object.fromEntries(Object.entries(layer).filter(([name]) => isKept(name)));
  return layer.rule === undefined || origin !== "found"
    ? kept
    : { ...kept, rule: layer.rule.filter(([code]) => code !== "no-dtd") };
}
