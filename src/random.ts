/** Gives numbers in [0, 1). */
export type Random = () => number;

/** The same numbers for the same seed on every machine: a Weyl sequence through a 32-bit mixer. */
export function seededRandom(seed: number): Random {
  let state = mix(seed);
  return () => mix(state = (state + 0x9e3779b9) | 0) / 2 ** 32;
}

function mix(bits: number): number {
  bits = Math.imul(bits ^ (bits >>> 16), 0x21f0aaad);
  bits = Math.imul(bits ^ (bits >>> 15), 0x735a2d97);
  return (bits ^ (bits >>> 15)) >>> 0;
}

export function shuffle<T>(items: T[], random: Random): T[] {
  for (let last = items.length - 1; last > 0; last--) {
    const other = Math.floor(random() * (last + 1));
    [items[last], items[other]] = [items[other], items[last]];
  }
  return items;
}
