/** Makes a sentence a lattice, in which a compound or a rare word stands both whole and in parts. */
import { SegmentationValue } from "../../features/builtin/segmentation.ts";
import type { Offer } from "../../features/feature.ts";
import { Analyser } from "../../features/guess/analyses.ts";
import { type Dictionary, isPlainWord } from "../../features/guess/dictionary.ts";
import { type WithHook, withHook } from "../../features/hooks.ts";
import { guess, segmentation } from "../../features/registry.ts";
import { FIRST_PARSED_TABLE } from "../../model/grammar/grammar.ts";
import type { Feature, Model } from "../../model/model.ts";
import { subwordsOf } from "../../model/text.ts";
import { groupsWith } from "../../search/parse/groups.ts";
import { asLattice, makeSentence, type Sentence } from "../../search/parse/sentence.ts";
import { type Cost, FREE, type InputArc } from "../../search/parse/word_graph.ts";
import { CompoundSplitter, type Split } from "../../text/compounds.ts";
import { parseSettings } from "../../text/processing.ts";
import type { Compound } from "../../text/reading.ts";
import { formatToken, parseToken } from "../../text/reversible/tokens.ts";
import { joinUnits, type Subwords } from "../../text/subwords.ts";
import { findWord, NOT_FOUND, wordOf } from "../../text/vocabulary.ts";
import type { Source } from "../input/source.ts";
import { obstacleToLattices } from "./reader.ts";

/** For each word, beside the whole. */
const MOST_SPLITS = 3;

/** A word of the sentence, with the ways to divide it. The first leaves it whole. */
interface Choice extends Compound {
  splits: (Split & { distance?: number })[];
}

export class Segmenter {
  readonly #guesser?: WithHook<"offer">;
  readonly #analyser?: Analyser;
  readonly #splitter?: CompoundSplitter;
  readonly #subwords?: [source: Subwords, target: Subwords];

  /** Nothing unless the model has the feature, and takes lattices. */
  static of(model: Model): Segmenter | undefined {
    const feature = model.features.find(({ kind }) => kind === segmentation.name);
    return feature && !obstacleToLattices(model) ? new Segmenter(model, feature) : undefined;
  }

  private constructor(readonly model: Model, readonly feature: Feature) {
    this.#guesser = withHook(model, "offer").find(({ kind }) => kind === guess.name);
    if (this.#guesser) this.#analyser = new Analyser(this.#guesser.data as Dictionary);
    this.#subwords = subwordsOf(model);
    const { text } = model.resources, side = text && parseSettings(text).source;
    if (!this.#subwords && side?.compoundParts) {
      const { compoundFillers } = "conventions" in side ? side.conventions : side;
      this.#splitter = new CompoundSplitter(side.compoundParts, compoundFillers);
    }
  }

  /** The sentence's own tokens stay the first arcs. A tree is of those alone, so it rules others out. */
  widen(sentence: Sentence, { compounds = [], labels, parse }: Source): Sentence {
    if (labels?.length || parse) return sentence;
    const own = sentence.tokens, tokens = [...own], offers = [...sentence.offers];
    const bound = offers.filter(({ isExclusive }) => isExclusive);
    const others: (Choice & { parts: string[]; cost: Cost })[] = [];
    for (const choice of this.#choicesIn(own, compounds)) {
      const { start, end, word, splits } = choice, given = own.slice(start, end).join(" ");
      if (bound.some((offer) => offer.start < end && start < offer.end)) continue;
      const fixed = splits.find(({ parts }) => parts.join(" ") === given) ?? splits[0];
      const rivals = splits.filter(({ parts }) =>
        parts.join(" ") !== given && parts.every((part) => this.#hasRule(part))
      );
      const isUnknown = sentence.unknownWords === "copy" && !this.#hasRule(word);
      if (isUnknown && (end > start + 1 || rivals.length > 0)) {
        const { wholes, isName } = this.#offersFor(choice, own, compounds);
        if (isName && end === start + 1) continue;
        offers.push(...wholes);
      }
      for (const { parts, logCount, distance = 0 } of rivals) {
        const gain = logCount / parts.length - fixed.logCount / fixed.parts.length;
        const cost = this.#cost(
          SegmentationValue.Count,
          1,
          parts.length - (end - start),
          gain,
          distance,
        );
        others.push({ ...choice, parts, cost });
      }
    }
    if (others.length === 0) return { ...sentence, offers };

    // The nodes within a word's other parts follow the node at which it starts.
    const byStart = Map.groupBy(others, ({ start }) => start), nodes = [0];
    for (const at of own.keys()) {
      const inner = (byStart.get(at) ?? []).reduce((sum, { parts }) => sum + parts.length - 1, 0);
      nodes.push(nodes[at] + inner + 1);
    }
    const arcs = own.map((_, at): InputArc => ({
      ...FREE,
      from: nodes[at],
      to: nodes[at + 1],
      origin: at,
    }));
    for (const [start, here] of byStart) {
      let inner = nodes[start];
      for (const { end, parts, cost } of here) {
        tokens.push(...parts);
        parts.forEach((_, i) =>
          arcs.push({
            ...i === 0 ? { ...cost, from: nodes[start] } : { ...FREE, from: inner },
            to: i === parts.length - 1 ? nodes[end] : ++inner,
            origin: start + Math.floor(i * (end - start) / parts.length),
          })
        );
      }
    }
    const { grammar, ranking } = this.model;
    const { words } = makeSentence(grammar, tokens, offers);
    const guess: Sentence["guess"] = sentence.guess &&
      ((at) => at < own.length ? sentence.guess!(at) : { guesses: [], mayCopy: true });
    const widened = { ...sentence, tokens, words, offers, guess };
    return asLattice(widened, { arcs, epsilons: [] }, ranking.unit);
  }

  /** Those that can be divided. */
  #choicesIn(tokens: string[], compounds: Compound[]): Choice[] {
    const words: Compound[] = [];
    if (this.#subwords) {
      const joined = joinUnits(tokens);
      joined.wordAt.forEach((word, at) => {
        if (word >= 0) (words[word] ??= { start: at, end: at, word: joined.words[word] }).end++;
      });
    } else {
      for (let start = 0; start < tokens.length; start = words.at(-1)!.end) {
        const whole = { start, end: start + 1, word: tokens[start] };
        words.push(compounds.find((each) => each.start === start) ?? whole);
      }
    }
    return words.map((each) => ({
      ...each,
      splits: this.#withAnalyses(each.word, this.#splitsOf(each.word)),
    }))
      .filter(({ splits }) => splits.length > 1);
  }

