/** Returns the value at `key`, after storing the result of `create` there if the key is absent. */
export function getOrCreate<K, V>(
  map: { get(key: K): V | undefined; set(key: K, value: V): unknown },
  key: K,
  create: () => V,
): V {
  let value = map.get(key);
  if (value === undefined) map.set(key, (value = create()));
  return value;
}

/** Adds a value to a set, and returns whether the value was new. */
export function addNew<T>(set: Set<T>, value: T): boolean {
  return set.size < set.add(value).size;
}
