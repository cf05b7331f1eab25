import { VocabularyBuilder, vocabularySize } from "../../text/vocabulary.ts";
import { numberText } from "../corpus/numbered_text.ts";
import { lengthOf, rowCount } from "../scratch/row_file.ts";
import { type Range, rangesOfWeight, type Resources } from "../shards/work.ts";
import { collectGarbage } from "../workspace/memory.ts";
import { type Spellings, spellingsOf } from "./cognates.ts";
import { shrink, updateTension } from "./maximize.ts";
import { type Counted, type Direction, type Shard, work } from "./pass.ts";
import { growDiagFinalAnd } from "./symmetrize.ts";
import { firstOccurrences, loadText, type Text } from "./text.ts";

const PASSES = 5;
const INITIAL_TENSION = 4;
/** For each direction. Each shard reads the whole text, so there are few. */
const MOST_SHARDS = 24, LEAST_SHARD_WORDS = 100_000;
/** A word in the text and its choice, and its share of the shards at work. */
const BYTES_A_WORD = 12;
/** Keeps every position within 31 bits. */
const MOST_PART_WORDS = 2 ** 30;

/** The parts in which a corpus of so many words, of both sides, is aligned. */
export function partsFor(words: number, memory: number): number {
  return Math.max(1, Math.ceil(words / Math.min(memory / BYTES_A_WORD, MOST_PART_WORDS)));
}

/**
 * Aligns two tokenised files of equal length, in which a pair has words on both sides or on
 * neither. Gives a line of links for each pair, the same on any threads. The tension is learnt if
 * absent. With a `stemLength`, words that begin with the same so many letters count as one.
 */
export async function alignCorpus(
  files: [source: string, target: string],
  { tension, parts: partCount = 1, stemLength }: {
    tension?: number;
    parts?: number;
    stemLength?: number;
  },
  resources: Resources,
  write: (line: string) => void,
): Promise<void> {
  const { folder, meter } = resources, sides = [];
  for (const [side, file] of files.entries()) {
    const vocabulary = new VocabularyBuilder();
    vocabulary.internWord("");
    const stems = stemLength ? new Stems(vocabulary, stemLength) : undefined;
    const rows = await numberText(file, `${folder}/text${side}`, {
      vocabulary,
      meter,
      visit: stems?.renumber,
    });
    sides.push({ rows, words: (stems?.vocabulary ?? vocabulary).finish() });
  }
  const [source, target] = sides, pairs = rowCount(source.rows);
  const spellings = [
    spellingsOf(source.words, target.words),
    spellingsOf(target.words, source.words),
  ];
  const wordsIn = (from: number, to: number): number =>
    lengthOf(source.rows, from, to) + lengthOf(target.rows, from, to);
  const parts = rangesOfWeight(
    pairs,
    (at) => wordsIn(at, at + 1),
    1 + wordsIn(0, pairs) / partCount,
  );
  const tick = meter(`${PASSES} passes`, pairs, "pairs");
  for (const part of parts) {
    if (part.from > 0) collectGarbage();
    const texts = sides.map(({ rows, words }) => loadText(rows, part, vocabularySize(words)));
    const onShare = (share: number): void => tick(part.from + share * (part.to - part.from));
    const [targetOf, sourceOf] = await choose(texts, spellings, tension, resources, onShare);
    const merged = meter("merging", part.to - part.from, "pairs");
    for (let at = 0; at < part.to - part.from; merged(++at)) {
      const of = (choices: Int16Array, { starts }: Text): Int16Array =>
        choices.subarray(starts[at], starts[at + 1]);
      write(growDiagFinalAnd(of(sourceOf, texts[1]), of(targetOf, texts[0])));
    }
  }
}

/** They depend on the text alone, so that sums come in one order wherever the shards run. */
function shardsOf({ words, counts }: Text, direction: number): Shard[] {
  const weight = Math.max(words.length / MOST_SHARDS, LEAST_SHARD_WORDS);
  return rangesOfWeight(counts.length, (word) => counts[word], weight).map((range) => ({
    ...range,
    direction,
  }));
}

/** Trains both directions, and returns for each side what its words pick. */
async function choose(
  texts: Text[],
  spellings: Spellings[],
  tension: number | undefined,
  { folder, shards: run }: Resources,
  onShare: (share: number) => void,
): Promise<Int16Array[]> {
  const shards = texts.flatMap(shardsOf), learnsTension = tension === undefined;
  let directions = texts.map((): Direction => ({ tension: tension ?? INITIAL_TENSION }));
  async function* runPass<Result>(pass: number): AsyncGenerator<[Shard, Result]> {
    const input = {
      texts,
      directions,
      folder,
      learnsTension,
      isLast: pass === PASSES,
      spellings: pass === 1 ? spellings : undefined,
    };
    const spent = shards.map(({ rows }) => rows);
    let at = 0;
    for await (
      const result of run(work, input, shards, (share) => onShare((pass - 1 + share) / PASSES))
    ) {
      yield [shards[at++], result as Result];
    }
    for (const rows of spent) if (rows) await Deno.remove(rows.path);
  }

  for (let pass = 1; pass < PASSES; pass++) {
    const totals = texts.toReversed().map(({ counts }) => new Float64Array(counts.length)),
      distances = [0, 0];
    for await (const [shard, counted] of runPass<Counted>(pass)) {
      shard.rows = counted.rows;
      counted.totals.forEach((total, word) => totals[shard.direction][word] += total);
      distances[shard.direction] += counted.distance;
    }
    directions = directions.map(({ tension }, d) => ({
      // The first pass knows no translations, so its links only echo the prior.
      tension: learnsTension && pass > 1
        ? updateTension(tension, distances[d], texts[d], texts[1 - d])
        : tension,
      normalizers: totals[d].map(shrink),
    }));
  }
  const choices = texts.map(({ words }) => new Int16Array(words.length));
  for await (const [shard, chosen] of runPass<Int16Array>(PASSES)) {
    putInPlace(chosen, shard, texts[shard.direction], choices[shard.direction]);
  }
  return choices;
}

/** A shard's choices come sorted by word. */
function putInPlace(chosen: Int16Array, shard: Range, text: Text, choices: Int16Array): void {
  const next = firstOccurrences(text.counts, shard), { words } = text, { from, to } = shard;
  for (let at = 0; at < words.length; at++) {
    if ((words[at] - from) >>> 0 < to - from) choices[at] = chosen[next[words[at] - from]++];
  }
}

/**
 * Numbers words by their first letters, in lower case. In a small corpus most forms are too rare to
 * align well.
 */
class Stems {
  readonly vocabulary = new VocabularyBuilder();
  readonly #ofWord: number[] = [];

  constructor(readonly words: VocabularyBuilder, readonly length: number) {}

  readonly renumber = (row: Int32Array): void => {
    while (this.#ofWord.length < this.words.size) {
      const word = this.words.word(this.#ofWord.length);
      const stem = /^\p{L}[\p{L}\p{M}-]*$/u.test(word)
        ? [...word.toLowerCase()].slice(0, this.length).join("")
        : word;
      this.#ofWord.push(this.vocabulary.internWord(stem));
    }
    row.forEach((word, at) => row[at] = this.#ofWord[word]);
  };
}