  /** The guesser's analyses are looser than splits: a part may have another ending. */
  #withAnalyses(word: string, splits: Choice["splits"]): Choice["splits"] {
    if (!this.#analyser || !isPlainWord(word) || this.#hasRule(word)) return splits;
    const { words, logCounts } = this.#analyser.dictionary;
    for (const { words: numbers, distance, isBeginning, copied } of this.#analyser.analyse(word)) {
      const parts = numbers.map((number) => wordOf(words, number));
      if (isBeginning || copied || splits.some((each) => `${each.parts}` === `${parts}`)) continue;
      const logCount = numbers.reduce((sum, number) => sum + logCounts[number], 0);
      splits.push({ parts, logCount, distance });
    }
    return splits;
  }

  #splitsOf(word: string): Split[] {
    if (this.#subwords) {
      return this.#subwords[0].divisions(word).map((parts) => ({ parts, logCount: 0 }));
    }
    const { kind, left, text, right } = parseToken(word);
    if (kind !== "word" || !this.#splitter) return [{ parts: [word], logCount: 0 }];
    return this.#splitter.rank(text).slice(0, MOST_SPLITS + 1).map(({ parts, logCount }) => ({
      logCount,
      parts: parts.map((text, i) =>
        formatToken({ left: i === 0 ? left : "", text, right: i < parts.length - 1 ? "" : right })
      ),
    }));
  }

  #hasRule(token: string): boolean {
    const { model, model: { grammar } } = this, word = findWord(grammar.sourceWords, token);
    return word !== NOT_FOUND && grammar.tables.slice(FIRST_PARSED_TABLE)
      .some((table) => groupsWith(model, table, [word]).length > 0);
  }

  /** The copy and the guesses of a whole word. With the penalty of unknown words, they could not compete. */
  #offersFor(
    { start, end, word }: Compound,
    tokens: string[],
    compounds: Compound[],
  ): { wholes: Offer[]; isName: boolean } {
    const context = [...tokens.slice(Math.max(start - 1, 0), start), word], at = context.length - 1;
    context.push(...tokens.slice(end, end + 1));
    const asked = this.#guesser?.offer(context, [], [{ start: at, end: at + 1, word }]);
    const { features: ofCopy = [], isExclusive: isName = false } = asked?.offers[0] ?? {};
    const offer = (
      words: string[],
      value: SegmentationValue,
      features: Offer["features"] = [],
    ) => ({
      start,
      end,
      words,
      probability: 1,
      isExclusive: false,
      origin: value === SegmentationValue.Copies ? "copied" as const : "guessed" as const,
      features: [...ofCopy, ...features, ...this.#cost(value, 1).features],
    });
    const { guesses = [], mayCopy = true } = asked?.guess?.(at) ?? {};
    const wholes = guesses
      .map(({ words, features }) => offer(words, SegmentationValue.Guesses, features));
    // The guesser offers the copy of a split compound in any case.
    if (mayCopy && !(asked && compounds.some((each) => each.start === start))) {
      wholes.push(offer(this.#subwords?.[1].split(word) ?? [word], SegmentationValue.Copies));
    }
    return { wholes, isName };
  }

  #cost(first: SegmentationValue, ...values: number[]): Cost {
    const features = values.map((value, i) => ({
      feature: this.feature.offset + first + i,
      value,
    }));
    const { weights } = this.model;
    return {
      score: features.reduce((sum, { feature, value }) => sum + weights[feature] * value, 0),
      features,
    };
  }
}
