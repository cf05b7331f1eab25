/** Describes a derivation for people and programs: its tree of rules and its word alignment. */
import { alignmentOf, COPY_TABLE, sourceOf, tableOf, targetOf } from "../grammar/grammar.ts";
import {
  blockOf,
  childOf,
  END_MARKER,
  SECOND_BLOCKS,
  SOURCE_GAP,
  SPLIT_CHILD,
  TARGET_GAP,
} from "../grammar/symbols.ts";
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

function childName({ children }: DerivationNode, child: number): string {
  return `[${children[child].label},${child + 1}]`;
}

class Describer {
  /** The words of each node's target blocks, whose positions are known only at the end. */
  readonly blocks = new Map<DerivationNode, PlacedWord[][]>();

  constructor(readonly chart: Chart, readonly tokens: string[], readonly offset: number) {}

  describe(derivation: Derivation): DerivationNode {
    const { forest, model } = this.chart, { node, rule, children, score } = derivation;
    const tokenAt = (position: number): number =>
      this.offset + Math.min(Math.max(position - 1, 0), this.tokens.length);
    const ranges = forest.rangesOf(node).map(([from, to]): Span => [tokenAt(from), tokenAt(to)]);
    const described: DerivationNode = {
      label: wordOf(model.grammar.labels, forest.labelOf(node)),
      source: ranges.filter(([start, end]) => start < end),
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
      const { words } = forest.literals.get(node)!, [[start, end]] = ranges;
      const sources = Array.from({ length: end - start }, (_, i) => start + i);
      described.rule = { source: sources.map((s) => this.tokens[s - this.offset]), target: words };
      this.blocks.set(described, [words.map(() => ({ sources, position: 0 }))]);
    }
    return described;
  }

  /** Spells the rule's source side, and returns the token at each of its words. */
  #spellSource(
    { node, edge, children }: Derivation,
    described: DerivationNode,
  ): Map<number, number> {
    const { forest, model: { grammar } } = this.chart, spelled = described.rule.source;
    const tokenAt = new Map<number, number>();
    let position = forest.startOf(node), nextChild = 0;
    for (const symbol of sourceOf(grammar, forest.groupOf(edge))) {
      if (symbol === SPLIT_CHILD) continue;
      if (symbol === SOURCE_GAP) {
        spelled.push("<gap>");
        position = forest.gapEndOf(node);
      } else if (symbol < 0 || SECOND_BLOCKS.includes(symbol)) {
        const child = symbol < 0 ? nextChild++ : SECOND_BLOCKS.indexOf(symbol);
        spelled.push(childName(described, child));
        [, position] = forest.rangesOf(children[child].node)[symbol < 0 ? 0 : 1];
      } else {
        if (symbol > END_MARKER) tokenAt.set(spelled.length, this.offset + position - 1);
        spelled.push(wordOf(grammar.sourceWords, symbol));
        position++;
      }
    }
    return tokenAt;
  }

  /** Spells the node's rule and returns its target blocks. */
  #applyRule(derivation: Derivation, described: DerivationNode): PlacedWord[][] {
    const { grammar } = this.chart.model, { rule } = derivation;
    const tokenAt = this.#spellSource(derivation, described);
    const links = alignmentOf(grammar, rule), blocks: PlacedWord[][] = [[]];
    targetOf(grammar, rule).forEach((symbol, j) => {
      const block = blocks.at(-1)!;
      if (symbol === TARGET_GAP) {
        described.rule.target.push("<gap>");
        blocks.push([]);
      } else if (symbol < 0) {
        described.rule.target.push(childName(described, childOf(symbol)));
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
