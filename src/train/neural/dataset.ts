/** Chooses the network's words, their classes, and the sentences that it learns from. */
import { List } from "../../arrays.ts";
import { Special } from "../../features/neural/network.ts";
import { Affiliation, type Queries } from "../../features/neural/queries.ts";
import { addSource, addTarget, JUMP_WORDS, type View } from "../../features/neural/views.ts";
import type { Meter } from "../../progress.ts";
import { type Vocabulary, VocabularyBuilder, wordOf } from "../../text/vocabulary.ts";
import {
  type AlignedText,
  type NumberedPair,
  type NumberedSide,
  pairsOf,
} from "../align/aligned_text.ts";
import { lengthOf, rowCount, RowReader } from "../scratch/row_file.ts";
import { Clustering } from "./classes.ts";

export const LONGEST_SENTENCE = 250;

/**
 * Sentence pairs in the network's own words, held in memory for the passes over them: each as its
 * lengths, its words and their affiliations. Prose has no source.
 */
export class SentencePairs {
  readonly #numbers = new List(new Int16Array(256));
  readonly #affiliation = new Affiliation();
  /** A pair's place among the numbers. */
  readonly starts: number[] = [];
  /** Of both sides. */
  words = 0;

  add({ source, target, links }: NumberedPair): void {
    if (Math.max(source.length, target.length) > LONGEST_SENTENCE) return;
    const affiliation = this.#affiliation;
    affiliation.begin(source.length, target.length);
    for (let at = 0; at < links.length; at += 2) affiliation.link(links[at], links[at + 1]);
    affiliation.finish(source.length, target.length);
    this.starts.push(this.#numbers.length);
    this.words += source.length + target.length;
    const targetAt = affiliation.targetAt.subarray(0, source.length);
    const sourceAt = affiliation.sourceAt.subarray(0, target.length);
    for (const part of [[source.length, target.length], source, targetAt, target, sourceAt]) {
      const first = this.#numbers.extend(part.length);
      this.#numbers.items.set(part, first);
    }
  }

  pairAt(start: number): Record<"source" | "targetAt" | "target" | "sourceAt", Int16Array> {
    const { items } = this.#numbers, sourceLength = items[start], targetLength = items[start + 1];
    let end = start + 2;
    const next = (length: number): Int16Array => items.subarray(end, end += length);
    return {
      source: next(sourceLength),
      targetAt: next(sourceLength),
      target: next(targetLength),
      sourceAt: next(targetLength),
    };
  }

  ask(start: number, view: View, queries: Queries): void {
    const pair = this.pairAt(start);
    addSource(view, queries, pair.source);
    addTarget(view, queries, pair.target, pair.target.length, pair);
  }
}

/** Rarer words, and those beyond the most frequent, are unknown to the network. */
const LEAST_COUNT = 2, MOST_SOURCE_WORDS = 32_000, MOST_TARGET_WORDS = 16_000;
const CLASSES = 128, JUMP_CLASSES = 32, WORDS_FOR_CLASSES = 2_000_000;
const NO_WORDS = new Int32Array(0);

export interface Dataset {
  sentences: SentencePairs;
  sourceWords: Vocabulary;
  targetWords: Vocabulary;
  /** By class, its first word; then the number of target words. */
  firstWords: number[];
  /** How many target words of the text are unknown. */
  unknownWords: number;
}

/** The corpus's numbers of the words that the network knows, the most frequent first. */
function frequentWords({ counts }: NumberedSide, most: number): number[] {
  return [...counts.keys()].filter((word) => counts[word] >= LEAST_COUNT)
    .sort((a, b) => counts[b] - counts[a]).slice(0, most);
}

function renumbering({ counts }: NumberedSide, known: number[]): (words: Int32Array) => Int32Array {
  const numbers = new Int32Array(counts.length).fill(Special.Unknown);
  known.forEach((word, at) => numbers[word] = Special.Size + at);
  return (words) => words.map((word) => numbers[word]);
}

function vocabularyOf(side: NumberedSide, known: number[]): Vocabulary {
  const builder = new VocabularyBuilder();
  // No token has a space.
  for (let special = 0; special < Special.Size; special++) builder.internWord(` ${special}`);
  for (const word of known) builder.internWord(wordOf(side.words, word));
  return builder.finish();
}

function classify(sentences: SentencePairs, words: number): number[] {
  const clustering = new Clustering(words), step = Math.ceil(sentences.words / WORDS_FOR_CLASSES);
  for (let pair = 0; pair < sentences.starts.length; pair += step) {
    const { source, target, sourceAt } = sentences.pairAt(sentences.starts[pair]);
    target.forEach((word, at) => {
      clustering.add(word, target[at - 1] ?? Special.Edge);
      clustering.add(word, words + (target[at + 1] ?? Special.Edge));
      if (source.length === 0) return;
      clustering.add(word, 2 * words + source[Math.max(sourceAt[at], ~sourceAt[at])]);
    });
  }
  return clustering.finish(CLASSES, Special.Size);
}

/** Numbers the target words anew, in the order of their classes. */
function inClasses(
  sentences: SentencePairs,
  side: NumberedSide,
  targets: number[],
): Omit<Dataset, "sourceWords"> {
  const classOf = classify(sentences, Special.Size + targets.length);
  const order = [...classOf.keys()].sort((a, b) => classOf[a] - classOf[b]), places: number[] = [];
  order.forEach((word, place) => places[word] = place);
  for (const start of sentences.starts) {
    const { target } = sentences.pairAt(start);
    target.forEach((word, at) => target[at] = places[word]);
  }
  const known = order.slice(Special.Size).map((word) => targets[word - Special.Size]);
  return {
    sentences,
    targetWords: vocabularyOf(side, known),
    firstWords: Array.from(
      { length: CLASSES + 1 },
      (_, c) => classOf.filter((own) => own < c).length,
    ),
    unknownWords: side.counts.length - targets.length,
  };
}

/** Answers yes for a share of its calls, evenly, and for the first. */
function sampler(share: number): () => boolean {
  let seen = 0;
  return () => Math.ceil(seen * share) !== Math.ceil(++seen * share);
}

/** Takes pairs from all over the corpus, with about `mostWords` on both sides. */
export function planPairs(text: AlignedText, mostWords: number, meter: Meter): Dataset {
  const sources = frequentWords(text.source, MOST_SOURCE_WORDS),
    targets = frequentWords(text.target, MOST_TARGET_WORDS);
  const ofSource = renumbering(text.source, sources), ofTarget = renumbering(text.target, targets);
  const sentences = new SentencePairs(),
    tick = meter("choosing pairs", rowCount(text.links), "pairs");
  const takes = sampler(mostWords / (lengthOf(text.source.rows) + lengthOf(text.target.rows)));
  for (const { source, target, links } of pairsOf(text, tick)) {
    if (takes()) sentences.add({ source: ofSource(source), target: ofTarget(target), links });
  }
  return {
    ...inClasses(sentences, text.target, targets),
    sourceWords: vocabularyOf(text.source, sources),
  };
}

/** The same pairs, with a class for each jump. */
export function planJumps(pairs: Dataset): Dataset {
  const firstWords = Array.from({ length: JUMP_CLASSES + 1 }, (_, c) => Math.min(c, JUMP_WORDS));
  return { ...pairs, firstWords };
}

/** Takes about `mostWords` from all over a text in the target language. */
export function planProse(text: NumberedSide, mostWords: number): Dataset {
  const targets = frequentWords(text, MOST_TARGET_WORDS), ofTarget = renumbering(text, targets);
  const sentences = new SentencePairs(), takes = sampler(mostWords / lengthOf(text.rows));
  using rows = new RowReader(text.rows);
  for (let line = 0; line < rowCount(text.rows); line++) {
    const words = rows.get(line).subarray(0, LONGEST_SENTENCE);
    if (words.length > 0 && takes()) {
      sentences.add({ source: NO_WORDS, target: ofTarget(words), links: NO_WORDS });
    }
  }
  return { ...inClasses(sentences, text, targets), sourceWords: vocabularyOf(text, []) };
}
