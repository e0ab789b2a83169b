import { existsSync } from "node:fs";
import { dirname, resolve } from "node:path";
import type { Diagnostic, RelatedLocation } from "../../index";
import { counted, isInside, printable } from "../../internal";
import { Baseline } from "../project/baseline";
import { type BaselineEntry, MANY_DOCUMENTS, readBaseline, writeBaseline } from "../project/baseline-file";
import { type BaselineFinder, realFolder } from "../project/baseline-finder";
import { getOrCreate } from "../project/collections";
import { exactKeyOf, type Signature, signatureOf } from "../project/fault-signature";
import { displayPath } from "../project/files";
import type { Input } from "../project/inputs";
import { flagOf, type OptionName, type OptionValues } from "../project/options";
import type { RunOptions } from "../project/run-options";
import { shellQuote } from "../project/usage";
import { type FileResult, identityOfFault, isFaulty, resultOf, type Results, withMaxErrors } from "./result";

/** How many stale entries are listed, and how many places that a new fault may have instead. */
const MAX_LISTED = 3;
/** Known faults must not use up `maxSyntaxErrors`, or a new one after them would go unseen. */
const MAX_SYNTAX_ERRORS = 100_000;
/** The flags that decide which faults a document has. */
const CHECKING_FLAGS: readonly OptionName[] = [
  ...(["config", "noConfig", "catalog", "dtdFolder", "dtd", "schema", "root", "main", "xinclude"] as const),
  ...(["wellFormed", "dtdOptional", "rootElement", "noInternalSubset", "strictNamespaces"] as const),
  ...(["noStrictNamespaces", "edition", "warnings", "reindent"] as const),
];
const NOT_READ = ["dtd-not-read", "entity-not-read", "schema-not-applied"];

/** What a run has found, for one baseline. */
interface Ledger {
  readonly baseline: Baseline;
  /** By `identityOfFault`, as several results may report one fault. */
  readonly faults: Map<string, Fault>;
  readonly all: Fault[];
}

interface Fault {
  readonly signature: Signature;
  /** Whether the baseline had it when the run started. */
  isRecorded: boolean;
  via: string;
}

/** Takes the faults that the baselines have out of a run's results. With `--write-baseline`, that is every fault. */
export class KnownFaults {
  /** The inputs without `--max-errors`, which applies only to the new faults. */
  readonly inputs: readonly Input[];
  readonly #ledgers = new Map<string, Ledger>();
  readonly #byFile: ReadonlyMap<string, Input>;
  /** Without their paths, which differ between machines. */
  readonly #checkingFlags: readonly string[];

  constructor(
    private readonly finder: BaselineFinder,
    private readonly flags: OptionValues,
    inputs: readonly Input[],
    /** The folders that the run searches from end to end. */
    private readonly searched: readonly string[],
  ) {
    const rules = (flags.rule ?? []).map((rule) => `--rule ${rule.join("=")}`);
    this.#checkingFlags = CHECKING_FLAGS.filter((name) => name in flags)
      .map(flagOf)
      .concat(rules.sort());
    for (const folder of new Set([".", ...inputs.map(({ file }) => dirname(file))])) this.#ledgerOf(folder);
    this.#byFile = new Map(inputs.map((input) => [input.file, input]));
    const unlimited = new Map<RunOptions, RunOptions>();
    this.inputs = inputs.map(({ options, ...input }) => ({
      ...input,
      options: getOrCreate(unlimited, options, () => {
        const limits = { maxSyntaxErrors: MAX_SYNTAX_ERRORS, ...options.limits };
        return { ...options, limits, maxErrors: undefined };
      }),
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
      const content = this.flags.writeBaseline && !existsSync(path) ? { flags: [], entries: [] } : readBaseline(path);
      return { baseline: new Baseline(path, content), faults: new Map(), all: [] };
    });
  }

  /** A file that the user names and that cannot be read is a mistake in the command, and so never a known fault. */
  #withoutKnown(result: FileResult, { baseline, faults, all }: Ledger, isFound: boolean): FileResult {
    const { file, diagnostics, verdict } = result;
    const name = baseline.nameOf(file);
    const firstAdded = all.length;
    const add = (signature: Signature): Fault => all[all.push({ signature, isRecorded: false, via: name }) - 1];
    const own = diagnostics.map((each) =>
      getOrCreate(faults, identityOfFault(each), () =>
        add(signatureOf(each, baseline.nameAt(each.location.url, file))),
      ),
    );
    for (const fault of own)
      if (fault.via !== name && fault.via !== fault.signature.file)
        fault.via = fault.signature.file === name ? name : MANY_DOCUMENTS;
    const isUnreadable = verdict === "unreadable";
    const problem =
      isUnreadable && isFound ? add({ file: name, code: "unreadable", message: "", text: "", line: "" }) : null;

    const added = all.slice(firstAdded);
    const matched = baseline.match(added.map(({ signature }) => signature));
    for (const fault of added) fault.isRecorded = matched.has(fault.signature);
    const isKnown = ({ isRecorded }: Fault): boolean => isRecorded || this.flags.writeBaseline === true;
    const rest = withTwins(diagnostics, own, isKnown);
    const isExcused = problem === null ? isFaulty(verdict) : isKnown(problem);
    // After a new fault of these kinds, an old one may only be out of sight.
    const isObscured = rest.some(({ severity, code }) => severity === "fatal" || NOT_READ.includes(code));
    if (isUnreadable ? isExcused : !isObscured) baseline.addChecked(file);
    if (![...own, ...added].some(isKnown)) return result;

    const passes = isExcused && !isFaulty(resultOf(file, rest).verdict);
    return {
      ...result,
      diagnostics: rest,
      knownCount: added.filter(isKnown).length,
      ...(passes && { verdict: "with known faults" }),
      ...(passes && isUnreadable && { problem: undefined }),
    };
  }

