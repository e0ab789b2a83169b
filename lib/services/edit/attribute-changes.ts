// The changes to one element's attributes form a linked list: a `Map` for each element takes four times the memory.

const MAX_UNINDEXED_CHANGES = 8;

export interface AttributeChange {
  readonly name: string;
  /** Null removes the attribute. */
  readonly value: string | null;
  readonly previous: AttributeChange | null;
  /** All values by name, once the list is too long to search. */
  readonly index: Map<string, string | null> | null;
}

export function withChange(previous: AttributeChange | null, name: string, value: string | null): AttributeChange {
  const index = previous?.index ?? (lengthOf(previous) < MAX_UNINDEXED_CHANGES ? null : newValues(previous));
  index?.set(name, value);
  return { name, value, previous, index };
}

/** Returns null if the attribute is removed, and undefined if it is not changed. */
export function newValueOf(last: AttributeChange | null, name: string): string | null | undefined {
  if (last !== null && last.index !== null) return last.index.get(name);
  for (let each = last; each !== null; each = each.previous) if (each.name === name) return each.value;
  return undefined;
}

/** Returns the new values by name, in the order of the calls. */
export function newValues(last: AttributeChange | null): Map<string, string | null> {
  const changes: AttributeChange[] = [];
  for (let each = last; each !== null; each = each.previous) changes.push(each);
  const values = new Map<string, string | null>();
  for (const { name, value } of changes.reverse()) values.set(name, value);
  return values;
}

function lengthOf(last: AttributeChange | null): number {
  return last === null ? 0 : 1 + lengthOf(last.previous);
}
