// The fast path's memory, as both its AssemblyScript and its loader see it. It never grows: that would detach its
// buffer, after which V8 checks every access to a typed array in the whole process.

export const enum Capacity {
  /** The UTF-16 units that are handed over at a time. */
  Units = 1 << 15,
  /** The characters that the window can grow to, for one long text or value. */
  Window = 1 << 19,
  /** The bytes of UTF-8 that can be decoded at a time. */
  Bytes = 60_000,
  /** The rows after which a run ends. */
  Rows = 1 << 12,
  NameLength = 1 << 10,
  /**
   * A text entity that lengthens its text node may come only this far into the node, so that no node outgrows a string.
   */
  TextBeforeEntity = 1 << 12,
  /** The slots of the hash table of names, as a power of two. */
  SlotBits = 12,
  /** The bytes for the entries of that table. Each takes at least 32. */
  Names = 1 << 16,
}

/** Where each part starts. Each has room after it for the vectors that are read or written across its end. */
export const enum Address {
  Result = 0x0,
  Slots = 0x100,
  Names = 0x4100,
  /** Past `Capacity.Rows`, it has room for one more tag with every name in the table. */
  Rows = 0x1_4200,
  /** The text that is handed over, and afterwards where its lines start. */
  Units = 0x3_3000,
  /** A byte for each UTF-16 unit: see `narrow`. */
  Window = 0x4_4000,
  /** For each byte, a vector of it: see `splat`. */
  Splats = 0xc_5000,
  End = 0xd_0000,
}

/** The integers that a run leaves at `Address.Result`. */
export const enum Result {
  /** The offset in the window of the first character that was not accepted. */
  Stop,
  RowCount,
  /** The row of the innermost open element. */
  Parent,
  /** What is left of the allowance for entities and attribute defaults. */
  AllowanceLeft,
  Count,
}
