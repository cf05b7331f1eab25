/**
 * The terms of a glossary in the parser. A term's offer stands in place of the grammar's rules for its
 * words, with their labels and scores. Any other rule may take those words only if it gives the term.
 */
import type { Offer, Sum } from "../../features/feature.ts";
import { addTableValues } from "../../features/rule_scorer.ts";
import { cached } from "../../maps.ts";
import type { Span } from "../../model/derivation.ts";
import {
  alignmentOf,
  COPY_TABLE,
  type FeatureValue,
  FIRST_PARSED_TABLE,
  hasOneBlock,
  isPairLabel,
  sourceOf,
  tableOf,
  targetOf,
} from "../../model/grammar/grammar.ts";
import { END_MARKER, LITERAL_LABEL, SOURCE_GAP, SPLIT_CHILD } from "../../model/grammar/symbols.ts";
import { lmWord, UNKNOWN_WORD } from "../../model/lm/table.ts";
import { type Model, RankedGroup, RankedRule } from "../../model/model.ts";
import { parseToken } from "../../text/reversible/tokens.ts";
import { joinUnits } from "../../text/subwords.ts";
import { findWord, NOT_FOUND, wordOf } from "../../text/vocabulary.ts";
import { placeOf } from "./edge_scorer.ts";
import type { Forest } from "./forest.ts";
import { groupsOver, groupsWith } from "./groups.ts";
import type { Sentence } from "./sentence.ts";

/** So many letters may go from the end of a word that is inflected, and so many come. */
const MOST_CUT = 2, MOST_ADDED = 3, SHORTEST_STEM = 4;

/** Stands for what other rules write. An unfinished subword takes it in, and so is no term. */
const OTHER = "----";

const plain = (word: string): string => word.toLowerCase().normalize("NFD").replace(/\p{M}/gu, "");

/** `Bäume` has that of `Baum`. */
function hasStemOf(word: string, base: string): boolean {
  const own = plain(word), other = plain(base);
  return own.startsWith(other.slice(0, Math.max(other.length - MOST_CUT, SHORTEST_STEM))) &&
    own.length <= other.length + MOST_ADDED;
}

/** Positions count the start marker, as the forest's do. */
export class TermGate {
  /** By position, how many tokens of terms come before it. */
  readonly #before: Int32Array;
  /** The offers of each term. */
  readonly #terms: Offer[][];

  constructor(readonly model: Model, readonly sentence: Sentence, readonly forest: Forest) {
    const offers = sentence.offers.filter(({ term }) => term);
    this.#terms = [...Map.groupBy(offers, ({ start }) => start).values()];
    const before = this.#before = new Int32Array(sentence.words.length + 1);
    for (const { start, end } of offers) before.fill(1, start + 2, end + 2);
    for (let at = 1; at < before.length; at++) before[at] += before[at - 1];
  }

  /** How many tokens of terms a span has. */
  countIn(start: number, end: number): number {
    return this.#before[end] - this.#before[start];
  }

  /** Whether a rule over these ranges has a token of a term among its own words. */
  isTouched(ranges: Span[], tails: ArrayLike<number>, rank: number): boolean {
    let count = ranges.reduce((sum, [from, to]) => sum + this.countIn(from, to), 0);
    for (let i = 0; i < rank && count > 0; i++) {
      for (const [from, to] of this.forest.rangesOf(tails[i])) count -= this.countIn(from, to);
    }
    return count > 0;
  }

  /** Tells the rules of a group that give each term which they touch here, if they touch any. */
  filterFor(
    group: number,
    span: Span,
    tails: ArrayLike<number>,
    rank: number,
  ): ((rule: number) => boolean) | undefined {
    if (!this.isTouched([span], tails, rank)) return undefined;
    const { positions } = placeOf(this.sentence.tokens, [span], this.forest, tails, rank);
    const held = ({ start, end }: Offer): number =>
      positions.filter((at) => start <= at && at < end).length;
    const terms = this.#terms.filter(([offer]) => held(offer) > 0);
    if (terms.some(([offer]) => held(offer) < offer.end - offer.start)) return () => false;
    const { grammar } = this.model, own = positions.values();
    const tokenAt = sourceOf(grammar, group).filter((symbol) => symbol !== SPLIT_CHILD)
      .map((symbol) => symbol > END_MARKER && symbol < SOURCE_GAP ? own.next().value : NaN);
    return (rule: number): boolean => {
      const { words, wordAt } = this.#inWords(
        targetOf(grammar, rule).map((id) =>
          id > END_MARKER ? wordOf(grammar.targetWords, id) : OTHER
        )
          .concat(OTHER),
      );
      const links = alignmentOf(grammar, rule).map(([i, j]): Span => [tokenAt[i]!, wordAt[j]]);
      return terms.every((offers) => offers.some((offer) => this.#isGiven(offer, words, links)));
    };
  }

  #inWords(tokens: string[]): { words: string[]; wordAt: number[] } {
    return this.model.resources.subwords
      ? joinUnits(tokens)
      : { words: tokens, wordAt: [...tokens.keys()] };
  }

