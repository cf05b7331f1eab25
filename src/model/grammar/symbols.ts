/** How the two sides of a rule are written as integers. Words are their numbers, from 0. */

/** The first two words of both vocabularies. */
export const START_MARKER = 0, END_MARKER = 1;
export const MARKERS: readonly string[] = ["<s>", "</s>"];

/** The first two labels: target words given with the input, and a piece of a failed parse. */
export const LITERAL_LABEL = 0, PIECE_LABEL = 1;
export const RESERVED_LABELS: readonly string[] = ["<literal>", "<piece>"];

/** A label that needs a source label too. It is spelt as within Moses's `[NP][X]`. */
export function splitPairLabel(label: string): [source: string, target: string] | undefined {
  const at = label.indexOf("][", 1);
  return at < 0 ? undefined : [label.slice(0, at), label.slice(at + 2)];
}

/** A source non-terminal. */
export function labelSymbol(label: number): number {
  return ~label;
}

export function labelOf(symbol: number): number {
  return ~symbol;
}

/**
 * What a discontinuous source side holds besides: its gap; a mark before the label of a child that
 * has two source blocks; and the second block of such a child. No word of a sentence has these numbers.
 */
export const SOURCE_GAP = 2 ** 29, SPLIT_CHILD = SOURCE_GAP + 1;
export const SECOND_BLOCKS: readonly number[] = [SOURCE_GAP + 2, SOURCE_GAP + 3];

/** On the target side, the end of the rule and the gap between its two blocks. */
export const TARGET_END = -1, TARGET_GAP = -2;
export const MAX_BLOCKS = 2;

/** A target non-terminal: one block of a child. Children are numbered in source order. */
export function childSymbol(child: number, block: number = 0): number {
  return -3 - (child * MAX_BLOCKS + block);
}

export function childOf(symbol: number): number {
  return (-3 - symbol) >> 1;
}

export function blockOf(symbol: number): number {
  return (-3 - symbol) & 1;
}
