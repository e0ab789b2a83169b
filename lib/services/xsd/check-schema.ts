import { type Diagnostic, XmlError } from "../../base/diagnostics/diagnostic";
import { type Finding, severityOf, toDiagnostics } from "../../base/diagnostics/finding";
import type { Settings } from "../../parser/options";
import type { ParseTask } from "../../resolver/drive";
import type { XmlSchema } from "../../schema/types";
import { examine } from "../check/examine";
import { compile } from "./compile";
import type { GivenFile, SyntaxGuard } from "./load";

/** For each file. */
const MAX_SYNTAX_FAULTS = 1000;

export interface CheckedSchema {
  /** Null if any diagnostic is more than a warning. */
  readonly schema: XmlSchema | null;
  readonly diagnostics: Diagnostic[];
}

/** Finds every fault of a schema. */
export function* examineSchema(files: readonly GivenFile[], settings: Settings): ParseTask<CheckedSchema> {
  const ofSyntax: Finding[] = [];
  try {
    const { schema, findings } = yield* compile(files, settings, recovering(settings, ofSyntax));
    const diagnostics = toDiagnostics([...ofSyntax, ...findings]);
    return { schema: diagnostics.every(({ severity }) => severity === "warning") ? schema : null, diagnostics };
  } catch (error) {
    if (!(error instanceof XmlError)) throw error;
    return { schema: null, diagnostics: [...toDiagnostics(ofSyntax), error.diagnostic] };
  }
}

/** A guard that reads a malformed file again with recovery, and adds all its faults of syntax to `findings`. */
export function recovering(settings: Settings, findings: Finding[]): SyntaxGuard {
  return function* (reading, { content, url, encoding }) {
    try {
      return yield* reading;
    } catch (error) {
      if (!(error instanceof XmlError)) throw error;
      const { find } = yield* examine(content, "document", { ...settings, url, encoding }, { wellFormed: true });
      const fatal = find(MAX_SYNTAX_FAULTS).filter((each) => severityOf(each) === "fatal");
      if (fatal.length === 0) throw error;
      findings.push(...fatal);
      return null;
    }
  };
}
