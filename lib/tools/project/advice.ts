import type { Diagnostic } from "../../index";
import { FACTS, type Refusal, type Remedy } from "../../internal";
import { CONFIG_NAME } from "./bounds";
import { flagOf } from "./options";

// The library's messages advise on its own options. Users of the command need flags, and users of an editor need keys.

type Wording = (remedy: Remedy) => string;

const WITH_FLAGS: Wording = (remedy) => {
  switch (remedy.kind) {
    case "raise-limit":
      return `raise limits.${remedy.limit} (${flagOf(remedy.limit)}), which is now ${remedy.value}`;
    case "raise-max-diagnostics":
      return "raise maxDiagnostics (--max-errors)";
    case "supply-dtd":
      return "supply one (--dtd), or only check that it is well formed (--well-formed)";
    case "read-as-dtd":
      return "pass it to --dtd or parseDtd";
    case "xinclude":
      return "use the option xinclude (--xinclude)";
  }
};

const WITH_KEYS: Wording = (remedy) => {
  switch (remedy.kind) {
    case "raise-limit":
      return `raise "${remedy.limit}" in ${CONFIG_NAME}, which is now ${remedy.value}`;
    case "raise-max-diagnostics":
      return `raise "maxErrors" in ${CONFIG_NAME}`;
    case "supply-dtd":
      return `supply one with "dtd" in ${CONFIG_NAME}, or set "wellFormed" there to check only the syntax`;
    case "read-as-dtd":
      return "give it the extension .dtd";
    case "xinclude":
      return `set "xinclude" in ${CONFIG_NAME}`;
  }
};

/** Rewords a diagnostic's advice for the command. Only the library's own object has the facts for that, not a copy. */
export function withFlags(diagnostic: Diagnostic): Diagnostic {
  return reword(diagnostic, WITH_FLAGS);
}

/** Rewords a diagnostic's advice for the language server. */
export function withKeys(diagnostic: Diagnostic): Diagnostic {
  return reword(diagnostic, WITH_KEYS);
}

function reword(diagnostic: Diagnostic, wording: Wording): Diagnostic {
  const facts = FACTS.get(diagnostic);
  return facts?.remedy === undefined ? diagnostic : { ...diagnostic, message: facts.head + wording(facts.remedy) };
}

/** A resolver's refusal whose message ends with advice. */
export class AdvisedRefusal implements Refusal {
  readonly refused: string;

  constructor(
    problem: string,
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
