// The layout of a tree in memory. A document is one Int32Array with a row of five integers for each node, in document
// order. Row 0 is the document node, and an element's attributes come right after the element. Attributes that the DTD
// supplies have no rows.
//
// So parsing allocates no object and no string for a node. Node objects, values, namespaces and line numbers are
// computed on first use, and only a value that is not a range of the source is stored.

export const enum Column {
  /** Bits 0 to 3 are the node's `Kind`, bits 4 to 7 its flags, and the rest the ID of its name. */
  Info,
  Parent,
  /**
   * For a leaf or an attribute, the position at which its value starts (but see `Flag.Stored`). For an element or the
   * document, the first row after its descendants, which is set when the end tag is read.
   */
  Link,
  /** A position in `Sources`: an offset that runs through the document and on through each external entity. */
  Start,
  End,
  /** The number of columns. */
  Count,
}

/** The values are the DOM's `nodeType` numbers. */
export const enum Kind {
  Element = 1,
  Attribute = 2,
  Text = 3,
  Cdata = 4,
  EntityReference = 5,
  Instruction = 7,
  Comment = 8,
  Document = 9,
  Doctype = 10,
}

export const enum Flag {
  None = 0,
  /** The value is not a range of the source. `Column.Link` is then an index into the table's stored values. */
  Stored = 16,
  /** The range may contain references or white space that must be replaced when the value is read. */
  Raw = 32,
  /** The text is only white space (the production S), so it is allowed in element content. */
  Blank = 64,
  /** The node starts in an internal entity, so its location is that of the entity reference. */
  FromEntity = 128,
}

/** Elements have no value, so their flags reuse the bits of `Flag.Raw` and `Flag.Blank`. */
export const enum ElementFlag {
  /** The content has an entity reference, which may have expanded to no node at all. */
  HasReference = 32,
  /** The element is written as `<name/>`. */
  EmptyTag = 64,
}

/** Reuses the bit of `Flag.Blank`, which applies only to text. */
export const enum AttributeFlag {
  /**
   * XInclude added the attribute, so that an included element keeps its namespaces, base URI, language and defaults.
   */
  Added = 64,
}

/** Decodes `Column.Info`. */
export const enum Info {
  KindMask = 15,
  NameShift = 8,
}

export const enum Row {
  None = -1,
  Document = 0,
}
