import type { Diagnostic } from "../../index";
import { counted, place, render } from "../../internal";
import { withFlags } from "../project/advice";
import { nameOfUrl } from "../project/files";
import { UsageError } from "../project/usage";

const MAX_SHOWN = 20;

/** A schema that the user has chosen has faults, so no document can be checked against it. */
export class FaultySchema extends UsageError {
  /** The faults, with their source lines. */
  readonly details: string;

  constructor(paths: readonly string[], diagnostics: readonly Diagnostic[]) {
    const errors = diagnostics.filter(({ severity }) => severity !== "warning");
    const shown = errors.length > MAX_SHOWN ? ` (the first ${MAX_SHOWN} are shown)` : "";
    super(`the schema ${paths.join(", ")} has ${counted(errors.length, "fault")}${shown}, so nothing was checked`);
    // `--fix` does not change the schema of a run, so its fixes are not offered.
    const format = (each: Diagnostic): string => render({ ...withFlags(each), fixes: undefined }, false, nameOfUrl);
    this.details = errors
      .slice(0, MAX_SHOWN)
      .map((each) => `${format(each)}\n\n`)
      .join("");
  }
}

/** A warning about a schema, in one line. */
export function describeWarning({ location, message, code }: Diagnostic): string {
  return `${place(location, nameOfUrl)}: ${message} [${code}]`;
}
