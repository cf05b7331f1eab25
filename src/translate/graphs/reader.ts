/** Reads the search graph from the arcs that a search has left. */
import { ownTokens } from "../../features/offers.ts";
import { cached } from "../../maps.ts";
import { sourceOf, targetOf } from "../../model/grammar/grammar.ts";
import { childOf, END_MARKER, MARKERS } from "../../model/grammar/symbols.ts";
import { Fragment, FRAGMENT_SIZE } from "../../model/lm/fragments.ts";
import { lmWord, LOG10_UNIT, SENTENCE_END, SENTENCE_START } from "../../model/lm/table.ts";
import { RankedRule } from "../../model/model.ts";
import type { Chart } from "../../search/chart.ts";
import { Arc, NONE, Outcome } from "../../search/layout.ts";
import { escapeToken, isReservedToken } from "../../text/escape.ts";
import { wordOf } from "../../text/vocabulary.ts";
import type { RuleNames } from "../output/derivation_tree.ts";
import type { FeatureCounter } from "../output/feature_values.ts";
import type { GraphEdge, GraphSymbol, SearchGraph } from "./graph.ts";

/** What a hypothesis or a literal tells the edges above it. */
interface Item {
  /** A fragment's state for each language model. */
  fragments: ArrayLike<number>;
  /** A state for each constraint model. */
  constraints: number[];
  /** Of its best derivation, in search units. */
  score: number;
}

const asWord = (token: string): string => isReservedToken(token) ? escapeToken(token) : token;

/** Reads a chart's `keptOutcome`. A literal is no node, but words of the edges that have it. */
export class GraphReader {
  readonly #nodes: SearchGraph = [];
  /** By best arc. */
  readonly #hypotheses = new Map<number, Item & { node: number }>();
  readonly #outcome: Int32Array;
  readonly #fragments: Fragment[];

  constructor(
    readonly names: RuleNames,
    readonly counter: FeatureCounter,
    readonly chart: Chart,
    readonly tokens: string[],
  ) {
    this.#outcome = chart.keptOutcome!;
    this.#fragments = names.model.languageModels.map(({ table }) => new Fragment(table));
  }

  read(): SearchGraph {
    const outcome = this.#outcome, first = outcome[Outcome.GoalArcs];
    this.#addNode([...outcome.subarray(first, first + outcome[Outcome.GoalArcCount])]);
    return this.#nodes;
  }

  /** One node for the hypotheses with these best arcs. */
  #addNode(bestArcs: number[]): Item & { node: number } {
    const outcome = this.#outcome, { forest } = this.chart;
    const arcs = bestArcs.flatMap((best) => {
      const others: number[] = [];
      for (let arc = outcome[best + Arc.Next]; arc !== NONE; arc = outcome[arc + Arc.Next]) {
        others.push(arc);
      }
      return [best, ...others.sort((a, b) => this.#compare(a, b))];
    });
    const steps = arcs.map((arc) => this.#readArc(arc)).sort((a, b) => b.score - a.score);
    const head = forest.headOf(outcome[bestArcs[0] + Arc.Edge]);
    this.#nodes.push({
      label: this.names.label(forest.labelOf(head)),
      start: forest.startOf(head),
      end: forest.endOf(head),
      edges: steps.map(({ edge }) => edge),
    });
    return { ...steps[0], node: this.#nodes.length - 1 };
  }

  /** Each device leaves the arcs in an order of its own. */
  #compare(a: number, b: number): number {
    const outcome = this.#outcome;
    for (let at = Arc.Edge; at < Arc.Children + outcome[a + Arc.Rank]; at++) {
      if (outcome[a + at] !== outcome[b + at]) return outcome[a + at] - outcome[b + at];
    }
    return 0;
  }

  #readArc(arc: number): Item & { edge: GraphEdge } {
    const outcome = this.#outcome, { forest, constraints } = this.chart, { model } = this.names;
    const { grammar, ranking } = model, edge = outcome[arc + Arc.Edge], tails: number[] = [];
    const rule = ranking.rules[outcome[arc + Arc.Rule] * RankedRule.Size + RankedRule.Rule];
    const values = this.counter.countStep(edge, rule, forest, this.tokens);
    let own = outcome[arc + Arc.Score] + forest.ownScoreOf(edge);
    const children = Array.from({ length: outcome[arc + Arc.Rank] }, (_, i) => {
      const best = outcome[arc + Arc.Children + i];
      if (best === NONE) {
        const literal = this.#readLiteral(forest.tailOf(edge, i), values);
        own += literal.score;
        return { ...literal, score: 0 };
      }
      const hypothesis = cached(this.#hypotheses, best, () => this.#addNode([best]));
      const symbols = [tails.push(hypothesis.node) - 1];
      return { ...hypothesis, source: symbols, target: symbols };
    });
    const symbols = targetOf(grammar, rule);
    const fragments = this.#addLanguageModels(values, (fragment, lm) => {
      for (const symbol of symbols) {
        const state = symbol < 0 && children[childOf(symbol)].fragments, at = lm * FRAGMENT_SIZE;
        if (state) fragment.appendFragment(state[at], state[at + 1]);
        else fragment.appendWord(model.languageModels[lm].words[symbol]);
      }
    });
    const inOrder = children.values();
    const source = sourceOf(grammar, forest.groupOf(edge)).flatMap((symbol): GraphSymbol[] =>
      symbol < 0 ? inOrder.next().value!.source : [wordOf(grammar.sourceWords, symbol)]
    );
    const target = symbols.flatMap((symbol): GraphSymbol[] =>
      symbol < 0 ? children[childOf(symbol)].target : [wordOf(grammar.targetWords, symbol)]
    );
    const below = children.map(({ constraints }) => constraints);
    return {
      edge: { tails, source, target, values, score: own / ranking.unit },
      fragments,
      constraints: constraints?.addStep(edge, rule, below, values) ?? [],
      score: children.reduce((sum, { score }) => sum + score, own),
    };
  }

  #readLiteral(node: number, values: number[]): Item & Pick<GraphEdge, "source" | "target"> {
    const { forest, constraints } = this.chart, { languageModels } = this.names.model;
    const literal = forest.literals.get(node)!, { words, offer, score } = literal;
    // Only the pieces of a sentence without a parse have one.
    const marker = offer || words.length > 0
      ? undefined
      : Math.min(forest.startOf(node), END_MARKER);
    const tokens = forest.lattice?.tokens ?? this.tokens;
    const fragments = this.#addLanguageModels(values, (fragment, lm) => {
      if (marker !== undefined) fragment.appendWord([SENTENCE_START, SENTENCE_END][marker]);
      words.forEach((word, i) =>
        fragment.appendWord(lmWord(languageModels[lm].table, offer?.scoredAs?.[i] ?? word))
      );
    });
    const markers = marker === undefined ? [] : [MARKERS[marker]];
    return {
      source: offer ? ownTokens(offer).map((at) => asWord(tokens[at])) : markers,
      target: [...markers, ...words.map(asWord)],
      fragments,
      constraints: constraints?.statesOf(literal) ?? [],
      score,
    };
  }

  /** Adds what each makes of the fragment that `build` appends to, and gives their states. */
  #addLanguageModels(values: number[], build: (fragment: Fragment, lm: number) => void): number[] {
    return this.#fragments.flatMap((fragment, lm) => {
      const { feature, scale } = this.names.model.languageModels[lm];
      fragment.reset();
      build(fragment, lm);
      values[feature] += scale * fragment.score / LOG10_UNIT;
      return [fragment.left, fragment.right];
    });
  }
}
