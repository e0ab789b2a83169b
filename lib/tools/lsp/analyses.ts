import { type Analysis, analyze } from "../../editor";
import { analyzeAs, pathOf, place, schemaForSchemas } from "../../internal";
import type { Schema } from "../../xsd";
import { withKeys } from "../project/advice";
import { getOrCreate } from "../project/collections";
import { DependencyGraph, type FileStamps } from "../project/dependencies";
import { isSchemaFile, nameOfUrl } from "../project/files";
import { IncluderFinder } from "../project/includers";
import { type LibraryOptions, RunCache } from "../project/run-cache";
import type { RunOptions } from "../project/run-options";
import { SchemaExaminer } from "../project/schema-examiner";
import { UsageError, type Warn } from "../project/usage";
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
  /** For a schema. It is kept over keystrokes, as its search goes through the project. */
  readonly includers: IncluderFinder;
}

/**
 * Keeps each analysis, and each DTD and schema, until a file that went into it changes in the editor or on disk. A
 * keystroke causes a parse of the whole file, which is fast enough once the DTD is cached.
 */
export class AnalysisCache {
  #analyses = new Map<RunOptions, Map<string, CachedAnalysis>>();
  #runCache?: RunCache;
  readonly #schemaProblems = new WeakMap<Analysis, string>();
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
    const schema = chosenSchemaOf(this.#runCache, options);
    // No document is to blame for its schema, but its syntax can still be checked.
    const checks = typeof schema === "string" ? { wellFormed: true } : { schema };
    const all: LibraryOptions = { ...libraryOptions, ...checks, maxDiagnostics };
    const path = pathOf(url);
    const includers = cached?.includers ?? new IncluderFinder();
    const analysis =
      path !== null && isSchemaFile(path) && !options.wellFormed
        ? analyzeAs(new SchemaExaminer(() => includers.around(path, options.bounds)), readContent(), {
            ...all,
            schema: schemaForSchemas(),
          })
        : analyze(readContent(), all);
    if (typeof schema === "string") this.#schemaProblems.set(analysis, schema);
    // Completion parses again later, with changed text. What it reads is no dependency of this analysis.
    this.#graph.startRecording();
    this.#analysesWith(options).set(url, { stamp, analysis, files, includers });
    return analysis;
  }

  /** Why the schema that is chosen for a file is of no use, if that is so. */
  schemaProblemOf(analysis: Analysis): string | undefined {
    return this.#schemaProblems.get(analysis);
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

/** Returns the schema that the user has chosen, if any, or else why it is of no use. */
function chosenSchemaOf(cache: RunCache, options: RunOptions): Schema | string | undefined {
  try {
    const compiled = cache.chosenSchema(options);
    const fault = compiled?.diagnostics.find(({ severity }) => severity !== "warning");
    if (fault === undefined) return compiled?.schema ?? undefined;
    return `its schema has a fault at ${place(fault.location, nameOfUrl)}: ${withKeys(fault).message}`;
  } catch (error) {
    if (error instanceof UsageError) return error.message;
    throw error;
  }
}