  #isGiven(offer: Offer, words: string[], links: Span[]): boolean {
    const wanted = this.#inWords(offer.words).words;
    const isOfTerm = (token: number): boolean => offer.start <= token && token < offer.end;
    const { form, otherForms } = offer.term!, last = wanted.at(-1)!;
    const fitsLast = (at: number): boolean => {
      if (words[at] === last) return true;
      if (form === "fixed" || !words[at]) return false;
      const [word, base] = [words[at], last].map((token) => parseToken(token).text);
      // A compound translates the term together with its neighbour.
      const isCompound = wanted.length === 1 && word.length > base.length + MOST_ADDED &&
        links.some(([from, to]) => to === at && !isOfTerm(from));
      if (isCompound) return word.toLowerCase().includes(base.toLowerCase());
      return word === base || otherForms.includes(word) ||
        form === "inflected" && hasStemOf(word, base);
    };
    return links.some(([from, to]) =>
      isOfTerm(from) &&
      wanted.every((word, i) => i < wanted.length - 1 ? word === words[to + i] : fitsLast(to + i))
    );
  }

  /**
   * A term for each of its labels, with the values of the best rule that has that label for its source
   * words, and writes no more words. Those of unknown words come next, by how likely they are.
   */
  byLabel(offer: Offer): Map<number, Offer> {
    const { model, model: { grammar } } = this, rules = new Map<number, number[]>();
    const source = [...this.sentence.words.subarray(offer.start + 1, offer.end + 1)];
    const groups = grammar.tables.slice(FIRST_PARSED_TABLE)
      .flatMap((table) => groupsWith(model, table, source))
      .filter(({ label }) => hasOneBlock(grammar, label) && !isPairLabel(grammar, label))
      .sort((a, b) => b.bestScore - a.bestScore);
    for (const { group, label } of groups) {
      const rule = this.#bestRule(group, Math.max(offer.words.length, source.length));
      if (rule !== undefined) cached(rules, label, () => [rule]);
    }
    const [best = []] = rules.values(), scoredAs = this.#scoredAs(offer, best[0]);
    const unknown = groupsOver(model, grammar.tables[COPY_TABLE], [LITERAL_LABEL]);
    for (const { group, label } of unknown) {
      // A single label comes with the penalty for copying, in place of a probability.
      cached(rules, label, () => unknown.length > 1 ? [...best, this.#bestRule(group)!] : best);
    }
    return new Map(
      rules.entries().map(([label, own]) => {
        const features: FeatureValue[] = [];
        const sum: Sum = { add: (feature, value) => features.push({ feature, value }) };
        for (const rule of own) {
          addTableValues(grammar, grammar.tables[tableOf(grammar, rule)], rule, sum);
        }
        return [label, { ...offer, features, scoredAs }];
      }),
    );
  }

  #bestRule(group: number, mostWords: number = Infinity): number | undefined {
    const { grammar, ranking: { groups, rules } } = this.model, at = group * RankedGroup.Size;
    for (let i = groups[at + RankedGroup.First]; i < groups[at + RankedGroup.End]; i++) {
      const rule = rules[i * RankedRule.Size + RankedRule.Rule];
      if (targetOf(grammar, rule).length <= mostWords) return rule;
    }
  }

  /**
   * A language model would put a word that it has never seen anywhere. So it is shown one that agrees
   * alike, or else the one that the term has replaced.
   */
  #scoredAs({ words, term }: Offer, rule?: number): string[] {
    const { grammar, languageModels } = this.model;
    const replaced = rule === undefined
      ? []
      : targetOf(grammar, rule).map((id) => wordOf(grammar.targetWords, id));
    const isKnown = (word: string): boolean =>
      findWord(grammar.targetWords, word) !== NOT_FOUND ||
      languageModels.some(({ table }) => !table.classes && lmWord(table, word) !== UNKNOWN_WORD);
    return words.map((word, at) =>
      isKnown(word) ? word : term!.standIns?.words[at] ?? replaced.at(at - words.length) ?? word
    );
  }
}
