import type { Cost } from "../schema/dtd/cache";
import type { AttributeSet } from "../schema/dtd/declarations";
import type { Limits } from "../base/limits";
import { Unit } from "../base/characters/units";
import type { EntityRequest } from "../resolver/types";
import { isPlain } from "../resolver/platform-url";
import { baseAsUrl, hostOf } from "../resolver/url";
import { TextSet } from "../base/text/string-map";
import { Per, type Work } from "../base/text/work";

/** Expansion that every document is allowed, however short. The DITA DTD needs 5.3 million. */
const FREE_CHARACTERS = 8_000_000;
/** A node, a reference or a name in a model takes about as much time and memory as this many characters of text. */
export const MARKUP_COST = 32;
/** Tabs, line ends and runs of spaces may have to be replaced at each reading. */
const SPACE_COST = 3;

const EXTRA_COSTS = new Uint8Array(0x80);
for (const mark of "<!?&%=,|") EXTRA_COSTS[mark.charCodeAt(0)] = MARKUP_COST;
for (const space of "\t\n\r") EXTRA_COSTS[space.charCodeAt(0)] = SPACE_COST;

/** What it counts as to read `text` once more. */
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

/** The text of a default is shared, and costs only those who write it out. So this much of it counts as one character. */
const DEFAULT_TEXT_PER_CHARACTER = 16;
/** A default that declares or uses a namespace is looked at on each element, and counts as at least this much more. */
const NAMESPACE_COST = 16;

/** What it counts as to give the defaults among these attributes to one more element. */
export function defaultsCost(attributes: AttributeSet | undefined): number {
  if (attributes === undefined) return 0;
  const { defaulted, namespaced } = attributes;
  let length = 0;
  for (const { name, defaultValue } of defaulted) length += name.length + (defaultValue?.length ?? 0);
  let cost = defaulted.length + Math.floor(length / DEFAULT_TEXT_PER_CHARACTER);
  for (const { name } of namespaced) cost += Math.max(NAMESPACE_COST, name.length);
  return cost;
}

/** whatwg-url is this much slower than reading text, given that a resolver may call it again. */
const URL_COST = 48;
/** And this much more for a host, which may have to be encoded. */
const HOST_COST = 128;

/** What it counts as to work out the URL of a request, and to look it up. */
export function requestCost({ publicId, systemId, baseUrl, url }: EntityRequest, longest: number): number {
  let cost = publicId?.length ?? 0;
  // Only the caller can give a base that is too long.
  for (const text of [systemId, baseAsUrl(baseUrl?.slice(0, longest) ?? ""), url ?? ""])
    cost += isPlain(text) ? text.length : text.length * URL_COST + hostOf(text).length * HOST_COST;
  return cost;
}

/** About how many bytes of the heap each of these takes, beside its text. */
export const enum Size {
  Declaration = 400,
  /** A name that no tag had before, with what the validator keeps for it. */
  Name = 500,
  /** A name or a mark in a model or a list, or a text that is no range of the source. */
  String = 48,
  SkippedReference = 200,
}

/** Where an entity repeats one of those, this many of its bytes count as one more character. */
export const BYTES_PER_CHARACTER = 4;

const MEGABYTE = 1_000_000;

/** How many characters may be added to so many. */
export function allowanceFor(read: number, { maxExpansionRatio }: Required<Limits>): number {
  return FREE_CHARACTERS + maxExpansionRatio * read;
}

/** Counts what a parse has read, and what entities and defaults have made of it. */
export class Budget implements Cost {
  expanded: number = 0;
  requests: number = 0;
  bytes: number = 0;
  readonly maxBytes: number;
  /** The texts counted as read. The same file under another name counts as expansion. */
  seen: TextSet | null = null;
  #added: Set<Cost> | null = null;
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

  snapshot(): Cost {
    return { read: this.read, expanded: this.expanded, requests: this.requests, bytes: this.bytes };
  }

  /** Counts the work so far, but for the DTDs that came from the cache. */
  chargeTo(work: Work): void {
    work.allowFor(this.read);
    work.spend(this.read - this.#reused.read, Per.Character);
    work.spend(this.expanded - this.#reused.expanded, Per.ExpandedCharacter);
    work.spend(this.requests - this.#reused.requests, Per.Request);
  }

  /** The cost of the work since a snapshot, which `tryAdd` will not count again. */
  addedSince(earlier: Cost): Cost {
    const cost = {
      read: this.read - earlier.read,
      expanded: this.expanded - earlier.expanded,
      requests: this.requests - earlier.requests,
      bytes: this.bytes - earlier.bytes,
    };
    (this.#added ??= new Set()).add(cost);
    return cost;
  }

  /** Adds the cost of work that is not done again, if that work is sure to have stayed within the limits. */
  tryAdd(cost: Cost): boolean {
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
