import { existsSync } from "node:fs";
import { dirname, resolve } from "node:path";
import type { Diagnostic } from "../../index";
import { counted, printable } from "../../internal";
import { Baseline, keyOf, type Signature } from "../project/baseline";
import { type BaselineEntry, readBaseline, writeBaseline } from "../project/baseline-file";
import type { BaselineFinder } from "../project/baseline-finder";
import { getOrCreate } from "../project/collections";
import { displayPath } from "../project/files";
import type { Input } from "../project/inputs";
import type { OptionValues } from "../project/options";
import type { RunOptions } from "../project/run-options";
import { shellQuote } from "../project/usage";
import { type FileResult, identityOfFault, isFaulty, resultOf, type Results, withMaxErrors } from "./result";

/** How many stale entries are listed, and how many places that a new fault may have instead. */
const MAX_LISTED = 3;

/** What a run has found, for one baseline. */
interface Ledger {
  readonly baseline: Baseline;
  /** By `identityOfFault`, for faults that several results may report. */
  readonly faults: Map<string, Fault>;
  readonly all: Fault[];
}

interface Fault {
  readonly signature: Signature;
  isKnown: boolean;
  via?: string;
}

/** Takes the faults that the baselines have out of a run's results. With `--write-baseline`, that is every fault. */
export class KnownFaults {
  readonly #ledgers = new Map<string, Ledger>();
  readonly #byFile: ReadonlyMap<string, Input>;
  /** The inputs without `--max-errors`, which applies only to the new faults. */
  readonly inputs: readonly Input[];

  constructor(
    private readonly finder: BaselineFinder,
    private readonly flags: OptionValues,
    inputs: readonly Input[],
  ) {
    for (const folder of new Set([".", ...inputs.map(({ file }) => dirname(file))])) this.#ledgerOf(folder);
    this.#byFile = new Map(inputs.map((input) => [input.file, input]));
    const unlimited = new Map<RunOptions, RunOptions>();
    this.inputs = inputs.map(({ options, ...input }) => ({
      ...input,
      options: getOrCreate(unlimited, options, () => ({ ...options, maxErrors: undefined })),
    }));
  }

  async *filter(results: Results): Results {
    for await (const result of results) {
      const input = this.#byFile.get(result.file);
      const ledger = this.#ledgerOf(dirname(result.file));
      const rest = ledger === null ? result : this.#withoutKnown(result, ledger, input?.origin === "found");
      yield withMaxErrors(rest, input?.options.maxErrors);
    }
  }

  /** Writes the baselines if that is asked for. Returns lines on what was written, or on what is no longer needed. */
  finish(): string[] {
    const ledgers = [...this.#ledgers.values()];
    const lines = this.flags.writeBaseline
      ? ledgers.flatMap((ledger) => this.#write(ledger))
      : ledgers.flatMap(({ baseline }) => this.#describeStale(baseline));
    return lines.map(printable);
  }

  #ledgerOf(folder: string): Ledger | null {
    const path = this.finder.of(folder);
    if (path === null) return null;
    return getOrCreate(this.#ledgers, path, () => {
      const entries = this.flags.writeBaseline && !existsSync(path) ? [] : readBaseline(path);
      return { baseline: new Baseline(path, entries), faults: new Map(), all: [] };
    });
  }

  /** A file that the user names and that cannot be read is a mistake in the command, and so never a known fault. */
  #withoutKnown(result: FileResult, ledger: Ledger, isFound: boolean): FileResult {
    const { file, diagnostics, verdict } = result;
    const { baseline, faults, all } = ledger;
    const name = baseline.nameOf(file);
    const firstNew = all.length;
    const add = (signature: Signature): Fault => all[all.push({ signature, isKnown: false, via: name }) - 1];
    const own = diagnostics.map((each) =>
      getOrCreate(faults, identityOfFault(each), () => add(baseline.signatureOf(each, file))),
    );
    const isUnreadable = verdict === "unreadable";
    const problem =
      isUnreadable && isFound ? add({ file: name, code: "unreadable", message: "", text: "", line: "" }) : null;
    if (!isUnreadable || isFound) baseline.addChecked(file);

    const added = all.slice(firstNew);
    const matched = this.flags.writeBaseline ? null : baseline.match(added.map(({ signature }) => signature));
    for (const fault of added) fault.isKnown = matched?.has(fault.signature) ?? true;
    for (const fault of [...own, ...added]) if (fault.signature.file === name) fault.via = undefined;
    const knownCount = added.filter(({ isKnown }) => isKnown).length;
    if (knownCount === 0 && !own.some(({ isKnown }) => isKnown)) return result;

    const rest = withTwins(diagnostics, own);
    const isExcused = problem?.isKnown ?? isFaulty(verdict);
    const passes = isExcused && !isFaulty(resultOf(file, rest).verdict);
    return {
      ...result,
      diagnostics: rest,
      knownCount,
      ...(passes && { verdict: "with known faults" }),
      ...(passes && isUnreadable && { problem: undefined }),
    };
  }

