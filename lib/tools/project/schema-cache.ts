import type { EntityRequest, Limits, Resolved, Resolver } from "../../index";
import {
  type CheckedSchema,
  contentOf,
  examineSchema,
  type GivenFile,
  isRefusal,
  runSync,
  settingsOf,
} from "../../internal";
import { RecentMap } from "./collections";

/** A large schema takes tens of megabytes, and a run may name thousands of schemas. */
const MAX_SCHEMAS = 32;

/** A schema, or its faults. */
export interface CompiledSchema extends CheckedSchema {
  /** For the URL of each file that was read, the URL of the given file that first led to it. */
  readonly origins: ReadonlyMap<string | null, string | null>;
}

interface Entry {
  readonly compiled: CompiledSchema;
  /** What the compiler has asked the resolver, in order, and the gist of each answer. */
  readonly exchanges: readonly (readonly [request: EntityRequest, gist: string])[];
}

/**
 * Compiles each schema once for all documents. They may have different bounds and catalogs, so a document shares a
 * schema only if its own resolver gives the same answer to every request that went into it.
 */
export class SchemaCache {
  readonly #entries = new RecentMap<string, Entry>(MAX_SCHEMAS);

  compile(files: readonly GivenFile[], resolver: Resolver, limits: Limits): CompiledSchema {
    const key = JSON.stringify([files.map(({ url }) => url), limits]);
    const known = this.#entries.get(key);
    if (known?.exchanges.every(([request, gist]) => gistOf(resolver(request)) === gist)) return known.compiled;

    const exchanges: [EntityRequest, string][] = [];
    const origins = new Map(files.map(({ url }) => [url, url]));
    const recording: Resolver = (request) => {
      const answer = resolver(request);
      exchanges.push([request, gistOf(answer)]);
      const url = contentOf(answer)?.url;
      if (url !== undefined && !origins.has(url)) origins.set(url, origins.get(request.baseUrl) ?? null);
      // The diagnostic of a missing file keeps the refusal, and so can tell which namespace is missing.
      return isRefusal(answer) ? { ...answer, refused: answer.refused, namespace: request.name } : answer;
    };
    const settings = settingsOf({ url: files[0].url ?? undefined, resolver: recording, limits });
    const compiled = { ...runSync(examineSchema(files, settings), recording), origins };
    this.#entries.set(key, { compiled, exchanges });
    return compiled;
  }
}

/** A cache is dropped when a file changes, so the URL stands for the content. */
function gistOf(answer: Resolved): string {
  return isRefusal(answer) ? `refused ${answer.refused}` : `read ${contentOf(answer)?.url ?? ""}`;
}
