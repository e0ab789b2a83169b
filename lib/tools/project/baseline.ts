import { basename, dirname, join, relative, resolve } from "node:path";
import type { Diagnostic } from "../../index";
import { clip, isInside, lstatIfAny, pathOf, urlOf } from "../../internal";
import type { BaselineEntry } from "./baseline-file";
import { realFolder } from "./baseline-finder";
import { getOrCreate } from "./collections";
import { withSlashes } from "./files";

/** What identifies a fault, wherever its line has moved. */
export type Signature = Omit<BaselineEntry, "count" | "via">;

const MAX_TEXT_LENGTH = 60;
const MAX_MESSAGE_LENGTH = 160;
/** How much of its line is kept on each side of a fault. */
const CONTEXT_LENGTH = 40;
/** A message up to its advice or its reason, which may name lines, flags and the paths of one machine. */
const FIRST_CLAUSE = /^(?:"[^"]*"|&#?\w+;|[^;:]|[;:](?! ))*/;

/**
 * A fault matches an entry of its file and code if two of the other three fields agree. So it stays known if its line
 * is edited, or if a later version rewords the message. The closest matches are made first.
 */
const MATCHING_FIELDS: readonly (readonly (keyof Signature)[])[] = [
  ["message", "text", "line"],
  ["message", "text"],
  ["text", "line"],
  ["message", "line"],
];

/** The entries of one baseline, and what a run finds of them. */
export class Baseline {
  readonly folder: string;
  /** For each entry, how many of its faults have not been found so far. */
  readonly #unmatched: Map<BaselineEntry, number>;
  /** For each list of `MATCHING_FIELDS`, the entries by their values in those fields. */
  readonly #indexes: Map<string, BaselineEntry[]>[] = [];
  readonly #checked = new Set<string>();
  readonly #realFolders = new Map<string, string>();

  constructor(
    readonly path: string,
    private readonly entries: readonly BaselineEntry[],
  ) {
    this.folder = dirname(path);
    this.#unmatched = new Map(entries.map((entry) => [entry, entry.count]));
  }

  /** The name of a file in the baseline. */
  nameOf(file: string): string {
    const folder = getOrCreate(this.#realFolders, dirname(file), () => realFolder(dirname(file)));
    return withSlashes(relative(this.folder, join(folder, basename(file))));
  }

  /** A fault in a file outside the baseline's folder counts as the document's, as that path differs between machines. */
  signatureOf({ code, message, location, endLocation, excerpt }: Diagnostic, document: string): Signature {
    const path = location.url === urlOf(document) ? null : pathOf(location.url ?? "");
    const name = path === null ? null : this.nameOf(path);
    const isOwn = name !== null && isInside(resolve(this.folder, name), this.folder);
    const { text = "", startColumn = 1 } = excerpt ?? {};
    const start = location.column - startColumn;
    const length = endLocation.line === location.line ? endLocation.column - location.column : Infinity;
    const end = start + Math.min(length, MAX_TEXT_LENGTH);
    const [before, after] = [collapse(text.slice(0, start)).trimStart(), collapse(text.slice(end)).trimEnd()];
    return {
      file: isOwn ? name : this.nameOf(document),
      code,
      message: clip((FIRST_CLAUSE.exec(message)?.[0] ?? "").replace(/\bline \d+/g, "line …"), MAX_MESSAGE_LENGTH),
      text: collapse(text.slice(start, end)).trim(),
      line: (before.slice(-CONTEXT_LENGTH) + collapse(text.slice(start, end)) + after.slice(0, CONTEXT_LENGTH)).trim(),
    };
  }

  /** Matches the faults of a document against the entries that are still free. Returns the faults that are known. */
  match(signatures: readonly Signature[]): Set<Signature> {
    const known = new Set<Signature>();
    for (const [tier, fields] of MATCHING_FIELDS.entries())
      for (const signature of signatures) {
        if (known.has(signature)) continue;
        const candidates = this.#index(tier).get(keyOf(signature, fields)) ?? [];
        while (this.#unmatched.get(candidates[candidates.length - 1]) === 0) candidates.pop();
        const entry = candidates.at(-1);
        if (entry === undefined) continue;
        this.#unmatched.set(entry, (this.#unmatched.get(entry) ?? 0) - 1);
        known.add(signature);
      }
    return known;
  }

  /** Notes that the run has found all faults of this document. */
  addChecked(document: string): void {
    this.#checked.add(this.nameOf(document));
  }

  /** The entries of which the run can tell nothing, as it has not checked their documents. */
  untouched(): BaselineEntry[] {
    return this.entries.filter((entry) => !this.#isSettled(entry));
  }

  /** The entries that are no longer needed. Each has the count of its faults that are gone. */
  stale(): BaselineEntry[] {
    return [...this.#unmatched].flatMap(([entry, count]) =>
      count > 0 && this.#isSettled(entry) ? { ...entry, count } : [],
    );
  }

  /** Whether the document of an entry was checked, or is gone. */
  #isSettled({ file, via = file }: BaselineEntry): boolean {
    if (this.#checked.has(via)) return true;
    // The baseline is untrusted, so it must not learn which files exist elsewhere.
    const path = resolve(this.folder, via);
    return isInside(path, this.folder) && lstatIfAny(path) === undefined;
  }

  #index(tier: number): Map<string, BaselineEntry[]> {
    if (tier < this.#indexes.length) return this.#indexes[tier];
    const index = new Map<string, BaselineEntry[]>();
    for (const entry of this.entries) getOrCreate(index, keyOf(entry, MATCHING_FIELDS[tier]), () => []).push(entry);
    return (this.#indexes[tier] = index);
  }
}

/** Equal for the faults that a baseline cannot tell apart. */
export function keyOf(signature: Signature, fields: readonly (keyof Signature)[] = MATCHING_FIELDS[0]): string {
  return [signature.file, signature.code, ...fields.map((field) => signature[field])].join("\0");
}

function collapse(text: string): string {
  return text.replace(/\s+/g, " ");
}
