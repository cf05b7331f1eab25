/**
 * Describes derivations for people and programs: each one's tree of rules and its word alignment.
 * The entries of a list have most subtrees in common, and their descriptions share those objects.
 */
import { linksOf } from "../../features/offers.ts";
import type { Derivation, DerivationNode, Span, Speller } from "../../model/derivation.ts";
import { alignmentOf, sourceOf, targetOf } from "../../model/grammar/grammar.ts";
import {
  blockOf,
  childOf,
  END_MARKER,
  MARKERS,
  SECOND_BLOCKS,
  SOURCE_GAP,
  SPLIT_CHILD,
  TARGET_GAP,
} from "../../model/grammar/symbols.ts";
import type { Model } from "../../model/model.ts";
import { unpack } from "../../packed.ts";
import type { Forest } from "../../search/parse/forest.ts";
import { type OfferParts, partsOfOffer } from "../../search/parse/offers.ts";
import { pathOf } from "../../search/parse/path.ts";
import { wordOf } from "../../text/vocabulary.ts";
import type { Alternative } from "../translation.ts";

type Link = [source: number, target: number];

/** A derivation whose two target blocks start at these positions. */
interface Placed {
  first: number;
  second: number;
  node: DerivationNode;
  /** Of its own words. */
  links: Link[];
  children: Placed[];
}

/** A rule at its place in the sentence. */
interface Application {
  rule: DerivationNode["rule"];
  symbols: number[];
  /** By target symbol, the source tokens that it is aligned to. */
  sources: number[][];
}

/** What serves every sentence. */
export class RuleNames {
  readonly #labels: string[] = [];
  readonly #alignments = new Map<number, Link[]>();

  constructor(readonly model: Model, readonly speller: Speller) {}

  label(label: number): string {
    return this.#labels[label] ??= wordOf(this.model.grammar.labels, label);
  }

  alignment(rule: number): Link[] {
    const { grammar } = this.model, id = unpack(grammar.rules.alignment, rule);
    if (!this.#alignments.has(id)) this.#alignments.set(id, alignmentOf(grammar, rule));
    return this.#alignments.get(id)!;
  }
}

export class Describer {
  /** By derivation. */
  readonly #placed: Placed[][] = [];
  /** By edge, then by rule. */
  readonly #applications = new Map<number, Map<number, Application>>();
  readonly #ranges = new Map<number, Span[]>();

  /** `offsets` are the source and target positions at which this part of the line starts. */
  constructor(
    readonly names: RuleNames,
    readonly forest: Forest,
    readonly tokens: string[],
    readonly offsets: readonly [number, number],
  ) {}

  describe(derivation: Derivation): Required<Pick<Alternative, "derivation" | "alignment">> {
    const path = pathOf(derivation, this.forest);
    if (path) {
      return new Describer(this.names, path.forest, path.tokens, this.offsets).describe(derivation);
    }
    const [, first] = this.offsets, alignment: Link[] = [];
    const root = this.#place(derivation, first, first + derivation.gap - derivation.start);
    const gather = ({ links, children }: Placed): void => {
      for (const link of links) insertInOrder(alignment, link);
      for (const child of children) gather(child);
    };
    gather(root);
    return { derivation: root.node, alignment };
  }

  #place(derivation: Derivation, first: number, second: number): Placed {
    while (this.#placed.length <= derivation.id) this.#placed.push([]);
    const known = this.#placed[derivation.id];
    for (const placed of known) {
      if (placed.first === first && placed.second === second) return placed;
    }
    const { node, score, start, gap, end } = derivation;
    const { grammar, ranking } = this.names.model, target: Span[] = [];
    if (gap > start) target.push([first, first + gap - start]);
    if (end > gap) target.push([second, second + end - gap]);
    const parts = partsOfOffer(derivation, this.forest, grammar),
      { children } = parts ?? derivation;
    const links: Link[] = [], below: Placed[] = [];
    const spelled = parts
      ? this.#applyOffer(parts, first, links, below)
      : this.#applyRule(derivation, [first, second], links, below);
    const described: DerivationNode = {
      label: this.names.label(this.forest.labelOf(node)),
      source: this.#sourceRanges(node),
      target,
      rule: spelled,
      score: below.reduce((own, _, i) => own - children[i].score, score) / ranking.unit,
      children: below.map(({ node }) => node),
    };
    if (parts?.offer?.origin) described.origin = parts.offer.origin;
    known.push({ first, second, node: described, links, children: below });
    return known[known.length - 1];
  }

  #sourceRanges(node: number): Span[] {
    let ranges = this.#ranges.get(node);
    if (ranges) return ranges;
    const tokenAt = (position: number): number =>
      this.offsets[0] + Math.min(Math.max(position - 1, 0), this.tokens.length);
    ranges = this.forest.rangesOf(node).map(([from, to]): Span => [tokenAt(from), tokenAt(to)])
      .filter(([start, end]) => start < end);
    this.#ranges.set(node, ranges);
    return ranges;
  }

