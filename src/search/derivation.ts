/** One way to translate a node, read out of a chart. It is valid until the chart is used again. */
import { Rule } from "../grammar/grammar.ts";
import { blockOf, childOf, END_MARKER, TARGET_GAP } from "../grammar/symbols.ts";
import { RankedRule } from "../model/model.ts";
import { NONE } from "../parse/forest.ts";
import { vocabularySize, wordOf } from "../text/vocabulary.ts";
import type { Grammar } from "../grammar/grammar.ts";
import { Arc, type Chart } from "./chart.ts";

export interface Derivation {
  node: number;
  /** Both are NONE for a literal. */
  edge: number;
  rule: number;
  children: Derivation[];
  /** In search units. */
  score: number;
  /** The words of each target block, without sentence markers, with a space before each word. */
  blocks: string[];
}

/** Builds derivations, and remembers the target words that it has spelled. */
export class DerivationBuilder {
  readonly #spelled: (string | undefined)[];

  constructor(readonly grammar: Grammar) {
    this.#spelled = new Array(vocabularySize(grammar.targetWords));
  }

  best(chart: Chart, node: number, hypothesis: number): Derivation {
    const arc = chart.bestArcs[hypothesis];
    if (arc === NONE) {
      const { words, score } = chart.forest.literals.get(node)!;
      const blocks = [words.map((word) => ` ${word}`).join("")];
      return { node, edge: NONE, rule: NONE, children: [], score, blocks };
    }
    const edge = chart.arcs[arc + Arc.Edge], children: Derivation[] = [];
    for (let i = 0; i < chart.forest.rankOf(edge); i++) {
      children.push(
        this.best(chart, chart.forest.tailOf(edge, i), chart.arcs[arc + Arc.Children + i]),
      );
    }
    return this.fromArc(chart, arc, children);
  }

  fromArc({ arcs, forest, model }: Chart, arc: number, children: Derivation[]): Derivation {
    const edge = arcs[arc + Arc.Edge];
    const rule = model.ranking.rules[arcs[arc + Arc.Rule] * RankedRule.Size + RankedRule.Rule];
    let score = arcs[arc + Arc.Score];
    for (const child of children) score += child.score;
    const blocks = this.#spell(rule, children);
    return { node: forest.headOf(edge), edge, rule, children, score, blocks };
  }

  #spell(rule: number, children: Derivation[]): string[] {
    const { rules, targetStarts, targetSymbols, targetWords } = this.grammar;
    const target = rules[rule * Rule.Size + Rule.Target];
    let first: string | undefined, text = "";
    for (let at = targetStarts[target]; at < targetStarts[target + 1]; at++) {
      const symbol = targetSymbols[at];
      if (symbol > END_MARKER) text += this.#spelled[symbol] ??= ` ${wordOf(targetWords, symbol)}`;
      else if (symbol === TARGET_GAP) [first, text] = [text, ""];
      else if (symbol < 0) text += children[childOf(symbol)].blocks[blockOf(symbol)] ?? "";
    }
    return first === undefined ? [text] : [first, text];
  }
}

/** The translation that a goal's derivation spells. */
export function textOf({ blocks }: Derivation): string {
  return blocks.join("").slice(1);
}
