import { detach } from "../base/text/strings";

/** The name of a node. Names are interned, so two are equal only if they are the same object. */
export interface Name {
  readonly text: string;
  /** The number by which rows, and the validator's caches, refer to the name. */
  readonly id: number;
  /** The number of the last tag that had an attribute of this name, and where that attribute starts. */
  lastTag: number;
  lastStart: number;
  /**
   * The name that followed this one in the last start tag that had it. Markup repeats itself, so the scanner tries it
   * first.
   */
  successor: Name | null;
  /** The next name in the same bucket. */
  readonly next: Name | undefined;
}

const BUCKETS = 128;
/**
 * Further names of a bucket go into a `Map`. So names that are chosen to collide cost a constant factor and no more.
 */
const LONGEST_CHAIN = 4;

/** Interns the names of a document. A known name is recognised in place, without making a string for it. */
export class NameTable {
  readonly byId: Name[] = [];
  readonly texts: string[] = [];
  readonly #buckets: (Name | undefined)[] = new Array<Name | undefined>(BUCKETS);
  #overflow: Map<string, Name> | null = null;

  constructor() {
    // Number 0 is the empty name, for nodes that have none.
    this.#add("", undefined);
  }

  intern(text: string, start: number = 0, end: number = text.length): Name {
    const length = end - start;
    const hash = text.charCodeAt(start) * 31 + text.charCodeAt(start + (length >> 1)) * 7 + text.charCodeAt(end - 1);
    const bucket = (hash + length * 13) % BUCKETS;
    let chain = 0;
    for (let name = this.#buckets[bucket]; name !== undefined; name = name.next, chain++)
      if (name.text.length === length && text.endsWith(name.text, end)) return name;
    if (chain === LONGEST_CHAIN) return this.#internInOverflow(text.slice(start, end));
    return (this.#buckets[bucket] = this.#add(text.slice(start, end), this.#buckets[bucket]));
  }

  #internInOverflow(text: string): Name {
    let name = (this.#overflow ??= new Map<string, Name>()).get(text);
    if (name === undefined) {
      name = this.#add(text, undefined);
      this.#overflow.set(name.text, name);
    }
    return name;
  }

  #add(slice: string, next: Name | undefined): Name {
    // A name outlives the window that it was read in.
    const text = detach(slice);
    const name = { text, id: this.byId.length, lastTag: 0, lastStart: 0, successor: null, next };
    this.byId.push(name);
    this.texts.push(text);
    return name;
  }
}
