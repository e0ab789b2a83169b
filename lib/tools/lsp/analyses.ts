import { type Analysis, analyze } from "../../editor";
import { getOrCreate } from "../project/collections";
import { DependencyGraph, type FileStamps } from "../project/dependencies";
import { RunCache } from "../project/run-cache";
import type { RunOptions } from "../project/run-options";
import type { Warn } from "../project/usage";
import type { OpenFiles } from "./open-files";
import type { FileSettings } from "./settings";

/** The most diagnostics for a file, unless `maxErrors` is set. */
export const MAX_DIAGNOSTICS = 1000;

/** A book may be analyzed twice, because its parts can have other options than the book itself. */
type AnalysisKey = Pick<FileSettings, "url" | "options">;

interface CachedAnalysis {
  readonly stamp: string;
  readonly analysis: Analysis;
  readonly files: FileStamps;
}

/**
 * Keeps each analysis, and each DTD, until a file that went into it changes in the editor or on disk. A keystroke
 * causes a parse of the whole file, which is fast enough once the DTD is cached.
 */
export class AnalysisCache {
  #analyses = new Map<RunOptions, Map<string, CachedAnalysis>>();
  #runCache?: RunCache;
  readonly #graph = new DependencyGraph((path) => this.open.stampAt(path));

  constructor(
    private readonly open: OpenFiles,
    private readonly warn: Warn,
  ) {}

  /** `stamp` must change whenever the content does. */
  get({ url, options }: AnalysisKey, stamp: string, readContent: () => string | Uint8Array): Analysis {
    const cached = this.#analysesWith(options).get(url);
    if (cached?.stamp === stamp) return cached.analysis;
    this.#runCache ??= new RunCache({
      warn: this.warn,
      listener: this.#graph,
      openText: (path) => this.open.atPath(path)?.getText(),
    });
    const files = this.#graph.startRecording();
    const { maxDiagnostics = MAX_DIAGNOSTICS, ...libraryOptions } = this.#runCache.libraryOptions(url, options);
    const analysis = analyze(readContent(), { ...libraryOptions, maxDiagnostics });
    // Completion parses again later, with changed text. What it reads is no dependency of this analysis.
    this.#graph.startRecording();
    this.#analysesWith(options).set(url, { stamp, analysis, files });
    return analysis;
  }

  /** Drops whatever is out of date, and every analysis that is not in `wanted`. */
  refresh(wanted: readonly AnalysisKey[]): void {
    const changes = this.#graph.findChanges();
    if (changes.affectsCache) this.#runCache = undefined;
    const previous = this.#analyses;
    this.#analyses = new Map();
    for (const { url, options } of wanted) {
      const cached = previous.get(options)?.get(url);
      if (cached !== undefined && !changes.affects(cached.files)) this.#analysesWith(options).set(url, cached);
    }
  }

  #analysesWith(options: RunOptions): Map<string, CachedAnalysis> {
    return getOrCreate(this.#analyses, options, () => new Map<string, CachedAnalysis>());
  }
}
