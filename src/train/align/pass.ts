import { type NumberedText, sentenceAt, sentenceCount } from "../numbered_text.ts";
import { PairIndex } from "../pair_index.ts";
import { formatLinks } from "./links.ts";
import { type AlignmentModel, NULL_WORD } from "./model.ts";
import { type Expectations, type Grid, Posteriors } from "./posteriors.ts";
import { growDiagFinalAnd } from "./symmetrize.ts";

/** One worker's share of a pass over the corpus: the sentences from `from` up to `to`. */
export interface Pass {
  model: AlignmentModel;
  from: number;
  to: number;
  /** Where to add the expected counts of both directions. Without it, the pass aligns. */
  counts?: [Float64Array, Float64Array];
}

export interface PassResult {
  /** The expected distances from the diagonal, forward and backward. */
  distances: [number, number];
  alignments: string[];
}

function longestSentence(text: NumberedText): number {
  let longest = 0;
  for (let at = 0; at < sentenceCount(text); at++) {
    longest = Math.max(longest, text.starts[at + 1] - text.starts[at]);
  }
  return longest;
}

/** Looks up all word pairs of a sentence pair, and returns the forward and the backward view. */
function fillGrids(
  cells: Int32Array,
  pairs: PairIndex,
  source: Int32Array,
  target: Int32Array,
): [Grid, Grid] {
  const row = target.length + 1;
  for (let i = 0; i <= source.length; i++) {
    const word = i === 0 ? NULL_WORD : source[i - 1];
    cells[i * row] = pairs.find(word, NULL_WORD);
    for (let j = 1; j < row; j++) cells[i * row + j] = pairs.find(word, target[j - 1]);
  }
  return [
    { cells, pickLength: target.length, pickStep: 1, givenLength: source.length, givenStep: row },
    { cells, pickLength: source.length, pickStep: row, givenLength: target.length, givenStep: 1 },
  ];
}

export function runPass({ model, from, to, counts }: Pass): PassResult {
  const pairs = new PairIndex(model.pairs);
  const longest = Math.max(longestSentence(model.source), longestSentence(model.target));
  const cells = new Int32Array((longest + 1) ** 2);
  const forward = new Posteriors(model.forward, longest);
  const backward = new Posteriors(model.backward, longest);
  const expected = counts?.map((counts): Expectations => ({ counts, distance: 0 }));
  const alignments: string[] = [];
  for (let sentence = from; sentence < to; sentence++) {
    const source = sentenceAt(model.source, sentence);
    const grids = fillGrids(cells, pairs, source, sentenceAt(model.target, sentence));
    if (expected) {
      forward.expect(grids[0], expected[0]);
      backward.expect(grids[1], expected[1]);
    } else {
      const links = growDiagFinalAnd(forward.best(grids[0]), backward.best(grids[1]));
      alignments.push(formatLinks(links));
    }
  }
  return { distances: [expected?.[0].distance ?? 0, expected?.[1].distance ?? 0], alignments };
}
