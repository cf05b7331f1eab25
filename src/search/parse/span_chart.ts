/**
 * What the continuous parsers share. kernels/cpu/span_chart.ts holds the nodes of each span and applies
 * the beams. It calls this side for what needs more than the rules: unknown words, offers, unary rules,
 * source labels, projected clauses and features that score edges.
 */
import type { Offer } from "../../features/feature.ts";
import { LiteralScorer } from "../../features/literals.ts";
import type { PlacedWords } from "../../features/offers.ts";
import { COPY_TABLE, FIRST_PARSED_TABLE, hasOneBlock } from "../../model/grammar/grammar.ts";
import { labelSymbol, LITERAL_LABEL, PIECE_LABEL } from "../../model/grammar/symbols.ts";
import { findChild, firstLabelArc, LabelArc, NO_CHILD } from "../../model/grammar/trie.ts";
import { type Model, RankedGroup } from "../../model/model.ts";
import { vocabularySize } from "../../text/vocabulary.ts";
import type { Kernel } from "../cpu/kernel.ts";
import { NONE, SpanWork } from "../layout.ts";
import { EdgeScorer } from "./edge_scorer.ts";
import type { Forest } from "./forest.ts";
import { groupsOver, type GroupSummary, groupsWith, widestSpan } from "./groups.ts";
import { OfferNodes } from "./offers.ts";
import { copyOf, type Sentence, TAKEN_WORD, UNSEEN_WORD } from "./sentence.ts";
import { pairLabels, SourceLabels } from "./source_labels.ts";
import { TermGate } from "./terms.ts";
import { UnaryRules } from "./unary.ts";
import type { Transition, WordGraph } from "./word_graph.ts";

/** The best score of a rule that adds a piece to its own label, among those that reach furthest. */
function glueScore(model: Model): number {
  const { trie: { nodes, index, labelArcs }, labels } = model.grammar;
  const tables = model.grammar.tables.slice(FIRST_PARSED_TABLE);
  const reach = Math.max(...tables.map(widestSpan));
  let best = -Infinity;
  for (const table of tables.filter((table) => widestSpan(table) === reach)) {
    for (let label = 0; label < vocabularySize(labels); label++) {
      const node = findChild(nodes, index, table.root, labelSymbol(label));
      if (node === NO_CHILD) continue;
      for (let arc = firstLabelArc(nodes, node); arc < firstLabelArc(nodes, node + 1); arc++) {
        const piece = labelArcs[arc * LabelArc.Size + LabelArc.Label];
        for (const group of groupsOver(model, table, [label, piece])) {
          if (group.label === label) best = Math.max(best, group.bestScore);
        }
      }
    }
  }
  return best;
}

export class SpanChart {
  forest!: Forest;
  readonly labelCount: number;
  /** Present if features score rules at their places. */
  readonly edgeScorer?: EdgeScorer;
  /** By start and label, the shortest finished node; and by end, a node of the current start. */
  firstWithLabel!: Int32Array;
  firstInSpan!: Int32Array;
  /** Present if the sentence has terms of a glossary. */
  terms?: TermGate;
  #sentence!: Sentence;
  readonly #anyEdgeScorer: EdgeScorer;
  readonly #copyGroups: GroupSummary[];
  readonly #offerGroups: GroupSummary[];
  readonly #offers: OfferNodes;
  readonly #unary: UnaryRules;
  readonly #sourceLabels?: SourceLabels;

  constructor(readonly kernel: Kernel) {
    const { model, host } = kernel,
      { grammar } = model,
      glue = glueScore(model),
      pairs = pairLabels(grammar);
    this.labelCount = vocabularySize(grammar.labels);
    this.#copyGroups = groupsOver(model, grammar.tables[COPY_TABLE], [LITERAL_LABEL]);
    this.#offerGroups = groupsOver(model, grammar.tables[COPY_TABLE], [PIECE_LABEL]);
    const literals = new LiteralScorer(model), { rules } = literals;
    this.#offers = new OfferNodes(literals, this);
    this.#anyEdgeScorer = new EdgeScorer(model, rules);
    if (rules.ofEdges.length > 0) this.edgeScorer = this.#anyEdgeScorer;
    this.#unary = new UnaryRules(model);
    if (pairs.size > 0) this.#sourceLabels = new SourceLabels(pairs, grammar.maxRank);
    kernel.setUp(() => kernel.exports.makeSpanChart(this.labelCount, glue));
    host.addToSpan = (end) => this.#addToSpan(end);
    host.addAliases = (end) => this.#addAliases(this.#sourceLabels!, end);
    host.takeMatch = (...match) => this.#takeMatch(...match);
  }

