import type { Limits } from "../diagnostics/limits";
import type { Cost } from "../dtd/cache";
import type { AttributeDecl } from "../dtd/declarations";

/** Expansion that every document is allowed, however short. The DITA DTD needs 3.8 million. */
const FREE_CHARACTERS = 8_000_000;
/** A node, a reference or a name in a model takes about as much time and memory as this many characters of text. */
const MARKUP_COST = 32;
const MARKUP = /[<!?&%=,|]/g;

/** What it counts as to read `text` once more. */
export function expansionCost(text: string): number {
  let marks = 0;
  while (MARKUP.test(text)) marks++;
  return text.length + marks * MARKUP_COST;
}

/** The text of a default is shared, and costs only those who write it out. So this much of it counts as one character. */
const DEFAULT_TEXT_PER_CHARACTER = 16;

/** What it counts as to give these attributes to one more element. */
export function defaultsCost(defaults: readonly AttributeDecl[]): number {
  let length = 0;
  for (const { name, defaultValue } of defaults) length += name.length + (defaultValue?.length ?? 0);
  return defaults.length + Math.floor(length / DEFAULT_TEXT_PER_CHARACTER);
}

/** Counts what a parse has read, and what entities and defaults have made of it. */
export class Budget implements Cost {
  expanded: number = 0;
  requests: number = 0;
  /** The texts counted as read. The same file under another name counts as expansion. */
  seen: Set<string> | null = null;

  constructor(
    public read: number,
    readonly limits: Required<Limits>,
  ) {}

  get allowance(): number {
    return FREE_CHARACTERS + this.limits.maxExpansionRatio * this.read;
  }

  addFile(text: string): void {
    this.seen ??= new Set();
    if (this.seen.has(text)) this.expanded += expansionCost(text);
    else this.read += text.length;
    this.seen.add(text);
  }

  snapshot(): Cost {
    return { read: this.read, expanded: this.expanded, requests: this.requests };
  }

  since(earlier: Cost): Cost {
    return {
      read: this.read - earlier.read,
      expanded: this.expanded - earlier.expanded,
      requests: this.requests - earlier.requests,
    };
  }

  /** Adds the cost of work that is not done again, if that work is sure to have stayed within the limits. */
  tryAdd({ read, expanded, requests }: Cost): boolean {
    if (this.expanded + expanded > this.allowance || this.requests + requests > this.limits.maxExternalEntities)
      return false;
    this.read += read;
    this.expanded += expanded;
    this.requests += requests;
    return true;
  }
}
