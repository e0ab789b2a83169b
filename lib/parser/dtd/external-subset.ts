import type { Source, Span } from "../../base/text/source";
import type { ParseTask } from "../../resolver/drive";
import { THE_DOCUMENT } from "../../schema/dtd/authors";
import { type CachedSubset, type Lookups, storeOf } from "../../schema/dtd/cache";
import { Declarations, type DtdEntry, type ExternalId } from "../../schema/dtd/declarations";
import { Size } from "../budget";
import { ask, requestFor } from "../entities";
import { EntityText, ReferenceContext } from "../input";
import type { DtdParser } from "../parser";
import { extSubset } from "./subset";

interface CacheEntry {
  get(): CachedSubset | undefined;
  set(subset: CachedSubset): void;
}

/**
 * Reads the external subset, or takes it from the cache.
 *
 * A cached subset is found by the request, or else by the file that the resolver answers with: documents in
 * different folders make different requests, which a catalog maps to the same file.
 */
export function* loadSubset(p: DtdParser, name: string, id: ExternalId, span: Span): ParseTask<void> {
  const request = requestFor(
    p,
    { kind: "subset", name, ...id, baseUrl: p.input.file.url, authors: THE_DOCUMENT },
    span,
  );
  const byRequest = cacheEntry(p, { ...request, baseUrl: request.url === null ? request.baseUrl : null });
  if (reuse(p, byRequest?.get())) return;

  const source = yield* ask(p, request, span);
  if ("code" in source) {
    p.dtd.declarations.add({ kind: "gap", finding: source });
    return;
  }
  const byFile = cacheEntry(p, source.url);
  let subset = byFile?.get();
  if (subset?.text !== source.text || !reuse(p, subset)) subset = yield* read(p, source, byFile !== null);
  if (subset !== undefined) for (const each of [byRequest, byFile]) each?.set(subset);
}

function cacheEntry(p: DtdParser, identity: unknown): CacheEntry | null {
  const { cache, resolver, options } = p.settings;
  if (cache === undefined || resolver === undefined || !p.dtd.declarations.isComplete) return null;
  const store = storeOf(cache);
  // The key is computed at each use, as `SubsetStore.separate` may be called for the resolver while it reads.
  const key = (): string => store.key(resolver, [identity, options, p.minorVersion]);
  return {
    get: (): CachedSubset | undefined => store.get(key()),
    set: (subset: CachedSubset): void => {
      store.set(key(), subset);
    },
  };
}

/**
 * Reads the subset. Returns it for the cache if that is wanted, and if any other document would have read it the same
 * way.
 */
function* read(p: DtdParser, source: Source, forCache: boolean): ParseTask<CachedSubset | undefined> {
  const { dtd, budget } = p;
  const internal = dtd.declarations.entries.slice();
  const lookups = { general: new Set<string>(), parameter: new Set<string>() };
  const before = budget.snapshot();

  // What the subset costs must not depend on the files that the document has read, nor the reverse.
  const { seen } = budget;
  budget.seen = null;
  dtd.lookups = forCache ? lookups : null;
  budget.addFile(source.text);
  p.enter(new EntityText(source.text, source, 0), null, p.pos, ReferenceContext.BetweenDeclarations);
  yield* extSubset(p, p.minorVersion);
  p.leave();
  dtd.lookups = null;
  budget.seen = seen;

  const entries = dtd.declarations.entries.slice(internal.length);
  if (p.recovery?.hasFaults === true) return undefined;
  // The wording of a fault may depend on the internal subset, through its "did you mean".
  if (!forCache || overrides(internal, lookups) || entries.some((entry) => "finding" in entry)) return undefined;
  const alone = internal.length === 0 ? dtd.declarations : new Declarations().addAll(entries);
  return { dtd: alone, text: source.text, lookups, cost: budget.addedSince(before) };
}

function reuse(p: DtdParser, subset: CachedSubset | undefined): boolean {
  const { dtd, budget } = p;
  const internal = dtd.declarations.entries;
  if (subset === undefined || overrides(internal, subset.lookups) || !budget.tryAdd(subset.cost)) return false;
  const declarations = subset.dtd;
  if (internal.length === 0) dtd.declarations = declarations;
  else dtd.declarations.addAll(declarations.entries);
  // Each part of a book with an internal subset has maps of its own.
  if (p.settings.options.xinclude && dtd.declarations !== declarations)
    p.keep(declarations.entries.length * Size.String);
  return true;
}

function overrides(internal: readonly DtdEntry[], lookups: Lookups): boolean {
  return internal.some(
    (entry) => (entry.kind === "general" || entry.kind === "parameter") && lookups[entry.kind].has(entry.name),
  );
}
