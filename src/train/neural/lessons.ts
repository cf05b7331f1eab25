/** The corpus in the network's own words, held in memory for the passes over it. */
import { List } from "../../arrays.ts";
import { Special } from "../../neural/network.ts";
import { Affiliation, type Queries } from "../../neural/queries.ts";
import type { Meter } from "../../progress.ts";
import { type Vocabulary, VocabularyBuilder, wordOf } from "../../text/vocabulary.ts";
import {
  type AlignedText,
  type NumberedPair,
  type NumberedSide,
  pairsOf,
} from "../aligned_text.ts";
import { lengthOf, rowCount } from "../scratch/row_file.ts";
import { Clustering } from "./classes.ts";

/** Rarer words, and those beyond the most frequent, are unknown to the network. */
const LEAST_COUNT = 2, MOST_SOURCE_WORDS = 32_000, MOST_TARGET_WORDS = 16_000;
export const LONGEST_SENTENCE = 250;
const CLASSES = 128, WORDS_FOR_CLASSES = 1_000_000;

/** Sentence pairs, each as its lengths, its words and their affiliations. */
export class Lessons {
  readonly #numbers = new List(new Int16Array(256));
  readonly #affiliation = new Affiliation();
  /** A pair's place among the numbers. */
  readonly starts: number[] = [];
  /** Of both sides. */
  words = 0;

  add({ source, target, links }: NumberedPair): void {
    if (source.length === 0 || Math.max(source.length, target.length) > LONGEST_SENTENCE) return;
    const affiliation = this.#affiliation;
    affiliation.begin(source.length, target.length);
    for (let at = 0; at < links.length; at += 2) affiliation.link(links[at], links[at + 1]);
    affiliation.finish(source.length, target.length);
    this.starts.push(this.#numbers.length);
    this.words += source.length + target.length;
    const { targetAt, sourceAt } = affiliation, lengths = [source.length, target.length];
    for (
      const part of [
        lengths,
        source,
        targetAt.subarray(0, source.length),
        target,
        sourceAt.subarray(0, target.length),
      ]
    ) {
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

  ask(start: number, queries: Queries): void {
    const pair = this.pairAt(start);
    queries.addSource(pair.source);
    queries.addTarget(pair.target, pair.target.length, pair);
  }
}

export interface Course {
  lessons: Lessons;
  sourceWords: Vocabulary;
  targetWords: Vocabulary;
  /** By class, its first word; then the number of target words. */
  firstWords: number[];
  /** How many target words of the corpus are unknown. */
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

function classify(lessons: Lessons, words: number): number[] {
  const clustering = new Clustering(words), step = Math.ceil(lessons.words / 2 / WORDS_FOR_CLASSES);
  for (let pair = 0; pair < lessons.starts.length; pair += step) {
    const { source, target, sourceAt } = lessons.pairAt(lessons.starts[pair]);
    target.forEach((word, at) => {
      clustering.add(word, target[at - 1] ?? Special.Edge);
      clustering.add(word, words + (target[at + 1] ?? Special.Edge));
      clustering.add(word, 2 * words + source[sourceAt[at]]);
    });
  }
  return clustering.finish(CLASSES, Special.Size);
}

/** Takes pairs from all over the corpus, with about `mostWords` on both sides. */
export function planCourse(text: AlignedText, mostWords: number, meter: Meter): Course {
  const sources = frequentWords(text.source, MOST_SOURCE_WORDS),
    targets = frequentWords(text.target, MOST_TARGET_WORDS);
  const [ofSource, ofTarget] = [
    renumbering(text.source, sources),
    renumbering(text.target, targets),
  ];
  const lessons = new Lessons(),
    share = mostWords / (lengthOf(text.source.rows) + lengthOf(text.target.rows));
  let seen = 0;
  for (
    const { source, target, links } of pairsOf(
      text,
      meter("choosing pairs", rowCount(text.links), "pairs"),
    )
  ) {
    if (Math.ceil(seen * share) === Math.ceil(++seen * share)) continue;
    lessons.add({ source: ofSource(source), target: ofTarget(target), links });
  }

  const classOf = classify(lessons, Special.Size + targets.length);
  const order = [...classOf.keys()].sort((a, b) => classOf[a] - classOf[b]), places: number[] = [];
  order.forEach((word, place) => places[word] = place);
  for (const start of lessons.starts) {
    const { target } = lessons.pairAt(start);
    target.forEach((word, at) => target[at] = places[word]);
  }
  const firstWords = Array.from(
    { length: CLASSES + 1 },
    (_, c) => classOf.filter((own) => own < c).length,
  );
  return {
    lessons,
    sourceWords: vocabularyOf(text.source, sources),
    targetWords: vocabularyOf(
      text.target,
      order.slice(Special.Size).map((word) => targets[word - Special.Size]),
    ),
    firstWords,
    unknownWords: text.target.counts.length - targets.length,
  };
}
