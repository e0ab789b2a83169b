// What the fast path asks of JavaScript. Offsets are those of the window.

/** The document's number for a name, or -1 if this is no name or the productions must read it. */
export declare function nameId(start: i32, end: i32): i32;

/** The cost of the attribute defaults of an element with this name. */
export declare function defaultsCost(id: i32): i32;

/** Adds more of the text to the window, if there is more and it has room. */
export declare function extendWindow(): bool;

/** The cost of the reference in this range, or -1 if its entity holds more than characters. */
export declare function entityCost(start: i32, end: i32): i32;
