/**
 * What the continuous parsers share: the nodes of each span, unknown words and unary rules.
 * Spans are finished by start from right to left, and for one start by growing end.
 */
import { grown } from "../../arrays.ts";
import { LiteralScorer, type PlacedWords } from "../../features/literals.ts";
import type { Grammar } from "../../model/grammar/grammar.ts";
import * as grammarModule from "../../model/grammar/grammar.ts";
import * as symbolsModule from "../../model/grammar/symbols.ts";
import * as trieModule from "../../model/grammar/trie.ts";
import type { Model } from "../../model/model.ts";
import * as modelModule from "../../model/model.ts";
import * as vocabularyModule from "../../text/vocabulary.ts";
import type { ClauseGate } from "./clause_gate.ts";
import { EdgeScorer } from "./edge_scorer.ts";
import type { Forest } from "./forest.ts";
import * as forestModule from "./forest.ts";
import { GlueBound } from "./glue_bound.ts";
import type { GroupSummary } from "./groups.ts";
import * as groupsModule from "./groups.ts";
import type { Sentence } from "./sentence.ts";
import * as sentenceModule from "./sentence.ts";
import { pairLabels, SourceLabels } from "./source_labels.ts";
import { UnaryRules } from "./unary.ts";

// V8 folds a module's own constants into hot code, but reloads imports at every use.
const { COPY_TABLE, hasOneBlock } = grammarModule;
const { LITERAL_LABEL, PIECE_LABEL } = symbolsModule;
const { firstValue } = trieModule;
const { RankedGroup } = modelModule;
const { vocabularySize } = vocabularyModule;
const { NONE } = forestModule;
const { groupsOver } = groupsModule;
const { copyOf, TAKEN_WORD, UNSEEN_WORD } = sentenceModule;

export class SpanChart {
  forest!: Forest;
  readonly labelCount: number;
  readonly glue: GlueBound;
  /** Present if features score rules at their places. */
  readonly edgeScorer?: EdgeScorer;
  /** By start and label, the shortest finished node; `nextWithLabel` leads to the longer ones. */
  firstWithLabel: Int32Array = new Int32Array(0);
  nextWithLabel: Int32Array = new Int32Array(256);
  /** By end, a node of the current start; `nextInSpan` leads to the others. */
  firstInSpan: Int32Array = new Int32Array(0);
  nextInSpan: Int32Array = new Int32Array(256);
  /** By end and label, the node of the current start while its span is unfinished. */
  #unfinished = new Int32Array(0);
  #lastWithLabel: Int32Array;
  #sentence!: Sentence;
  #gate?: ClauseGate;
  #start = 0;
  /** By end, the best score so far of the current start's span. */
  #spanBests = new Float64Array(0);
  readonly #grammar: Grammar;
  readonly #trieNodes: Int32Array;
  readonly #groups: Int32Array;
  readonly #copyGroups: GroupSummary[];
  readonly #offerGroups: GroupSummary[];
  readonly #copyEveryWord: boolean;
  readonly #literals: LiteralScorer;
  readonly #unary: UnaryRules;
  readonly #sourceLabels?: SourceLabels;

  constructor(model: Model) {
    this.labelCount = vocabularySize(model.grammar.labels);
    this.#lastWithLabel = new Int32Array(this.labelCount);
    this.glue = new GlueBound(model);
    this.#grammar = model.grammar;
    this.#trieNodes = model.grammar.trie.nodes;
    this.#groups = model.ranking.groups;
    this.#copyGroups = groupsOver(model, model.grammar.tables[COPY_TABLE], [LITERAL_LABEL]);
    this.#offerGroups = groupsOver(model, model.grammar.tables[COPY_TABLE], [PIECE_LABEL]);
    this.#copyEveryWord = model.settings.copyEveryWord;
    const { rules } = this.#literals = new LiteralScorer(model);
    if (rules.ofEdges.length > 0) this.edgeScorer = new EdgeScorer(model, rules);
    this.#unary = new UnaryRules(model);
    const pairs = pairLabels(model.grammar);
    if (pairs.size > 0) this.#sourceLabels = new SourceLabels(pairs, model.grammar.maxRank);
  }

