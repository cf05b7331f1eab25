import { List, sharedDoubles } from "../../arrays.ts";
import { PairIndex, type PairIndexData } from "../pair_index.ts";
import { linkSource, linkTarget, MAX_WORDS, type Rule } from "./rule.ts";
import { GAP, NULL_WORD } from "./symbols.ts";

/** How often each source word is linked to each target word, in shared memory. */
export interface LexicalCounts {
  pairs: PairIndexData;
  counts: Float64Array;
  sourceTotals: Float64Array;
  targetTotals: Float64Array;
}

/** Counts links. An unaligned word counts as linked to NULL. */
export class LexicalCounter {
  readonly #pairs = new PairIndex();
  readonly #counts = new List(new Float64Array(256));

  add(source: Int32Array, target: Int32Array, links: Int32Array, weight: number): void {
    const [sourceLeft, targetLeft] = [source.slice(), target.slice()];
    for (const link of links) {
      this.#count(source[linkSource(link)], target[linkTarget(link)], weight);
      sourceLeft[linkSource(link)] = targetLeft[linkTarget(link)] = NULL_WORD;
    }
    for (const word of sourceLeft) if (word !== NULL_WORD) this.#count(word, NULL_WORD, weight);
    for (const word of targetLeft) if (word !== NULL_WORD) this.#count(NULL_WORD, word, weight);
  }

  #count(source: number, target: number, weight: number): void {
    const pair = this.#pairs.intern(source, target);
    if (pair === this.#counts.length) this.#counts.push(0);
    this.#counts.items[pair] += weight;
  }

  finish(vocabularySize: number): LexicalCounts {
    const counts = this.#counts.share();
    const sourceTotals = sharedDoubles(vocabularySize),
      targetTotals = sharedDoubles(vocabularySize);
    counts.forEach((count, pair) => {
      sourceTotals[this.#pairs.first(pair)] += count;
      targetTotals[this.#pairs.second(pair)] += count;
    });
    return { pairs: this.#pairs.data, counts, sourceTotals, targetTotals };
  }
}

/** The lines `word given-word probability` of Moses's lex.f2e (given the source) or lex.e2f. */
export function* lexicalTableLines(
  table: LexicalCounts,
  given: "source" | "target",
  spell: (word: number) => string,
): Generator<string> {
  const pairs = new PairIndex(table.pairs);
  const totals = given === "source" ? table.sourceTotals : table.targetTotals;
  for (let pair = 0; pair < pairs.size; pair++) {
    const words = [pairs.first(pair), pairs.second(pair)];
    const [condition, word] = given === "source" ? words : words.reverse();
    const probability = Number((table.counts[pair] / totals[condition]).toPrecision(7));
    yield `${spell(word)} ${spell(condition)} ${probability}`;
  }
}

/** The sums of the probabilities of each word's links, and their number, on one side of a rule. */
class SideWeights {
  readonly sums = new Float64Array(2 * MAX_WORDS);
  readonly links = new Int32Array(2 * MAX_WORDS);

  add(position: number, probability: number): void {
    this.sums[position] += probability;
    this.links[position]++;
  }

  /** The product over words of their mean. Clears the sums. */
  take(symbols: Int32Array, length: number, givenNull: (word: number) => number): number {
    const { sums, links } = this;
    let product = 1;
    for (let i = 0; i < length; i++) {
      if (links[i] > 0) product *= sums[i] / links[i];
      else if (symbols[i] > GAP) product *= givenNull(symbols[i]);
      sums[i] = links[i] = 0;
    }
    return product;
  }
}

/** The lexical weights of Koehn et al. (2003). */
export class LexicalWeigher {
  sourceGivenTarget = 1;
  targetGivenSource = 1;
  readonly #pairs: PairIndex;
  readonly #source = new SideWeights();
  readonly #target = new SideWeights();

  constructor(readonly table: LexicalCounts) {
    this.#pairs = new PairIndex(table.pairs);
  }

  /** Sets the two weights. */
  weigh({ source, sourceLength, target, targetLength, links, linkCount }: Rule): void {
    for (let i = 0; i < linkCount; i++) {
      const from = linkSource(links[i]);
      const to = linkTarget(links[i]);
      if (target[to] <= GAP) continue;
      const count = this.#count(source[from], target[to]);
      this.#source.add(from, count / this.table.targetTotals[target[to]]);
      this.#target.add(to, count / this.table.sourceTotals[source[from]]);
    }
    this.sourceGivenTarget = this.#source.take(source, sourceLength, this.#sourceGivenNull);
    this.targetGivenSource = this.#target.take(target, targetLength, this.#targetGivenNull);
  }

  readonly #sourceGivenNull = (word: number): number =>
    this.#count(word, NULL_WORD) / this.table.targetTotals[NULL_WORD] || 0;

  readonly #targetGivenNull = (word: number): number =>
    this.#count(NULL_WORD, word) / this.table.sourceTotals[NULL_WORD] || 0;

  #count(source: number, target: number): number {
    const pair = this.#pairs.find(source, target);
    return pair < 0 ? 0 : this.table.counts[pair];
  }
}