  /** All that the forest has for an offer is shown as one rule. */
  #applyOffer(
    { offer, inOrder, children }: OfferParts,
    position: number,
    links: Link[],
    below: Placed[],
  ): DerivationNode["rule"] {
    if (!offer) return { source: [], target: [] };
    const { forest } = this, target: string[] = [], wordAt: number[] = [];
    const nameOf = (child: Derivation): string =>
      `[${this.names.label(forest.labelOf(child.node))},${children.indexOf(child) + 1}]`;
    for (const part of inOrder) {
      const words = forest.literals.get(part.node)?.words;
      words?.forEach((_, i) => wordAt.push(position + i));
      target.push(...words ?? [nameOf(part)]);
      const next = position + part.end - part.start;
      if (!words) below[children.indexOf(part)] = this.#place(part, position, next);
      position = next;
    }
    for (const [from, to] of linksOf(offer)) {
      links.push([this.offsets[0] + offer.start + from, wordAt[to]]);
    }
    const source = this.tokens.slice(offer.start, offer.end);
    for (const child of children.toReversed()) {
      const start = forest.startOf(child.node);
      source.splice(start - 1 - offer.start, forest.endOf(child.node) - start, nameOf(child));
    }
    return { source, target };
  }

  /** Adds the links of the rule's own words, and its placed children. */
  #applyRule(
    derivation: Derivation,
    [first, second]: Span,
    links: Link[],
    below: Placed[],
  ): DerivationNode["rule"] {
    const { rule, symbols, sources } = this.#applicationOf(derivation), { children } = derivation;
    const starts = children.map((): Span => [0, 0]);
    for (let j = 0, position = first; j < symbols.length; j++) {
      const symbol = symbols[j];
      if (symbol === TARGET_GAP) position = second;
      else if (symbol < 0) {
        const { start, gap, end } = children[childOf(symbol)];
        starts[childOf(symbol)][blockOf(symbol)] = position;
        position += blockOf(symbol) === 0 ? gap - start : end - gap;
      } else if (symbol > END_MARKER) {
        for (const source of sources[j]) links.push([source, position]);
        position++;
      }
    }
    children.forEach((child, i) => below.push(this.#place(child, starts[i][0], starts[i][1])));
    return rule;
  }

  #applicationOf({ edge, rule }: Derivation): Application {
    let byRule = this.#applications.get(edge);
    if (!byRule) this.#applications.set(edge, byRule = new Map());
    let application = byRule.get(rule);
    if (application) return application;
    const { names } = this, symbols = targetOf(names.model.grammar, rule);
    const { source, tokenAt } = this.#spellSource(edge), target: string[] = [];
    const sources: number[][] = [];
    for (const symbol of symbols) {
      sources.push([]);
      if (symbol === TARGET_GAP) target.push("<gap>");
      else if (symbol < 0) target.push(this.#childName(edge, childOf(symbol)));
      else target.push(names.speller.tokenOf(symbol));
    }
    for (const [i, j] of names.alignment(rule)) if (i in tokenAt) sources[j]?.push(tokenAt[i]);
    byRule.set(rule, application = { rule: { source, target }, symbols, sources });
    return application;
  }

  #childName(edge: number, child: number): string {
    const { forest } = this;
    return `[${this.names.label(forest.labelOf(forest.tailOf(edge, child)))},${child + 1}]`;
  }

  /** Spells an edge's source side, and gives the token at each of its words. */
  #spellSource(edge: number): { source: string[]; tokenAt: number[] } {
    const { forest } = this, node = forest.headOf(edge);
    const source: string[] = [], tokenAt: number[] = [];
    let position = forest.startOf(node), nextChild = 0;
    for (const symbol of sourceOf(this.names.model.grammar, forest.groupOf(edge))) {
      if (symbol === SPLIT_CHILD) continue;
      if (symbol === SOURCE_GAP) {
        source.push("<gap>");
        position = forest.gapEndOf(node);
      } else if (symbol < 0 || SECOND_BLOCKS.includes(symbol)) {
        const child = symbol < 0 ? nextChild++ : SECOND_BLOCKS.indexOf(symbol);
        source.push(this.#childName(edge, child));
        [, position] = forest.rangesOf(forest.tailOf(edge, child))[symbol < 0 ? 0 : 1];
      } else {
        if (symbol > END_MARKER) tokenAt[source.length] = this.offsets[0] + position - 1;
        source.push(MARKERS[symbol] ?? this.tokens[position - 1]);
        position++;
      }
    }
    return { source, tokenAt };
  }
}

function insertInOrder(links: Link[], link: Link): void {
  let place = links.push(link) - 1;
  for (
    ;
    place > 0 && (links[place - 1][0] - link[0] || links[place - 1][1] - link[1]) > 0;
    place--
  ) {
    links[place] = links[place - 1];
  }
  links[place] = link;
}
