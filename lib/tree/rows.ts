// A document is one Int32Array with a row for each node, in document order. Row 0 is the document, and the rows
// of an element's attributes follow the element's own. Defaulted attributes have no rows.

export const enum Column {
  /** The node's `Kind`, its `Flag`s, and above those the number of its name. */
  Info,
  Parent,
  /** For a leaf, where its value starts, or see `Flag.Stored`. For a parent that has ended, the first row after it. */
  Link,
  /** Positions count through the document and then through each external entity. */
  Start,
  End,
  Count,
}

/** The DOM's numbers. */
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
  /** The value is not a range of a source, and `Column.Link` is its index among the stored strings. */
  Stored = 16,
  /** The range may hold references, carriage returns or other text that changes when the value is read. */
  Raw = 32,
  /** On text: it matches S, so it may stand in element content. */
  Blank = 64,
  /** The node starts in an internal entity, and so has the place of the reference that led there. */
  FromEntity = 128,
}

/** Elements have no value, so these take the bits of `Flag.Raw` and `Flag.Blank`. */
export const enum ElementFlag {
  /** Its content has an entity reference that may have left no trace in the tree. */
  HasReference = 32,
  /** It is written as an empty-element tag. */
  EmptyTag = 64,
}

/** An attribute is never blank, so this takes the bit of `Flag.Blank`. */
export const enum AttributeFlag {
  /** It is not written: XInclude has added it, so that an element means what it did where it came from. */
  Added = 64,
}

export const enum Info {
  KindMask = 15,
  NameShift = 8,
}

export const enum Row {
  None = -1,
  Document = 0,
}
