import type { Link } from "./links.ts";

const NEIGHBOURS = [[-1, 0], [0, -1], [1, 0], [0, 1], [-1, -1], [-1, 1], [1, -1], [1, 1]];

/**
 * Merges the two directions (Koehn, Och and Marcu 2003): takes the links of both, grows them into
 * neighbouring links of either that reach an unaligned word, then adds those that join two.
 *
 * @param sourceOf each target word's source position, or -1
 * @param targetOf each source word's target position, or -1
 */
export function growDiagFinalAnd(sourceOf: Int32Array, targetOf: Int32Array): Link[] {
  const links: Link[] = [];
  const linked = new Set<number>();
  const sourceAligned = new Uint8Array(targetOf.length);
  const targetAligned = new Uint8Array(sourceOf.length);
  // The spare column keeps a neighbour beyond the edge from meeting the next row.
  const cell = (i: number, j: number) => i * (sourceOf.length + 1) + j;
  const add = ([i, j]: Link) => {
    links.push([i, j]);
    linked.add(cell(i, j));
    sourceAligned[i] = targetAligned[j] = 1;
  };
  const forward = Array.from(sourceOf, (i, j): Link => [i, j]).filter(([i]) => i >= 0);
  const backward = Array.from(targetOf, (j, i): Link => [i, j]).filter(([, j]) => j >= 0);
  forward.filter(([i, j]) => targetOf[i] === j).forEach(add);

  const either = [...forward, ...backward].sort((a, b) => a[0] - b[0] || a[1] - b[1]);
  for (let before = -1; before < links.length;) {
    before = links.length;
    for (const [i, j] of either) {
      if (sourceAligned[i] && targetAligned[j]) continue;
      if (NEIGHBOURS.some(([di, dj]) => linked.has(cell(i + di, j + dj)))) add([i, j]);
    }
  }
  for (const [i, j] of [...forward, ...backward]) {
    if (!sourceAligned[i] && !targetAligned[j]) add([i, j]);
  }
  return links;
}
