import { Unit } from "../base/characters/units";
import { TextSet } from "../base/collections/string-map";
import type { Limits } from "../base/limits";
import { Per, type WorkBudget } from "../base/work-budget";
import { isPlainUrl } from "../resolver/platform-url";
import type { EntityRequest } from "../resolver/types";
import { baseAsUrl, hostOf } from "../resolver/url";
import type { ReadingCost } from "../schema/dtd/cache";
import type { AttributeSet } from "../schema/dtd/declarations";

// A small document can multiply its size through entities and attribute defaults. That work is counted here, against
// the limits. Every cost is in characters of plain text.

/** The expansion that every document is allowed, however short. The DITA DTD needs 5.3 million. */
const FREE_CHARACTERS = 8_000_000;
/** A node, a reference or a name in a model takes about as much time and memory as this many characters of text. */
export const MARKUP_COST = 32;
/** Tabs, line ends and runs of spaces may have to be replaced at each reading. */
const SPACE_COST = 3;

const EXTRA_COSTS = new Uint8Array(0x80);
for (const mark of "<!?&%=,|") EXTRA_COSTS[mark.charCodeAt(0)] = MARKUP_COST;
for (const space of "\t\n\r") EXTRA_COSTS[space.charCodeAt(0)] = SPACE_COST;

/** The cost of reading `text` once more. */
export function expansionCost(text: string): number {
  let cost = text.length;
  for (let i = 0, spaces = 0; i < text.length; i++) {
    const unit = text.charCodeAt(i);
    spaces = unit === Unit.Space ? spaces + 1 : 0;
    if (spaces === 2) cost += SPACE_COST;
    else if (unit < EXTRA_COSTS.length) cost += EXTRA_COSTS[unit];
  }
  return cost;
}

/**
 * The text of a default is shared, and costs only a program that writes it out. So this much of it costs one character.
 */
const DEFAULT_TEXT_PER_CHARACTER = 16;
/** A default that declares or uses a namespace is examined on each element, and costs at least this much more. */
const NAMESPACE_COST = 16;

/** The cost of giving the defaults among these attributes to one more element. */
export function defaultsCost(attributes: AttributeSet | undefined): number {
  if (attributes === undefined) return 0;
  const { defaulted, namespaced } = attributes;
  let length = 0;
  for (const { name, defaultValue } of defaulted) length += name.length + (defaultValue?.length ?? 0);
  let cost = defaulted.length + Math.floor(length / DEFAULT_TEXT_PER_CHARACTER);
  for (const { name } of namespaced) cost += Math.max(NAMESPACE_COST, name.length);
  return cost;
}

/** Parsing a URL with whatwg-url is this much slower than reading text, given that a resolver may parse it again. */
const URL_COST = 48;
/** The extra cost of each character of a host, which may have to be encoded. */
const HOST_COST = 128;

/** The cost of resolving the URL of a request, and of looking it up. */
export function requestCost({ publicId, systemId, baseUrl, url }: EntityRequest, longest: number): number {
  let cost = publicId?.length ?? 0;
  // Only the caller's `url` option can be longer than the limit.
  for (const text of [systemId, baseAsUrl(baseUrl?.slice(0, longest) ?? ""), url ?? ""])
    cost += isPlainUrl(text) ? text.length : text.length * URL_COST + hostOf(text).length * HOST_COST;
  return cost;
}

/** Estimates for `maxMemory`: the bytes of heap that each of these takes, besides its text. */
export const enum Size {
  Declaration = 400,
  /** A name that no tag had before, with what the validator keeps for it. */
  Name = 500,
  /** A name or a mark in a model or a list, or a text that is no range of the source. */
  String = 48,
  SkippedReference = 200,
}

/** If an entity repeats such an object, this many of its bytes cost one character of expansion. */
export const BYTES_PER_CHARACTER = 4;

const MEGABYTE = 1_000_000;

/** How many characters entities may add to a document of which `read` characters have been read. */
export function allowanceFor(read: number, { maxExpansionRatio }: Required<Limits>): number {
  return FREE_CHARACTERS + maxExpansionRatio * read;
}

/** Counts what a parse has read, and what entities and defaults have added to it. */
export class Budget implements ReadingCost {
  expanded: number = 0;
  requests: number = 0;
  bytes: number = 0;
  readonly maxBytes: number;
  /** The files that have been counted as read. The same text under another name counts as expansion. */
  seen: TextSet | null = null;
  #added: Set<ReadingCost> | null = null;
  readonly #reused = { read: 0, expanded: 0, requests: 0 };

  constructor(
    public read: number,
    readonly limits: Required<Limits>,
  ) {
    this.maxBytes = limits.maxMemory * MEGABYTE;
  }

  get allowance(): number {
    return allowanceFor(this.read, this.limits);
  }

  addFile(text: string): void {
    if ((this.seen ??= new TextSet()).add(text)) this.read += text.length;
    else this.expanded += expansionCost(text);
  }

  snapshot(): ReadingCost {
    return { read: this.read, expanded: this.expanded, requests: this.requests, bytes: this.bytes };
  }

  /** Charges the work so far to `work`, except for DTDs that came from the cache. */
  chargeTo(work: WorkBudget): void {
    work.scaleTo(this.read);
    work.spend(this.read - this.#reused.read, Per.Character);
    work.spend(this.expanded - this.#reused.expanded, Per.ExpandedCharacter);
    work.spend(this.requests - this.#reused.requests, Per.Request);
  }

  /** The cost of the work since a snapshot, which `tryAdd` will not count again. */
  addedSince(earlier: ReadingCost): ReadingCost {
    const cost = {
      read: this.read - earlier.read,
      expanded: this.expanded - earlier.expanded,
      requests: this.requests - earlier.requests,
      bytes: this.bytes - earlier.bytes,
    };
    (this.#added ??= new Set()).add(cost);
    return cost;
  }

  /** Adds the cost of a cached reading. Returns false, and adds nothing, unless it surely stays within the limits. */
  tryAdd(cost: ReadingCost): boolean {
    // The parts of a book share one reading of their DTD.
    if (this.#added?.has(cost) === true) return true;
    const { read, expanded, requests, bytes } = cost;
    const fits =
      this.expanded + expanded <= this.allowance &&
      this.requests + requests <= this.limits.maxExternalEntities &&
      this.bytes + bytes <= this.maxBytes;
    if (!fits) return false;
    this.read += read;
    this.expanded += expanded;
    this.requests += requests;
    this.bytes += bytes;
    this.#reused.read += read;
    this.#reused.expanded += expanded;
    this.#reused.requests += requests;
    (this.#added ??= new Set()).add(cost);
    return true;
  }
}
