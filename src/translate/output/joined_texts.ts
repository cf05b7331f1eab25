/** The translations of a line whose layout has several texts, from those of each text. */
import type { DerivationNode } from "../../model/derivation.ts";
import type { Layout } from "../../text/reading.ts";
import { joinParts } from "../input/long_lines.ts";
import type { Alternative, Translated } from "../translation.ts";

type Pair = [number, number];

/** A choice for each text so far, the last first. */
interface Choices {
  score: number;
  last?: Alternative;
  others?: Choices;
}

function bestChoices(texts: Translated[], count: number): Alternative[][] {
  let best: Choices[] = [{ score: 0 }];
  for (const { alternatives } of texts) {
    // The first stays first, even where it was chosen by its risk.
    const most = alternatives[0].score;
    // Both lists are sorted, so the pair of the ith and the jth has i × j that are as good.
    best = best.flatMap((others, i) =>
      alternatives.slice(0, count / (i + 1))
        .map((last) => ({ score: others.score + Math.min(last.score, most), last, others }))
    ).sort((a, b) => b.score - a.score).slice(0, count);
  }
  return best.map((choices) => {
    const chosen: Alternative[] = [];
    for (let at = choices; at.last; at = at.others!) chosen.push(at.last);
    return chosen.reverse();
  });
}

function moved(pairs: readonly Pair[], [first, second]: Pair): Pair[] {
  return pairs.map(([a, b]) => [a + first, b + second]);
}

function movedNode(node: DerivationNode, [source, target]: Pair): DerivationNode {
  return {
    ...node,
    source: moved(node.source, [source, source]),
    target: moved(node.target, [target, target]),
    children: node.children.map((child) => movedNode(child, [source, target])),
  };
}

function joinAlternatives(chosen: Alternative[], texts: Translated[]): Alternative {
  let words: Pair = [0, 0], units: Pair = [0, 0];
  const parts = chosen.map(({ ...part }, i) => {
    const { alignment, derivation, subwords, tokens } = part, { source } = texts[i];
    if (alignment) part.alignment = moved(alignment, words);
    if (derivation) part.derivation = movedNode(derivation, units);
    if (subwords) part.subwords = { ...subwords, alignment: moved(subwords.alignment, units) };
    [words] = moved([words], [source.length, tokens.length]);
    [units] = moved([units], [
      (subwords?.source ?? source).length,
      (subwords ?? part).tokens.length,
    ]);
    return part;
  });
  const joined = joinParts(parts, units[0]),
    subwords = parts.flatMap((part) => part.subwords ?? []);
  if (subwords.length === 0) return joined;
  joined.subwords = {
    source: subwords.flatMap(({ source }) => source),
    tokens: subwords.flatMap(({ tokens }) => tokens),
    alignment: subwords.flatMap(({ alignment }) => alignment),
  };
  return joined;
}

export function joinTexts(texts: Translated[], layout: Layout, count: number): Translated {
  return {
    source: texts.flatMap(({ source }) => source),
    alternatives: bestChoices(texts, count).map((chosen) => ({
      ...chosen.length === 1 ? chosen[0] : joinAlternatives(chosen, texts),
      text: layout.write(chosen.map(({ text }) => text)),
    })),
    warnings: [...new Set(texts.flatMap(({ warnings }) => warnings))],
  };
}