  get #start(): number {
    return this.kernel.exports.start.value;
  }

  begin(sentence: Sentence, forest: Forest, dottedMargin: number = -Infinity): void {
    const { kernel, kernel: { exports } } = this,
      { gate, offers, words, lattice } = this.#sentence = sentence;
    this.forest = forest;
    forest.lattice = lattice;
    this.terms = !lattice && offers.some(({ term }) => term)
      ? new TermGate(kernel.model, sentence, forest)
      : undefined;
    if (this.edgeScorer || this.terms) this.#anyEdgeScorer.begin(sentence.tokens, forest);
    this.#sourceLabels?.begin(sentence.labels ?? []);
    const work = (offers.length > 0 || lattice || !this.#unary.isEmpty ? SpanWork.AddsToSpans : 0) |
      (this.#sourceLabels ? SpanWork.AddsAliases : 0) |
      (this.edgeScorer ? SpanWork.ScoresEdges : 0) |
      (gate || this.terms || this.#sourceLabels || this.edgeScorer ? SpanWork.TakesMatches : 0);
    // A clause that is forced may be far worse than gluing its words.
    const glueBeam = gate ? Infinity : forest.labelBeam;
    exports.beginSpans(words.length, forest.labelBeam, glueBeam, dottedMargin, work);
    this.firstWithLabel = kernel.ints.subarray(exports.firstWithLabel.value >>> 2);
    this.firstInSpan = kernel.ints.subarray(exports.firstInSpan.value >>> 2);
  }

  /** The nodes of the current start that end here. */
  nodesOf(end: number): number[] {
    const nodes: number[] = [];
    for (let node = this.firstInSpan[end]; node !== NONE; node = this.forest.nextInSpan(node)) {
      nodes.push(node);
    }
    return nodes;
  }

  #takeMatch(group: number, end: number, rank: number, inside: number, least: number): number {
    const { forest, kernel: { matched, model } } = this,
      start = this.#start,
      { gate } = this.#sentence;
    const { groups } = model.ranking,
      at = group * RankedGroup.Size,
      own = groups[at + RankedGroup.Label];
    const label = this.#sourceLabels?.headLabel(start, end, own) ?? own;
    if (
      label === NONE ||
      gate &&
        !(gate.allowsLabel(start, end, label) && gate.allowsRule(forest, start, end, matched, rank))
    ) {
      return -Infinity;
    }
    const givesTerms = this.terms?.filterFor(group, [start, end], matched, rank),
      edgeScorer = givesTerms ? this.#anyEdgeScorer : this.edgeScorer;
    const total = inside +
      (edgeScorer?.bestScore(group, [[start, end]], matched, rank, givesTerms) ??
        groups[at + RankedGroup.BestScore]);
    if (total < least || total === -Infinity) return -Infinity;
    const aliases = this.#sourceLabels && matched.slice(),
      tails = this.#sourceLabels?.originals(matched, rank) ?? matched;
    if (edgeScorer) edgeScorer.addEdges(this.#node(label, end), group, tails, rank);
    else forest.addEdge(this.#node(label, end), group, tails, rank, total);
    if (aliases) matched.set(aliases);
    return total;
  }

  #addToSpan(end: number): void {
    const start = this.#start, { lattice } = this.#sentence;
    if (lattice) this.#addArcs(lattice, start, end);
    else this.#addWords(start, end);
    if (!this.#unary.isEmpty && this.firstInSpan[end] !== NONE) this.#applyUnaryRules(start, end);
  }

  #addWords(start: number, end: number): void {
    if (end === start + 1 && !this.terms?.countIn(start, end)) {
      const labels = this.nodesOf(end).map((node) => this.forest.labelOf(node));
      this.#copyIfUnknown(start - 1, this.#sentence.words[start], labels);
    }
    for (const offer of this.#sentence.offers) {
      if (offer.start + 1 === start && offer.end + 1 === end) {
        if (offer.term) this.#addTerm(offer);
        else this.#addLiteral(offer, this.#offerGroups);
      }
    }
  }

  /** The span's nodes may be those of other arcs, so the tables are asked about each word. */
  #addArcs(lattice: WordGraph, start: number, end: number): void {
    const { model } = this.kernel;
    for (const transition of lattice.transitionsOver(start, end)) {
      const { token, word } = transition;
      const labels = model.grammar.tables.slice(FIRST_PARSED_TABLE)
        .flatMap((table) => groupsWith(model, table, [word])).map(({ label }) => label);
      this.#copyIfUnknown(token, word, labels, [transition]);
    }
    for (const { offer, route } of lattice.offersOver(start, end)) {
      this.#addLiteral(offer, this.#offerGroups, route);
    }
  }

  /** An alias has no edges. It only stands for its node while rules are matched. */
  #addAliases(sourceLabels: SourceLabels, end: number): void {
    const { forest } = this;
    for (const node of this.nodesOf(end)) {
      for (const label of sourceLabels.aliasLabels(this.#start, end, forest.labelOf(node))) {
        const alias = this.kernel.exports.addSpanNode(label, end);
        forest.setInside(alias, forest.insideOf(node));
        sourceLabels.addAlias(alias, node);
      }
    }
  }

  #node(label: number, end: number): number {
    const { exports } = this.kernel, known = exports.unfinishedNode(label, end);
    return known === NONE ? exports.addSpanNode(label, end) : known;
  }

  /**
   * A word is unknown if no rule covers it alone, even where longer rules have it. `labels` are those
   * of the rules that do. One with two target blocks does not count, since it needs a rule around it.
   */
  #copyIfUnknown(at: number, word: number, labels: number[], route?: Transition[]): void {
    const sentence = this.#sentence, token = sentence.tokens[at];
    const { grammar, settings } = this.kernel.model;
    const isTranslated = labels.some((label) => hasOneBlock(grammar, label));
    if (token === undefined || word === TAKEN_WORD || (isTranslated && !settings.copyEveryWord)) {
      return;
    }
    // A rule from an earlier start may save the copy's penalty, which no glued piece can.
    if (word !== UNSEEN_WORD && !isTranslated) this.kernel.exports.suspendGlueBound();
    const { guesses = [], mayCopy = true } = sentence.guess?.(at) ?? {};
    const copies = mayCopy ? [{ words: copyOf(sentence, token), origin: "copied" as const }] : [];
    for (const each of [...copies, ...guesses]) {
      const offer = { origin: "guessed" as const, ...each, start: at, end: at + 1 };
      this.#addLiteral(offer, this.#copyGroups, route);
    }
  }

  /** Any of the rules for offers will do, since the label is the node's. */
  #addTerm(offer: Offer): void {
    for (const [label, own] of this.terms!.byLabel(offer)) {
      this.#addLiteral(own, [{ ...this.#offerGroups[0], label }]);
    }
  }

  #addLiteral(offer: PlacedWords, groups: GroupSummary[], route?: Transition[]): void {
    const tail = this.#offers.add(this.#sentence.tokens, offer, route);
    const end = route?.at(-1)?.end ?? offer.end + 1;
    if (tail === NONE) return;
    const tails = [tail], inside = this.forest.insideOf(tail);
    for (const { group, label, bestScore } of groups) {
      this.forest.addEdge(this.#node(label, end), group, tails, 1, bestScore + inside);
    }
  }

  #applyUnaryRules(start: number, end: number): void {
    const { forest, edgeScorer } = this,
      labels = this.nodesOf(end).map((node) => forest.labelOf(node));
    const width = forest.lattice?.distance(start, end) ?? end - start;
    for (const step of this.#unary.stepsFrom(labels, width)) {
      const tail = this.kernel.exports.unfinishedNode(step.child, end);
      if (tail === NONE || this.#sentence.gate?.allowsLabel(start, end, step.label) === false) {
        continue;
      }
      const head = this.#node(step.label, end);
      edgeScorer?.bestScore(step.group, [[start, end]], [tail], 1);
      if (edgeScorer) edgeScorer.addEdges(head, step.group, [tail], 1);
      else forest.addEdge(head, step.group, [tail], 1, step.bestScore + forest.insideOf(tail));
    }
  }
}
