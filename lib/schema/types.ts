/** A W3C XML Schema, as `parseSchema` returns it. It is immutable, and serves any number of documents. */
export interface XmlSchema {
  /** The target namespace of each of its files, once. No namespace is null. */
  readonly namespaces: readonly (string | null)[];
  /** The URLs of the files that it was read from. */
  readonly urls: readonly string[];
}
