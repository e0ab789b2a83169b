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

/** A list of the prefixes that have been declared, from the last one back. */
interface Declared {
  readonly prefix: string;
  readonly earlier: Declared | null;
}

/** The namespace declarations that are in scope at some place. The prefix "" stands for the default namespace. */
export class Bindings {
  /** Those that apply outside any element. */
  static readonly INITIAL: Bindings = new Bindings(null, null).with("xml", XML_NAMESPACE).with("", "");

  private constructor(
    private readonly entries: Entry | null,
    private readonly latest: Declared | null,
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
    return new Bindings(insert(this.entries, prefix, hashOf(prefix), namespace), { prefix, earlier: this.latest });
  }

  /** The nearest prefix for a namespace, other than "". */
  prefixOf(namespace: string): string | undefined {
    if (namespace === XML_NAMESPACE) return "xml";
    let left = MAX_SEARCHED;
    for (let each = this.latest; each !== null && left-- > 0; each = each.earlier)
      if (each.prefix !== "" && this.lookup(each.prefix) === namespace) return each.prefix;
    return undefined;
  }
}

function insert(entry: Entry | null, prefix: string, hash: number, namespace: string): Entry {
  if (entry === null || entry.prefix === prefix)
    return { prefix, hash, namespace, left: entry?.left ?? null, right: entry?.right ?? null };
  const left = hash < entry.hash ? insert(entry.left, prefix, hash, namespace) : entry.left;
  const right = hash < entry.hash ? entry.right : insert(entry.right, prefix, hash, namespace);
  return { prefix: entry.prefix, hash: entry.hash, namespace: entry.namespace, left, right };
}

function hashOf(prefix: string): number {
  let hash = SEED;
  for (let i = 0; i < prefix.length; i++) {
    hash = Math.imul(hash ^ prefix.charCodeAt(i), 0x9e3779b1);
    hash ^= hash >>> 15;
  }
  // A number this small takes no memory of its own.
  return hash >> 2;
}