  #write({ baseline, all }: Ledger): string[] {
    const { path } = baseline;
    const entries = new Map<string, BaselineEntry>();
    const add = (entry: BaselineEntry): void => {
      const key = exactKeyOf(entry);
      entries.set(key, { ...entry, count: entry.count + (entries.get(key)?.count ?? 0) });
    };
    // Only a run that could have found an entry's fault may drop it.
    const coversFolder = this.#coversFolderOf(baseline);
    for (const entry of baseline.unmatched())
      if (!this.#hasFlagsOf(baseline) || !(coversFolder || baseline.isSettled(entry, false))) add(entry);
    for (const { signature, via } of all)
      add({ ...signature, via: via === signature.file ? undefined : via, count: 1 });
    if (entries.size === 0 && this.#ledgers.size > 1 && path !== this.finder.of(".") && !existsSync(path)) return [];
    const list = [...entries.values()];
    writeBaseline(path, { flags: this.#checkingFlags, entries: list });

    const faults = counted(
      list.reduce((sum, { count }) => sum + count, 0),
      "fault",
    );
    const files = counted(new Set(list.map(({ file }) => file)).size, "file");
    const needsFlag = this.flags.baseline !== undefined || this.finder.isSearchOff;
    const use = needsFlag
      ? `With ${shellQuote("--baseline", displayPath(path))}, only`
      : "Commit it. From now on, only";
    return [`Recorded ${faults} of ${files} in ${displayPath(path)}. ${use} new faults fail.`];
  }

  #describeStale(baseline: Baseline): string[] {
    if (this.flags.watch || !this.#hasFlagsOf(baseline)) return [];
    const coversFolder = this.#coversFolderOf(baseline);
    const stale = baseline.unmatched().filter((entry) => baseline.isSettled(entry, coversFolder));
    if (stale.length === 0) return [];
    const entries = stale.length === 1 ? "1 entry that is" : `${stale.length} entries that are`;
    return [
      `${displayPath(baseline.path)} has ${entries} no longer needed. To update it, add --write-baseline.`,
      ...stale
        .slice(0, MAX_LISTED)
        .map(({ file, message, code }) => `  ${displayPath(resolve(baseline.folder, file))}: ${message} [${code}]`),
    ];
  }

  /** With other flags, a run may not look for the faults that were recorded. */
  #hasFlagsOf({ content }: Baseline): boolean {
    return content.flags.join() === this.#checkingFlags.join();
  }

  #coversFolderOf({ folder }: Baseline): boolean {
    const { ignore, ext, baseline } = this.flags;
    return (
      (ignore ?? ext ?? baseline) === undefined && this.searched.some((each) => isInside(folder, realFolder(each)))
    );
  }
}

/** The new faults. Of several faults that look the same, any may be the new one, so it points to the others. */
function withTwins(
  diagnostics: readonly Diagnostic[],
  faults: readonly Fault[],
  isKnown: (fault: Fault) => boolean,
): Diagnostic[] {
  const twins = new Map<string, RelatedLocation[]>();
  for (const [index, fault] of faults.entries()) {
    const list = isKnown(fault) ? getOrCreate(twins, exactKeyOf(fault.signature), () => []) : null;
    if (list !== null && list.length < MAX_LISTED)
      list.push({ message: "the baseline cannot tell it from the same fault", location: diagnostics[index].location });
  }
  return diagnostics.flatMap((diagnostic, index) => {
    if (isKnown(faults[index])) return [];
    const others = twins.get(exactKeyOf(faults[index].signature));
    return others === undefined ? diagnostic : { ...diagnostic, related: [...diagnostic.related, ...others] };
  });
}
