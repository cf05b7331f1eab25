/** Describes a derivation for people and programs: its tree of rules and its word alignment. */
import { alignmentOf, COPY_TABLE, sourceOf, tableOf, targetOf } from "../grammar/grammar.ts";
import { blockOf, childOf, END_MARKER, TARGET_GAP } from "../grammar/symbols.ts";
import { NONE } from "../parse/forest.ts";
import type { Chart } from "../search/chart.ts";
import type { Derivation } from "../search/derivation.ts";
import { wordOf } from "../text/vocabulary.ts";
import type { Alternative, DerivationNode, Span } from "./translation.ts";

/** A word of the output, with the source tokens that it is aligned to. */
interface PlacedWord {
  sources: number[];
  position: number;
}

/** `offsets` are the source and target positions at which this part of the line starts. */
export function describeDerivation(
  chart: Chart,
  derivation: Derivation,
  tokens: string[],
  offsets: [number, number],
): Required<Pick<Alternative, "derivation" | "alignment">> {
  const describer = new Describer(chart, tokens, offsets[0]);
  const root = describer.describe(derivation), words = describer.blocks.get(root)!.flat();
  words.forEach((word, i) => word.position = offsets[1] + i);
  for (const [node, blocks] of describer.blocks) {
    node.target = blocks.filter((block) => block.length > 0)
      .map((block): Span => [block[0].position, block.at(-1)!.position + 1]);
  }
  const alignment = words
    .flatMap(({ sources, position }) => sources.map((s): [number, number] => [s, position]))
    .sort((a, b) => a[0] - b[0] || a[1] - b[1]);
  return { derivation: root, alignment };
}

class Describer {
  /** The words of each node's target blocks, whose positions are known only at the end. */
  readonly blocks = new Map<DerivationNode, PlacedWord[][]>();

  constructor(readonly chart: Chart, readonly tokens: string[], readonly offset: number) {}

  describe(derivation: Derivation): DerivationNode {
    const { forest, model } = this.chart, { node, rule, children, score } = derivation;
    const [start, end] = [forest.startOf(node), forest.endOf(node)]
      .map((position) => this.offset + Math.min(Math.max(position - 1, 0), this.tokens.length));
    const described: DerivationNode = {
      label: wordOf(model.grammar.labels, forest.labelOf(node)),
      source: start < end ? [[start, end]] : [],
      target: [],
      rule: { source: [], target: [] },
      score: children.reduce((own, child) => own - child.score, score) / model.ranking.unit,
      children: children.map((child) => this.describe(child)),
    };
    if (rule !== NONE && tableOf(model.grammar, rule) === COPY_TABLE) {
      // A copy rule only labels its literal, so the two are shown as one.
      const [literal] = described.children;
      return Object.assign(literal, { label: described.label, score: score / model.ranking.unit });
    }
    if (rule !== NONE) this.blocks.set(described, this.#applyRule(derivation, described));
    else {
      const { words } = forest.literals.get(node)!;
      const sources = Array.from({ length: end - start }, (_, i) => start + i);
      described.rule = { source: sources.map((s) => this.tokens[s - this.offset]), target: words };
      this.blocks.set(described, [words.map(() => ({ sources, position: 0 }))]);
    }
    return described;
  }

  /** Spells the node's rule and returns its target blocks. */
  #applyRule(
    { node, edge, rule, children }: Derivation,
    described: DerivationNode,
  ): PlacedWord[][] {
    const { forest, model: { grammar } } = this.chart;
    const childName = (child: number): string =>
      `[${described.children[child].label},${child + 1}]`;
    const tokenAt = new Map<number, number>();
    let position = forest.startOf(node), child = 0;
    sourceOf(grammar, forest.groupOf(edge)).forEach((symbol, i) => {
      if (symbol < 0) {
        described.rule.source.push(childName(child));
        position = forest.endOf(children[child++].node);
        return;
      }
      described.rule.source.push(wordOf(grammar.sourceWords, symbol));
      if (symbol > END_MARKER) tokenAt.set(i, this.offset + position - 1);
      position++;
    });

    const links = alignmentOf(grammar, rule), blocks: PlacedWord[][] = [[]];
    targetOf(grammar, rule).forEach((symbol, j) => {
      const block = blocks.at(-1)!;
      if (symbol === TARGET_GAP) {
        described.rule.target.push("<gap>");
        blocks.push([]);
      } else if (symbol < 0) {
        described.rule.target.push(childName(childOf(symbol)));
        block.push(...this.blocks.get(described.children[childOf(symbol)])![blockOf(symbol)] ?? []);
      } else {
        described.rule.target.push(wordOf(grammar.targetWords, symbol));
        const sources = links.flatMap(([i, to]) => to === j ? tokenAt.get(i) ?? [] : []);
        if (symbol > END_MARKER) block.push({ sources, position: 0 });
      }
    });
    return blocks;
  }
}