  begin(sentence: Sentence, forest: Forest): void {
    this.#sentence = sentence;
    this.#gate = sentence.gate;
    this.forest = forest;
    this.edgeScorer?.begin(sentence.tokens, forest);
    this.#sourceLabels?.begin(sentence.labels ?? []);
    const positions = sentence.words.length + 1, size = positions * this.labelCount;
    if (this.firstWithLabel.length < size) {
      this.firstWithLabel = new Int32Array(size);
      this.#unfinished = new Int32Array(size);
      this.firstInSpan = new Int32Array(positions);
      this.#spanBests = new Float64Array(positions);
    }
    // A clause that is forced may be far worse than gluing its words.
    this.glue.begin(sentence.words.length, sentence.gate ? Infinity : forest.labelBeam);
    this.firstWithLabel.fill(NONE, 0, size);
    this.#unfinished.fill(NONE, 0, size);
  }

  beginStart(start: number): void {
    this.#start = start;
    this.firstInSpan.fill(NONE, start, this.#sentence.words.length + 1);
    this.#spanBests.fill(-Infinity, start, this.#sentence.words.length + 1);
    this.glue.beginStart(start);
  }

  /**
   * Adds an edge for each group of a trie node that matched up to `end` with these tails, unless
   * the beams rule it out already. Returns the most that those groups may score at any place.
   */
  complete(trieNode: number, end: number, tails: Int32Array, rank: number, inside: number): number {
    const groups = this.#groups, endGroup = firstValue(this.#trieNodes, trieNode + 1);
    const firstGroup = firstValue(this.#trieNodes, trieNode), gate = this.#gate;
    if (firstGroup === endGroup) return -Infinity;
    const { forest, glue, edgeScorer } = this,
      spanBests = this.#spanBests,
      sourceLabels = this.#sourceLabels;
    const isAllowed = !gate || gate.allowsRule(forest, this.#start, end, tails, rank);
    const floor = Math.max(spanBests[end] - forest.labelBeam, glue.floor - glue.after[end]);
    let bestRule = -Infinity;
    for (let group = firstGroup; group < endGroup; group++) {
      const at = group * RankedGroup.Size;
      if (groups[at + RankedGroup.First] === groups[at + RankedGroup.End]) continue;
      let score = groups[at + RankedGroup.BestScore];
      if (score > bestRule) bestRule = score;
      if (edgeScorer) {
        score = edgeScorer.bestScore(group, [[this.#start, end]], tails, rank);
        bestRule = Infinity;
      }
      const total = inside + score;
      if (total < floor || !isAllowed) continue;
      let label = groups[at + RankedGroup.Label];
      if (sourceLabels) label = sourceLabels.headLabel(this.#start, end, label);
      if (label === NONE) continue;
      if (gate && !gate.allowsLabel(this.#start, end, label)) continue;
      const children = sourceLabels?.originals(tails, rank) ?? tails;
      if (edgeScorer) edgeScorer.addEdges(this.#node(label, end), group, children, rank);
      else forest.addEdge(this.#node(label, end), group, children, rank, total);
      if (total > spanBests[end]) glue.offer(end, spanBests[end] = total);
    }
    return bestRule;
  }

  /** Makes the span's nodes available as tails. */
  finishSpan(end: number): void {
    const { forest, labelCount } = this, start = this.#start;
    if (end === start + 1) this.#copyIfUnknown(end);
    if (this.#sentence.offers.length > 0) this.#addOffers(end);
    if (this.firstInSpan[end] === NONE) return;
    if (!this.#unary.isEmpty) this.#applyUnaryRules(end);
    this.#dropHopelessLabels(end);
    if (this.#sourceLabels) this.#addAliases(this.#sourceLabels, end);
    for (let node = this.firstInSpan[end]; node !== NONE; node = this.nextInSpan[node]) {
      const label = forest.labelOf(node), at = start * labelCount + label;
      this.#unfinished[end * labelCount + label] = NONE;
      if (this.firstWithLabel[at] === NONE) this.firstWithLabel[at] = node;
      else this.nextWithLabel[this.#lastWithLabel[label]] = node;
      this.#lastWithLabel[label] = node;
      this.nextWithLabel[node] = NONE;
      if (end - start === this.#sentence.words.length) forest.goals.push(node);
    }
  }

  /** Most labels of a span are far behind its best, and every one would be tried as a tail. */
  #dropHopelessLabels(end: number): void {
    const { forest, nextInSpan, firstInSpan } = this, { inside } = forest;
    let best = -Infinity, node = firstInSpan[end];
    for (; node !== NONE; node = nextInSpan[node]) best = Math.max(best, inside[node]);
    const { glue } = this;
    glue.offer(end, best);
    const floor = Math.max(best - forest.labelBeam, Math.min(best, glue.floor - glue.after[end]));
    let previous = NONE;
    for (node = firstInSpan[end]; node !== NONE; node = nextInSpan[node]) {
      if (inside[node] >= floor) {
        previous = node;
        continue;
      }
      this.#unfinished[end * this.labelCount + forest.labelOf(node)] = NONE;
      if (previous === NONE) firstInSpan[end] = nextInSpan[node];
      else nextInSpan[previous] = nextInSpan[node];
    }
  }

  /** An alias has no edges. It only stands for its node while rules are matched. */
  #addAliases(sourceLabels: SourceLabels, end: number): void {
    const { forest } = this;
    for (let node = this.firstInSpan[end]; node !== NONE; node = this.nextInSpan[node]) {
      for (const label of sourceLabels.aliasLabels(this.#start, end, forest.labelOf(node))) {
        const alias = this.#addNode(label, end);
        forest.inside[alias] = forest.inside[node];
        sourceLabels.addAlias(alias, node);
      }
    }
  }

  #node(label: number, end: number): number {
    const known = this.#unfinished[end * this.labelCount + label];
    return known === NONE ? this.#addNode(label, end) : known;
  }

  #addNode(label: number, end: number): number {
    const node = this.forest.addNode(label, this.#start, end);
    if (node >= this.nextInSpan.length) {
      this.nextInSpan = grown(this.nextInSpan, node + 1);
      this.nextWithLabel = grown(this.nextWithLabel, node + 1);
    }
    this.nextInSpan[node] = this.firstInSpan[end];
    return this.firstInSpan[end] = this.#unfinished[end * this.labelCount + label] = node;
  }

  /** A node with two target blocks does not count, since it needs a rule around it. */
  #isTranslated(end: number): boolean {
    for (let node = this.firstInSpan[end]; node !== NONE; node = this.nextInSpan[node]) {
      if (hasOneBlock(this.#grammar, this.forest.labelOf(node))) return true;
    }
    return false;
  }

  /** A word is unknown if no rule covers it alone, even where longer rules have it. */
  #copyIfUnknown(end: number): void {
    const token = this.#sentence.tokens[this.#start - 1];
    if (token === undefined || (this.#isTranslated(end) && !this.#copyEveryWord)) return;
    const word = this.#sentence.words[this.#start];
    if (word === TAKEN_WORD) return;
    // A rule from an earlier start may save the copy's penalty, which no glued piece can.
    if (word !== UNSEEN_WORD && !this.#isTranslated(end)) this.glue.suspend();
    const { guesses = [], mayCopy = true } = this.#sentence.guess?.(this.#start - 1) ?? {};
    const copies = mayCopy ? [{ words: copyOf(this.#sentence, token) }] : [];
    for (const each of [...copies, ...guesses]) {
      this.#addLiteral({ ...each, start: end - 2, end: end - 1 }, this.#copyGroups);
    }
  }

  #addOffers(end: number): void {
    for (const offer of this.#sentence.offers) {
      if (offer.start + 1 !== this.#start || offer.end + 1 !== end) continue;
      this.#addLiteral(offer, this.#offerGroups);
    }
  }

  #addLiteral(offer: PlacedWords, groups: GroupSummary[]): void {
    const literal = this.#literals.words(this.#sentence.tokens, offer), end = offer.end + 1;
    const tails = [this.forest.addLiteral(literal, this.#start, end)];
    for (const { group, label, bestScore } of groups) {
      this.forest.addEdge(this.#node(label, end), group, tails, 1, bestScore + literal.score);
    }
  }

  #applyUnaryRules(end: number): void {
    const { forest } = this, labels: number[] = [];
    for (let node = this.firstInSpan[end]; node !== NONE; node = this.nextInSpan[node]) {
      labels.push(forest.labelOf(node));
    }
    for (const step of this.#unary.stepsFrom(labels, end - this.#start)) {
      const tail = this.#unfinished[end * this.labelCount + step.child];
      if (tail === NONE || this.#gate?.allowsLabel(this.#start, end, step.label) === false) {
        continue;
      }
      const head = this.#node(step.label, end);
      this.edgeScorer?.bestScore(step.group, [[this.#start, end]], [tail], 1);
      if (this.edgeScorer) this.edgeScorer.addEdges(head, step.group, [tail], 1);
      else forest.addEdge(head, step.group, [tail], 1, step.bestScore + forest.inside[tail]);
    }
  }
}
