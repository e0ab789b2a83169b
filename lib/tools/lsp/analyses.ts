import { type Analysis, analyze } from "../../editor";
import type { CachedSubset } from "../../internal";
import type { Warn } from "../project/check-sources";
import { stampOf } from "../project/dependencies";
import type { RunOptions } from "../project/run-options";
import { Shared } from "../project/shared";
import type { OpenFiles } from "./open-files";

/** An editor lists no more than this for a file, unless `maxErrors` says so. */
export const MAX_DIAGNOSTICS = 1000;

/** A file to analyze on its own. */
export interface Subject {
  readonly url: string;
  readonly options: RunOptions;
  /** Differs whenever the content does. */
  readonly state: string;
  readonly content: () => string | Uint8Array;
}

interface Entry {
  readonly state: string;
  readonly analysis: Analysis;
  /** The paths that it has read, or looked for. */
  readonly paths: ReadonlySet<string>;
}

/** Keeps each analysis, and each DTD, until one of the files that went into it changes in the editor or on disk. */
export class Analyses {
  /** A book may be read with other options for its parts than for itself. */
  #entries = new Map<RunOptions, Map<string, Entry>>();
  /** By path: the state of a file when it was first read. */
  readonly #stamps = new Map<string, string>();
  /** The files of the cached DTDs, and the catalogs and folders that serve all documents. */
  readonly #inCache = new Set<string>();
  readonly #common = new Set<string>();
  readonly #bySubset = new WeakMap<CachedSubset, readonly string[]>();
  #reading = new Set<string>();
  #shared: Shared;

  constructor(
    private readonly open: OpenFiles,
    private readonly warn: Warn,
  ) {
    this.#shared = this.#newShared();
  }

  of({ url, options, state, content }: Subject): Analysis {
    const entries = this.#entries.get(options) ?? new Map<string, Entry>();
    const earlier = entries.get(url);
    if (earlier?.state === state) return earlier.analysis;
    const paths = (this.#reading = new Set());
    const given = this.#shared.checkOptions(".", options);
    const analysis = analyze(content(), { ...given, url, maxDiagnostics: given.maxDiagnostics ?? MAX_DIAGNOSTICS });
    this.#reading = new Set();
    this.#entries.set(options, entries.set(url, { state, analysis, paths }));
    return analysis;
  }

  /** Forgets what is out of date, and the analyses of all but `wanted`. */
  refresh(wanted: readonly Pick<Subject, "url" | "options">[]): void {
    const changed = [...this.#stamps].flatMap(([path, stamp]) => (this.stampOf(path) === stamp ? [] : path));
    const isAll = changed.some((path: string): boolean => this.#common.has(path));
    if (isAll || changed.some((path: string): boolean => this.#inCache.has(path))) this.#shared = this.#newShared();
    const earlier = this.#entries;
    this.#entries = new Map();
    for (const { url, options } of isAll ? [] : wanted) {
      const entry = earlier.get(options)?.get(url);
      if (entry !== undefined && !changed.some((path: string): boolean => entry.paths.has(path)))
        this.#entries.set(options, (this.#entries.get(options) ?? new Map<string, Entry>()).set(url, entry));
    }
    // Each keystroke in a system identifier has named another file.
    const kept = [...this.#entries.values()].flatMap((entries) => Array.from(entries.values(), ({ paths }) => paths));
    const needed = [this.#common, this.#inCache, ...kept];
    for (const path of this.#stamps.keys())
      if (changed.includes(path) || !needed.some((paths): boolean => paths.has(path))) this.#stamps.delete(path);
  }

  stampOf(path: string): string {
    const document = this.open.atPath(path);
    return document === undefined ? stampOf(path) : `open ${this.open.stateOf(document)}`;
  }

  #newShared(): Shared {
    this.#inCache.clear();
    const onRead = (path: string, isShared: boolean): void => {
      if (!this.#stamps.has(path)) this.#stamps.set(path, this.stampOf(path));
      (isShared ? this.#common : this.#reading).add(path);
    };
    // A document that finds its DTD in the cache depends on the files that were read for that.
    const onSubset = (subset: CachedSubset): void => {
      const paths = this.#bySubset.get(subset) ?? [...this.#reading];
      this.#bySubset.set(subset, paths);
      for (const path of paths) for (const set of [this.#reading, this.#inCache]) set.add(path);
    };
    const openText = (path: string): string | undefined => this.open.atPath(path)?.getText();
    return new Shared({ line: { all: null, selecting: null }, warn: this.warn, onRead, openText }, onSubset);
  }
}
