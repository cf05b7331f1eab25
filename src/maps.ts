interface Cache<K, V> {
  get(key: K): V | undefined;
  set(key: K, value: V): unknown;
}

export function cached<K, V>(map: Cache<K, V>, key: K, make: () => V): V {
  let value = map.get(key);
  if (value === undefined) map.set(key, value = make());
  return value;
}

export function count<Key>(counts: Map<Key, number>, key: Key, amount: number = 1): void {
  counts.set(key, (counts.get(key) ?? 0) + amount);
}

/** The most frequent first. */
export function ranked<Key>(counts: Map<Key, number>): [Key, number][] {
  return [...counts].sort((a, b) => b[1] - a[1]);
}
