// GitHub's code scanning refuses a whole log that has too many results, or too many bytes.
import { gzipSync } from "node:zlib";
import { counted } from "../../internal";

const MAX_RESULTS = 25_000;
/** GitHub takes 10 MB. The rest is for the rules, and for the fingerprints that the upload adds. */
const MAX_GZIP_BYTES = 9_000_000;

interface HeldResult {
  readonly level: string;
  readonly json: Buffer;
}

/** Holds the results of a run until it is known which of them fit in the log. */
export class LimitedResults {
  readonly #held: HeldResult[] = [];
  readonly #counts = new Map<string, number>();

  add(level: string, toJson: () => string): void {
    const count = (this.#counts.get(level) ?? 0) + 1;
    this.#counts.set(level, count);
    if (count <= MAX_RESULTS) this.#held.push({ level, json: Buffer.from(toJson()) });
  }

  /** Returns the JSON of each result that fits, and a notice if any is left out. */
  select(): { kept: Buffer[]; notice?: string } {
    let kept = this.#first(MAX_RESULTS);
    while (!fitsInUpload(kept)) kept = this.#first(Math.floor(kept.length / 2));
    const total = [...this.#counts.values()].reduce((sum, count) => sum + count, 0);
    if (kept.length === total) return { kept };
    const errors = Math.max(0, this.#errorCount - kept.length);
    const omitted = `${counted(errors, "error")} and ${counted(total - kept.length - errors, "warning")}`;
    const reason = `GitHub takes at most ${MAX_RESULTS} results and 10 MB`;
    return { kept, notice: `the SARIF log leaves out ${omitted}, as ${reason}; --format json has them all` };
  }

  get #errorCount(): number {
    return this.#counts.get("error") ?? 0;
  }

  /** Keeps the order of the run. Warnings get only the room that the errors leave. */
  #first(count: number): Buffer[] {
    let [errors, warnings] = [count, count - this.#errorCount];
    return this.#held.filter(({ level }) => (level === "error" ? errors-- : warnings--) > 0).map(({ json }) => json);
  }
}

function fitsInUpload(results: readonly Buffer[]): boolean {
  return gzipSync(Buffer.concat(results)).length <= MAX_GZIP_BYTES;
}
