import type { Diagnostic } from "../../index";
import { FACTS, type Refusal, type Remedy } from "../../internal";
import { CONFIG_NAME } from "./bounds";
import { flagOf } from "./options";

// The library's messages advise on its own options. Users of the command need flags, and users of an editor need keys.

type Audience = "flags" | "keys";

const WORDINGS: Readonly<Record<Exclude<Remedy["kind"], "raise-limit">, Record<Audience, string>>> = {
  "raise-max-diagnostics": {
    flags: "raise maxDiagnostics (--max-errors)",
    keys: `raise "maxErrors" in ${CONFIG_NAME}`,
  },
  "supply-dtd": {
    flags:
      "supply one (--dtd) or a schema (--schema), let files without one pass (--dtd-optional), or skip validation (--well-formed)",
    keys: `supply one with "dtd" in ${CONFIG_NAME} or a schema with "schema", or set "dtdOptional" there to let files without one pass`,
  },
  "read-as-dtd": { flags: "pass it to --dtd or parseDtd", keys: "give it the extension .dtd" },
  xinclude: { flags: "use the option xinclude (--xinclude)", keys: `set "xinclude" in ${CONFIG_NAME}` },
};

function adviceFor(remedy: Remedy, audience: Audience): string {
  if (remedy.kind !== "raise-limit") return WORDINGS[remedy.kind][audience];
  const { limit, value } = remedy;
  const setting = audience === "flags" ? `limits.${limit} (${flagOf(limit)})` : `"${limit}" in ${CONFIG_NAME}`;
  return `raise ${setting}, which is now ${value}`;
}

/** Rewords a diagnostic's advice for the command. Only the library's own object has the facts for that, not a copy. */
export function withFlags(diagnostic: Diagnostic): Diagnostic {
  return reword(diagnostic, "flags");
}

/** Rewords a diagnostic's advice for the language server. */
export function withKeys(diagnostic: Diagnostic): Diagnostic {
  return reword(diagnostic, "keys");
}

function reword(diagnostic: Diagnostic, audience: Audience): Diagnostic {
  const facts = FACTS.get(diagnostic);
  if (facts?.remedy === undefined) return diagnostic;
  return { ...diagnostic, message: facts.head + adviceFor(facts.remedy, audience) };
}

/** A resolver's refusal whose message ends with advice. */
export class AdvisedRefusal implements Refusal {
  readonly refused: string;

  constructor(
    readonly problem: string,
    readonly advice: string,
  ) {
    this.refused = `${problem}; ${advice}`;
  }
}

/**
 * For a file that was not read: a key that is equal for all documents that lack it for the same reason. It consists of
 * the identifier and the advice, and leaves out the paths that were tried, which differ from folder to folder.
 */
export function causeOf(diagnostic: Diagnostic): string {
  const facts = FACTS.get(diagnostic);
  const refusal: Partial<AdvisedRefusal> | undefined = facts?.refusal;
  return facts === undefined || refusal?.advice === undefined ? diagnostic.message : facts.head + refusal.advice;
}

/** For a schema that was not applied: a key that is equal for all documents for which the user has to do the same. */
export function remedyOf(diagnostic: Diagnostic): string {
  const refusal: Partial<AdvisedRefusal> | undefined = FACTS.get(diagnostic)?.refusal;
  return refusal?.advice ?? diagnostic.code;
}
