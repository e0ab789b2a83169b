import type { EntityRequest, Limits, Resolver } from "../../index";
import {
  contentOf,
  DEFAULT_LIMITS,
  type GivenFile,
  isRefusal,
  type LoadedHints,
  type SchemaHint,
  urlOf,
} from "../../internal";
import { getOrCreate, RecentMap } from "./collections";
import { loadHints } from "./hint-loader";
import type { ProjectResolver, ReadListener } from "./resolver";
import type * as Cache from "./schema-cache";
import { UsageError } from "./usage";

const MAX_SETS_OF_HINTS = 32;

/** The schemas of a run: those that the user has chosen, and those that documents name. */
export class RunSchemas {
  #cache?: Cache.SchemaCache;
  readonly #chosen = new WeakMap<ProjectResolver, Map<string, Cache.CompiledSchema>>();
  readonly #byHints = new RecentMap<string, LoadedHints>(MAX_SETS_OF_HINTS);
  readonly #resolverIds = new WeakMap<Resolver, number>();
  #resolverCount: number = 0;

  constructor(private readonly listener: ReadListener | undefined) {}

  /** The schema that the files of `--schema` make up. No document has a say in what is read for it. */
  chosen(paths: readonly string[], source: ProjectResolver, limits: Limits): Cache.CompiledSchema {
    const byLimits = getOrCreate(this.#chosen, source, () => new Map<string, Cache.CompiledSchema>());
    const compiled = getOrCreate(byLimits, keyOf(limits), () => {
      const files = paths.map((path) => readChosenSchema(path, source));
      return this.#compile(files, source.forSchemas(source.boundsOfChosenSchema()), limits);
    });
    this.listener?.onShared(compiled);
    return compiled;
  }

  /** `resolver` has the bounds of the document. */
  hinted(hints: readonly SchemaHint[], resolver: Resolver, limits: Limits): LoadedHints {
    const id = getOrCreate(this.#resolverIds, resolver, () => this.#resolverCount++);
    const places = hints.map(({ namespace, location, span }) => [
      namespace,
      location,
      baseFor(location, span.source.url),
    ]);
    const loaded = getOrCreate(this.#byHints, JSON.stringify([id, keyOf(limits), places]), () =>
      loadHints(hints, {
        resolver,
        compile: (files) => this.#compile(files, resolver, limits),
        maxIdentifierLength: limits.maxIdentifierLength ?? DEFAULT_LIMITS.maxIdentifierLength,
      }),
    );
    this.listener?.onShared(loaded);
    return loaded;
  }

  #compile(files: readonly GivenFile[], resolver: Resolver, limits: Limits): Cache.CompiledSchema {
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- a run that finds no schema should not pay for loading it
    this.#cache ??= new (require("./schema-cache") as typeof Cache).SchemaCache();
    return this.#cache.compile(files, resolver, forSchema(limits));
  }
}

export function readChosenSchema(path: string, source: ProjectResolver): GivenFile {
  const url = urlOf(path);
  const request: EntityRequest = { kind: "schema", name: "", publicId: null, systemId: url, baseUrl: null, url };
  const answer = source.readChosen(url, request);
  const file = contentOf(answer);
  if (file === null) throw new UsageError(`--schema: ${isRefusal(answer) ? answer.refused : `${path} was not read`}`);
  return { ...file, url: file.url ?? url, isResolved: true };
}

/** A baseline raises `maxSyntaxErrors` for the documents, which is no reason to compile their schema again. */
function forSchema(limits: Limits): Limits {
  return { ...limits, maxSyntaxErrors: undefined };
}

function keyOf(limits: Limits): string {
  return JSON.stringify(forSchema(limits));
}

/** As much of a document's URL as a location depends on. */
function baseFor(location: string, url: string | null): string | null {
  if (url === null || /^https?:\/\//i.test(location)) return null;
  return /^[?#]/.test(location) ? url : url.slice(0, url.lastIndexOf("/"));
}
