import { type Literal, LiteralScorer } from "../../features/literals.ts";
import { hasOneBlock, isPairLabel } from "../../model/grammar/grammar.ts";
import { LITERAL_LABEL, PIECE_LABEL } from "../../model/grammar/symbols.ts";
import type { Model } from "../../model/model.ts";
import { NONE } from "../layout.ts";
import type { Forest } from "./forest.ts";
import { joinGroup } from "./groups.ts";
import type { Sentence } from "./sentence.ts";

interface Cover {
  pieces: number;
  score: number;
  last: number;
}

/** The fewest nodes that cover the sentence from left to right, and of those the best. */
function chooseCover(model: Model, sentence: Sentence, forest: Forest): number[] {
  const { length } = sentence.words, literals = new LiteralScorer(model);
  const endingAt: number[][] = Array.from({ length: length + 1 }, () => []);
  for (let node = 0; node < forest.nodeCount; node++) {
    const label = forest.labelOf(node);
    const isContinuous = forest.gapStartOf(node) === NONE && hasOneBlock(model.grammar, label);
    if (
      isContinuous && label !== LITERAL_LABEL && label !== PIECE_LABEL &&
      !isPairLabel(model.grammar, label)
    ) endingAt[forest.endOf(node)].push(node);
  }
  const { tokens, lattice } = sentence;
  const arcsInto = lattice && Map.groupBy(lattice.transitions, ({ end }) => end);
  const copyOf = (at: number): Literal =>
    at in tokens
      ? literals.words(tokens, { start: at, end: at + 1, words: [tokens[at]] })
      : literals.marker(at < 0);
  const covers: Cover[] = [{ pieces: 0, score: 0, last: NONE }];
  for (let end = 1; end <= length; end++) {
    if (endingAt[end].length === 0) {
      endingAt[end] = arcsInto?.get(end)?.map((arc) =>
        forest.addLiteral(copyOf(arc.token), arc.start, end, [arc])
      ) ?? [forest.addLiteral(copyOf(end - 2), end - 1, end)];
    }
    covers[end] = endingAt[end]
      .map((last): Cover => {
        const { pieces, score } = covers[forest.startOf(last)];
        return { pieces: pieces + 1, score: score + forest.insideOf(last), last };
      })
      .reduce((best, next) =>
        (next.pieces - best.pieces || best.score - next.score) < 0 ? next : best
      );
  }
  const cover: number[] = [];
  for (let end = length; end > 0; end = forest.startOf(cover[0])) cover.unshift(covers[end].last);
  return cover;
}

/** Gives a forest without a goal one that strings its best pieces together. */
export function joinPieces(model: Model, sentence: Sentence, forest: Forest): void {
  const group = joinGroup(model);
  const goal = chooseCover(model, sentence, forest).reduce((left, right) => {
    const head = forest.addNode(PIECE_LABEL, 0, forest.endOf(right));
    forest.addEdge(head, group, [left, right], 2, forest.insideOf(left) + forest.insideOf(right));
    return head;
  });
  forest.goals = [goal];
  forest.isPieced = true;
}
