/**
 * Linear interpolation of language models into one back-off model, as in SRILM (Stolcke 2002). Each
 * n-gram of any model gets the weighted mean of all models' probabilities, and the back-off weights
 * are made anew.
 */
import { intList, List } from "../../arrays.ts";
import { writeLines } from "../../text/line_files.ts";
import { scanText } from "../../text/lines.ts";
import { VocabularyBuilder } from "../../text/vocabulary.ts";
import { PairIndex } from "../pair_index.ts";
import { log10Text } from "./language_model.ts";

/** The empty context. */
const NONE = -1;

/** The n-grams of all models. Each is numbered after its context and its suffix. */
class NgramSet {
  readonly vocabulary = new VocabularyBuilder();
  /** An n-gram is the pair of its context and its last word. */
  readonly pairs = new PairIndex();
  /** Each without its first word. */
  readonly suffixes = intList();
  readonly orders = intList();

  add(words: string[]): number {
    let ngram = NONE;
    for (const word of words) ngram = this.#extend(ngram, this.vocabulary.internWord(word));
    return ngram;
  }

  #extend(context: number, word: number): number {
    const known = this.pairs.find(context, word);
    if (known >= 0) return known;
    const suffix = context === NONE ? NONE : this.#extend(this.suffixes.items[context], word);
    this.suffixes.push(suffix);
    this.orders.push(context === NONE ? 1 : this.orders.items[context] + 1);
    return this.pairs.intern(context, word);
  }

  spell(ngram: number): string {
    const context = this.pairs.first(ngram), word = this.vocabulary.word(this.pairs.second(ngram));
    return context === NONE ? word : `${this.spell(context)} ${word}`;
  }
}

/** Reads an ARPA file as `estimateLanguageModel` writes it. */
async function readEntries(arpa: string, all: NgramSet) {
  const ngrams = intList(), logs = new List(new Float32Array(256));
  await scanText(arpa, (line) => {
    const [probability, words, backoff = 0] = line.split("\t");
    if (words === undefined) return;
    ngrams.push(all.add(words.split(" ")));
    logs.push(Number(probability));
    logs.push(Number(backoff));
  }, { keepsAccents: true });
  return { ngrams: ngrams.view(), logs: logs.view() };
}

/** The shares add up to 1. Returns the mixture's size by order. */
export async function mixLanguageModels(
  parts: { arpa: string; share: number }[],
  order: number,
  arpa: string,
): Promise<number[]> {
  const all = new NgramSet(), models = [];
  for (const { arpa, share } of parts) models.push({ share, ...await readEntries(arpa, all) });
  const { pairs } = all,
    { size } = pairs,
    suffixes = all.suffixes.view(),
    orders = all.orders.view();

  const mixed = new Float64Array(size),
    own = new Float64Array(size),
    backoffs = new Float64Array(size);
  for (const { share, ngrams, logs } of models) {
    own.fill(0);
    backoffs.fill(1);
    ngrams.forEach((ngram, at) => {
      own[ngram] = 10 ** logs[2 * at];
      backoffs[ngram] = 10 ** logs[2 * at + 1];
    });
    // A word that a model lacks gets nothing from it, so that the whole still adds up to 1.
    for (let ngram = 0; ngram < size; ngram++) {
      if (orders[ngram] > 1) own[ngram] ||= backoffs[pairs.first(ngram)] * own[suffixes[ngram]];
      mixed[ngram] += share * own[ngram];
    }
  }

  // What each context leaves for other words, and what those have after the shorter context.
  const left = own.fill(1), leftBelow = backoffs.fill(1), counts = new Array(order).fill(0);
  for (let ngram = 0; ngram < size; ngram++) {
    counts[orders[ngram] - 1]++;
    if (orders[ngram] === 1) continue;
    left[pairs.first(ngram)] -= mixed[ngram];
    leftBelow[pairs.first(ngram)] -= mixed[suffixes[ngram]];
  }
  // The files have six digits, so less than this is rounding.
  const atLeastSome = (mass: number): number => Math.max(mass, 1e-6);

  function* lines(): Generator<string> {
    yield "\\data\\";
    yield* counts.map((count, at) => `ngram ${at + 1}=${count}`);
    for (let length = 1; length <= order; length++) {
      yield `\n\\${length}-grams:`;
      for (let ngram = 0; ngram < size; ngram++) {
        if (orders[ngram] !== length) continue;
        const entry = `${log10Text(mixed[ngram])}\t${all.spell(ngram)}`;
        const backoff = atLeastSome(left[ngram]) / atLeastSome(leftBelow[ngram]);
        yield length < order ? `${entry}\t${log10Text(backoff)}` : entry;
      }
    }
    yield "\n\\end\\";
  }
  await writeLines(arpa, lines());
  return counts;
}
