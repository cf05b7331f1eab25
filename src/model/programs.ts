/**
 * Turns each target side into a program for the scorers, in which every run of words is already a
 * scored fragment. For each language model in turn, a program lists the side's symbols up to
 * TARGET_END, with a run's left and right state, both 0 or more, in place of its words.
 */
import { intList, sharedArray, sharedInts } from "../arrays.ts";
import { pack, unpack } from "../packed.ts";
import { type Meter, UNMETERED } from "../progress.ts";
import { findBytes, type Vocabulary, vocabularySize } from "../text/vocabulary.ts";
import type { Grammar } from "./grammar/grammar.ts";
import { END_MARKER, START_MARKER, TARGET_END } from "./grammar/symbols.ts";
import { Fragment } from "./lm/fragments.ts";
import {
  estimateBias,
  LOG10_UNIT,
  type NgramTable,
  SENTENCE_END,
  SENTENCE_START,
  UNKNOWN_WORD,
} from "./lm/table.ts";
import type { LanguageModel, Programs } from "./model.ts";

/** Log10 scores of a target side's runs of words. */
export enum ProgramScore {
  /** As the search counts them. */
  Inside,
  /** As Moses estimates them for its table limit. */
  InIsolation,
  Size,
}

/** The table's number for each target word. */
export function mapTargetWords(targetWords: Vocabulary, table: NgramTable): Int32Array {
  const { bytes, starts } = targetWords, { classes } = table;
  const words = sharedInts(vocabularySize(targetWords));
  for (let word = 0; word < words.length; word++) {
    const found = findBytes((classes ?? table).words, bytes, starts[word], starts[word + 1]);
    words[word] = classes ? classes.numbers[found] ?? classes.other : Math.max(found, UNKNOWN_WORD);
  }
  words[START_MARKER] = SENTENCE_START;
  words[END_MARKER] = SENTENCE_END;
  return words;
}

export function buildPrograms(
  grammar: Grammar,
  languageModels: LanguageModel[],
  meter: Meter = UNMETERED,
): Programs {
  const { targetSymbols: symbols, targetStarts } = grammar;
  const count = targetStarts.length - 1;
  const code = intList(), starts = new Int32Array(count);
  const scoreCount = count * languageModels.length * ProgramScore.Size;
  const scores = sharedArray<Float32Array>(Float32Array, scoreCount);
  const fragments = languageModels.map(({ table }) => new Fragment(table));
  const tick = meter("scoring the rules' words", count, "target sides");
  for (let target = 0, scoreAt = 0; target < count; target++) {
    if (target % 4096 === 0) tick(target);
    starts[target] = code.length;
    for (let lm = 0; lm < fragments.length; lm++, scoreAt += ProgramScore.Size) {
      const run = fragments[lm], { words, table } = languageModels[lm];
      let inside = 0, bias = 0;
      for (
        let at = unpack(targetStarts, target), end = unpack(targetStarts, target + 1);
        at < end;
      ) {
        if (unpack(symbols, at) < 0) {
          code.push(unpack(symbols, at++));
          continue;
        }
        run.reset();
        while (at < end && unpack(symbols, at) >= 0) run.appendWord(words[unpack(symbols, at++)]);
        code.push(run.left);
        code.push(run.right);
        inside += run.score;
        bias += estimateBias(table, run.left >> 1);
      }
      code.push(TARGET_END);
      scores[scoreAt + ProgramScore.Inside] = inside / LOG10_UNIT;
      scores[scoreAt + ProgramScore.InIsolation] = (inside - bias) / LOG10_UNIT;
    }
  }
  return { code: code.share(), starts: pack(starts), scores };
}
