import { type Diagnostic, XmlError } from "../../base/diagnostics/diagnostic";
import { toDiagnostics } from "../../base/diagnostics/finding";
import type { Settings } from "../../parser/options";
import type { ParseTask } from "../../resolver/drive";
import type { XmlSchema } from "../../schema/types";
import type { Tree } from "../../tree/tree";
import { diagnosticsOf, examine } from "../check/examine";
import { compile } from "./compile";
import type { GivenFile } from "./load";

export interface CheckedSchema {
  /** Null if any diagnostic is more than a warning. */
  readonly schema: XmlSchema | null;
  readonly diagnostics: Diagnostic[];
}

/** Finds every fault of a schema. A file that is not well formed is read again with recovery, to list all such faults. */
export function* examineSchema(files: readonly GivenFile[], settings: Settings): ParseTask<CheckedSchema> {
  let ofSyntax: Diagnostic[] = [];
  function* guard(reading: ParseTask<Tree>, { content, url, encoding }: GivenFile): ParseTask<Tree | null> {
    try {
      return yield* reading;
    } catch (error) {
      if (!(error instanceof XmlError)) throw error;
      const all = diagnosticsOf(
        yield* examine(content, "document", { ...settings, url, encoding }, { wellFormed: true }),
        undefined,
      );
      const fatal = all.filter(({ severity }) => severity === "fatal");
      ofSyntax = ofSyntax.concat(fatal.length > 0 ? fatal : error.diagnostic);
      return null;
    }
  }
  try {
    const { schema, findings } = yield* compile(files, settings, guard);
    const diagnostics = ofSyntax.concat(toDiagnostics(findings));
    return { schema: diagnostics.every(({ severity }) => severity === "warning") ? schema : null, diagnostics };
  } catch (error) {
    if (!(error instanceof XmlError)) throw error;
    return { schema: null, diagnostics: [...ofSyntax, error.diagnostic] };
  }
}
