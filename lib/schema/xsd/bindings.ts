const XML_NAMESPACE = "http://www.w3.org/XML/1998/namespace";
/** A search for the prefix of a namespace looks at this many of the nearest declarations. */
const MAX_SEARCHED = 200;
/** Random, so that a document cannot choose prefixes that make the tree deep. */
const SEED = Math.floor(Math.random() * 2 ** 32);

/** A node of a search tree that is never changed, and so can share most of its nodes with the tree it was made from. */
interface Entry {
  readonly prefix: string;
  readonly hash: number;
  readonly namespace: string;
  readonly left: Entry | null;
  readonly right: Entry | null;
}

/** The namespace declarations that are in scope at some place. The prefix "" stands for the default namespace. */
export class Bindings {
  /** Those that apply outside any element. */
  static readonly INITIAL: Bindings = new Bindings(null, "", null).with("xml", XML_NAMESPACE).with("", "");

  private constructor(
    private readonly entries: Entry | null,
    /** The prefix that was bound last, and the bindings before that. */
    private readonly latest: string,
    private readonly outer: Bindings | null,
  ) {}

  /** Undefined if the prefix is not bound. */
  lookup(prefix: string): string | undefined {
    const hash = hashOf(prefix);
    let entry = this.entries;
    while (entry !== null && entry.prefix !== prefix) entry = hash < entry.hash ? entry.left : entry.right;
    return prefix !== "" && entry?.namespace === "" ? undefined : entry?.namespace;
  }

  /** Returns these same bindings if the declaration changes nothing. */
  with(prefix: string, namespace: string): Bindings {
    if (this.lookup(prefix) === namespace) return this;
    const added = { prefix, hash: hashOf(prefix), namespace, left: null, right: null };
    return new Bindings(insert(this.entries, added), prefix, this);
  }

  /** The nearest prefix for a namespace, other than "". */
  prefixOf(namespace: string, left: number = MAX_SEARCHED): string | undefined {
    if (namespace === XML_NAMESPACE) return "xml";
    if (this.latest !== "" && this.lookup(this.latest) === namespace) return this.latest;
    const prefix = left > 0 ? this.outer?.prefixOf(namespace, left - 1) : undefined;
    return prefix !== undefined && this.lookup(prefix) === namespace ? prefix : undefined;
  }
}

function insert(entry: Entry | null, added: Entry): Entry {
  if (entry === null) return added;
  if (entry.prefix === added.prefix) return { ...entry, namespace: added.namespace };
  return added.hash < entry.hash
    ? { ...entry, left: insert(entry.left, added) }
    : { ...entry, right: insert(entry.right, added) };
}

function hashOf(prefix: string): number {
  let hash = SEED;
  for (let i = 0; i < prefix.length; i++) {
    hash = Math.imul(hash ^ prefix.charCodeAt(i), 0x9e3779b1);
    hash ^= hash >>> 15;
  }
  return hash;
}
