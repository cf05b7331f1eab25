/**
 * What the confidence in a translation is judged by. All of it comes from the best derivation, so it
 * needs no further search. Stored calibrations depend on the names and their meanings.
 */
import { type Dictionary, isPlainWord } from "../../features/guess/dictionary.ts";
import { nameOdds } from "../../features/guess/guesser.ts";
import { chanceOf } from "../../features/guess/reliability.ts";
import { dictionaryOf } from "../../features/pair_aligner.ts";
import { languageModel, ruleTable } from "../../features/registry.ts";
import { type DerivationNode, nodesOf, ownPositions } from "../../model/derivation.ts";
import type { CompiledModel } from "../../model/model.ts";
import { findWord, NOT_FOUND } from "../../text/vocabulary.ts";
import type { Alternative, Translation } from "../translation.ts";

export type Evidence = Record<string, number>;

/** A dictionary's probabilities count half for a word that was seen this often. */
const HALF_TRUSTED = 2;

const lettersOf = (tokens: readonly string[]): number =>
  tokens.reduce((sum, token) => sum + token.length, 0);

/** Words count by their letters, as they do in chrF. `best` must have its features and derivation. */
export function evidenceOf(
  model: CompiledModel,
  { source, match }: Translation,
  best: Alternative,
): Evidence {
  const { tokens } = best, given = new Set(source);
  const letters = lettersOf(source), written = Math.max(lettersOf(tokens), 1);
  const dictionary = dictionaryOf(model);
  const letterRatio = Math.log(written / letters);
  return {
    length: Math.log(source.length),
    wordLength: letters / source.length,
    wordRatio: Math.log(Math.max(tokens.length, 1) / source.length),
    letterRatio,
    letterMismatch: Math.abs(letterRatio),
    unchanged: lettersOf(tokens.filter((token) => given.has(token))) / written,
    nearMatch: Math.max((match?.percent ?? 0) / 100 - 0.5, 0),
    ...coverage(best.derivation!, best.subwords?.source ?? source, dictionary),
    ...dictionary && familiarity(source, dictionary),
    ...scoresPerWord(model, best),
  };
}

/** The shares of the sentence that were translated in each way. */
function coverage(root: DerivationNode, source: string[], dictionary?: Dictionary): Evidence {
  const shares = { inPhrases: 0, guessed: 0, copiedNames: 0, copiedWords: 0 };
  const letters = lettersOf(source);
  for (const node of nodesOf(root)) {
    const places = ownPositions(node, "source"), words = places.map((at) => source[at]);
    const share = lettersOf(words) / letters, word = words.join("");
    if (node.origin === "guessed") shares.guessed += share;
    else if (!node.origin && words.length > 1) shares.inPhrases += share;
    else if (node.origin && isPlainWord(word)) {
      const [before, after] = [source[places[0] - 1], source[places.at(-1)! + 1]];
      const isName = dictionary ? chanceOf(nameOdds(dictionary, before, word, after)) : 0;
      shares.copiedNames += isName * share;
      shares.copiedWords += (1 - isName) * share;
    }
  }
  return shares;
}

/** How often the corpus has the sentence's words, and how well it agrees on their translations. */
function familiarity(source: string[], dictionary: Dictionary): Evidence {
  const { words, logCounts, logProbabilities, firstEntry } = dictionary;
  const sums = { frequency: 0, unambiguous: 0 }, letters = lettersOf(source);
  for (const token of source) {
    const word = findWord(words, token), share = token.length / letters;
    if (word === NOT_FOUND) continue;
    const count = Math.exp(logCounts[word]), likeliest = logProbabilities[firstEntry[word]];
    sums.frequency += share * logCounts[word];
    sums.unambiguous += share * Math.exp(likeliest) * count / (count + HALF_TRUSTED);
  }
  return sums;
}

/** Unweighted, so that a calibration outlasts a change of weights. */
function scoresPerWord({ features }: CompiledModel, best: Alternative): Evidence {
  const scores: Evidence = {};
  for (const { name, kind, offset, size } of features) {
    if (kind !== languageModel.name && kind !== ruleTable.name) continue;
    for (let i = 0; i < size; i++) {
      scores[`${name}:${i + 1}`] = best.features[offset + i] / (best.tokens.length + 1);
    }
  }
  return scores;
}