  #write({ baseline, all }: Ledger): string[] {
    const { path } = baseline;
    const found = new Map<string, BaselineEntry>();
    for (const { signature, via } of all) {
      const count = (found.get(keyOf(signature))?.count ?? 0) + 1;
      found.set(keyOf(signature), { ...signature, via, count });
    }
    const kept = baseline.untouched().filter((entry) => !found.has(keyOf(entry)));
    const entries = [...kept, ...found.values()];
    if (entries.length === 0 && this.#ledgers.size > 1 && path !== this.finder.of(".") && !existsSync(path)) return [];
    writeBaseline(path, entries);
    const files = new Set(entries.map(({ file }) => file)).size;
    const needsFlag = this.flags.baseline !== undefined || this.finder.isSearchOff;
    const use = needsFlag
      ? `With ${shellQuote("--baseline", displayPath(path))}, only`
      : "Commit it. From now on, only";
    return [
      `Recorded ${countOf(entries)} of ${counted(files, "file")} in ${displayPath(path)}. ${use} new faults fail.`,
    ];
  }

  #describeStale(baseline: Baseline): string[] {
    const { wellFormed, reindent, watch } = this.flags;
    // Such a run looks for only some of the faults.
    const stale = wellFormed || reindent || watch ? [] : baseline.stale();
    if (stale.length === 0) return [];
    const entries = stale.length === 1 ? "1 entry that is" : `${stale.length} entries that are`;
    return [
      `${displayPath(baseline.path)} has ${entries} no longer needed. To update it, run with --write-baseline.`,
      ...stale
        .slice(0, MAX_LISTED)
        .map(({ file, message, code }) => `  ${displayPath(resolve(baseline.folder, file))}: ${message} [${code}]`),
    ];
  }
}

/** The new faults. Of several faults that look the same, any may be the new one, so it points to the others. */
function withTwins(diagnostics: readonly Diagnostic[], faults: readonly Fault[]): Diagnostic[] {
  const twins = new Map<string, Diagnostic["related"][number][]>();
  for (const [index, { isKnown, signature }] of faults.entries()) {
    const list = isKnown ? getOrCreate(twins, keyOf(signature), () => []) : null;
    if (list !== null && list.length < MAX_LISTED)
      list.push({ message: "the baseline cannot tell it from the same fault", location: diagnostics[index].location });
  }
  return diagnostics.flatMap((diagnostic, index) => {
    if (faults[index].isKnown) return [];
    const others = twins.get(keyOf(faults[index].signature));
    return others === undefined ? diagnostic : { ...diagnostic, related: [...diagnostic.related, ...others] };
  });
}

function countOf(entries: readonly BaselineEntry[]): string {
  return counted(
    entries.reduce((sum, { count }) => sum + count, 0),
    "fault",
  );
}
