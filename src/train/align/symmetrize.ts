/** More than the words of any sentence, so that the grid has an empty margin. */
const ROW = 1024;

const cell = (i: number, j: number): number => (i + 1) * ROW + j + 1;
const sourceAt = (cell: number): number => (cell / ROW | 0) - 1;
const targetAt = (cell: number): number => cell % ROW - 1;

// Each call leaves the flags clear for the next.
const linked = new Uint8Array(ROW * ROW), cells = new Int32Array(2 * ROW);
const sourceAligned = new Uint8Array(ROW), targetAligned = new Uint8Array(ROW);

/**
 * Merges the two directions (Koehn, Och and Marcu 2003): takes the links of both, grows them into
 * neighbouring links of either that reach an unaligned word, then adds those that join two.
 *
 * @param sourceOf each target word's source position, or -1
 * @param targetOf each source word's target position, or -1
 * @returns the links in order, as `0-0 1-2`
 */
export function growDiagFinalAnd(sourceOf: Int16Array, targetOf: Int16Array): string {
  let count = 0;
  const add = (i: number, j: number): void => {
    linked[cell(i, j)] = sourceAligned[i] = targetAligned[j] = 1;
  };
  for (let j = 0; j < sourceOf.length; j++) {
    if (sourceOf[j] < 0) continue;
    cells[count++] = cell(sourceOf[j], j);
    if (targetOf[sourceOf[j]] === j) add(sourceOf[j], j);
  }
  for (let i = 0; i < targetOf.length; i++) {
    if (targetOf[i] >= 0 && sourceOf[targetOf[i]] !== i) cells[count++] = cell(i, targetOf[i]);
  }
  const either = cells.slice(0, count).sort();
  for (let hasGrown = true; hasGrown;) {
    hasGrown = false;
    for (let k = 0; k < count; k++) {
      const at = either[k], i = sourceAt(at), j = targetAt(at);
      if ((sourceAligned[i] && targetAligned[j]) || !hasNeighbour(at)) continue;
      add(i, j);
      hasGrown = true;
    }
  }
  for (let k = 0; k < count; k++) {
    const i = sourceAt(cells[k]), j = targetAt(cells[k]);
    if (!sourceAligned[i] && !targetAligned[j]) add(i, j);
  }

  let text = "";
  for (let k = 0; k < count; k++) {
    const at = either[k], i = sourceAt(at), j = targetAt(at);
    if (linked[at]) text += `${text && " "}${i}-${j}`;
    linked[at] = sourceAligned[i] = targetAligned[j] = 0;
  }
  return text;
}

function hasNeighbour(at: number): boolean {
  const three = (middle: number): number =>
    linked[middle - 1] | linked[middle] | linked[middle + 1];
  return (three(at - ROW) | three(at) | three(at + ROW)) !== 0;
}
