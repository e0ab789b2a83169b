// The changes to one element's attributes are a linked list, as a `Map` for each element would take four times the memory.

const SHORT_LIST = 8;

export interface AttributeChange {
  readonly name: string;
  /** Null to remove it. */
  readonly value: string | null;
  readonly earlier: AttributeChange | null;
  /** All values so far, once the list is long. */
  readonly index: Map<string, string | null> | null;
}

export function withChange(earlier: AttributeChange | null, name: string, value: string | null): AttributeChange {
  const index = earlier?.index ?? (lengthOf(earlier) < SHORT_LIST ? null : newValues(earlier));
  index?.set(name, value);
  return { name, value, earlier, index };
}

/** Undefined if the attribute is not changed. */
export function newValueOf(last: AttributeChange | null, name: string): string | null | undefined {
  if (last !== null && last.index !== null) return last.index.get(name);
  for (let each = last; each !== null; each = each.earlier) if (each.name === name) return each.value;
  return undefined;
}

/** In the order in which they were asked for. */
export function newValues(last: AttributeChange | null): Map<string, string | null> {
  const changes: AttributeChange[] = [];
  for (let each = last; each !== null; each = each.earlier) changes.push(each);
  const values = new Map<string, string | null>();
  for (const { name, value } of changes.reverse()) values.set(name, value);
  return values;
}

function lengthOf(last: AttributeChange | null): number {
  return last === null ? 0 : 1 + lengthOf(last.earlier);
}
