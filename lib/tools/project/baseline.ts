import { basename, dirname, join, relative, resolve } from "node:path";
import { isInside, lstatIfAny, pathOf, urlOf } from "../../internal";
import { type BaselineContent, type BaselineEntry, MANY_DOCUMENTS } from "./baseline-file";
import { realFolder } from "./baseline-finder";
import { getOrCreate } from "./collections";
import { MATCH_KEYS, type Signature } from "./fault-signature";
import { withSlashes } from "./files";

/** The entries of one baseline, and what a run finds of them. */
export class Baseline {
  readonly folder: string;
  /** For each entry, how many of its faults have not been found so far. */
  readonly #unmatched: Map<BaselineEntry, number>;
  /** For each of `MATCH_KEYS`, the entries by that key. */
  readonly #indexes: Map<string, BaselineEntry[]>[] = [];
  readonly #checked = new Set<string>();
  readonly #realFolders = new Map<string, string>();

  constructor(
    readonly path: string,
    readonly content: BaselineContent,
  ) {
    this.folder = dirname(path);
    this.#unmatched = new Map(content.entries.map((entry) => [entry, entry.count]));
  }

  /** The name of a file in the baseline. */
  nameOf(file: string): string {
    const folder = getOrCreate(this.#realFolders, dirname(file), () => realFolder(dirname(file)));
    return withSlashes(relative(this.folder, join(folder, basename(file))));
  }

  /** The name of a file that a document has loaded. Outside the baseline's folder, a path differs between machines. */
  nameAt(url: string | null, document: string): string {
    if (url === null || url === urlOf(document)) return this.nameOf(document);
    const path = pathOf(url);
    const name = path === null ? null : this.nameOf(path);
    return name !== null && this.#holds(name) ? name : `.../${basename(path ?? url)}`;
  }

  /** Matches the faults of a document against the entries that are still free. Returns the faults that are known. */
  match(signatures: readonly Signature[]): Set<Signature> {
    const known = new Set<Signature>();
    for (const [tier, keyOf] of MATCH_KEYS.entries())
      for (const signature of signatures) {
        if (known.has(signature)) continue;
        const candidates = this.#index(tier).get(keyOf(signature)) ?? [];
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

  /** The entries with faults that the run has not found. Each has the count of those. */
  unmatched(): BaselineEntry[] {
    return [...this.#unmatched].flatMap(([entry, count]) => (count > 0 ? { ...entry, count } : []));
  }

  /** Whether the run would have found an entry's fault: its document was checked, or is gone. */
  isSettled({ file, via = file }: BaselineEntry, coversFolder: boolean): boolean {
    if (via === MANY_DOCUMENTS) return coversFolder;
    // The baseline is untrusted, so it must not learn which files exist elsewhere.
    return this.#checked.has(via) || (this.#holds(via) && lstatIfAny(resolve(this.folder, via)) === undefined);
  }

  #holds(name: string): boolean {
    return isInside(resolve(this.folder, name), this.folder);
  }

  #index(tier: number): Map<string, BaselineEntry[]> {
    if (tier < this.#indexes.length) return this.#indexes[tier];
    const index = new Map<string, BaselineEntry[]>();
    for (const entry of this.content.entries) getOrCreate(index, MATCH_KEYS[tier](entry), () => []).push(entry);
    return (this.#indexes[tier] = index);
  }
}
