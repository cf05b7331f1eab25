/**
 * Links the words of one new pair, with nothing but a stored model. Its dictionary, its rules and
 * the spelling tell which words belong together. A hidden Markov model in each direction (Vogel, Ney
 * and Tillmann 1996) then places the rest by their neighbours.
 */
import { cached } from "../maps.ts";
import { FIRST_PARSED_TABLE, targetOf } from "../model/grammar/grammar.ts";
import { findChild, firstValue, NO_CHILD } from "../model/grammar/trie.ts";
import { type CompiledModel, type Model, RankedGroup, RankedRule } from "../model/model.ts";
import { findWord, NOT_FOUND, wordOf } from "../text/vocabulary.ts";
import { guess } from "./builtin/guess.ts";
import type { Dictionary } from "./guess/dictionary.ts";

export type Link = [source: number, target: number];

/** How far a link is believed for each kind of evidence. Chosen on development text. */
const SAME_TOKEN = 1, COGNATE = 0.5, OTHER_FORM = 0.8, BEST_RULE = 0.7;
/** The same for two words that nothing else accounts for, for any two, and for no link. */
const BOTH_UNKNOWN = 0.01, ANY = 0.0002, UNLINKED = 0.0007;
/** What a jump loses with each word that it is off the next. */
const JUMP_DECAY = 0.6;
/** Of the two directions' posteriors together. Two words without another link need less. */
const LEAST_POSTERIOR = 0.8, LEAST_FOR_UNLINKED = 0.15;
const MOST_RULES = 20, MOST_REMEMBERED = 2 ** 14;
/** Shorter runs of letters are shared by chance, and longer tokens are no words. */
const SHORTEST_STEM = 4, LONGEST_WORD = 64;

function lettersOf(token: string): string {
  if (token.length > LONGEST_WORD) return "";
  if (/^[A-JL-Ya-jl-y]*$/.test(token)) return token.toLowerCase();
  return token.toLowerCase().normalize("NFD").replace(/[^\p{L}\p{N}]/gu, "").replace(/[kz]/g, "c");
}

/** Whether `text` has the first two letters of `word` somewhere. Few do, and this makes no string. */
function hasStart(text: string, word: string): boolean {
  const first = word.charCodeAt(0), second = word.charCodeAt(1);
  for (let at = text.length - SHORTEST_STEM; at >= 0; at--) {
    if (text.charCodeAt(at) === first && text.charCodeAt(at + 1) === second) return true;
  }
  return false;
}

/** The share of the shorter word that is a run of the other's letters, as in forms and compounds. */
function likeness(a: string, b: string): number {
  if (a === b) return Number(a !== "");
  if (a.length > b.length) return likeness(b, a);
  if (a.length < SHORTEST_STEM || !hasStart(b, a)) return 0;
  let length = Math.max(SHORTEST_STEM, Math.ceil(0.6 * a.length)) - 1, found = 0;
  while (++length <= a.length && b.includes(a.slice(0, length))) found = length;
  return found && found / a.length;
}

/** Adds to each place what may jump there from the others, in two passes. `step` is the usual jump. */
function jump(from: number[], step: 1 | -1): number[] {
  const { length } = from, to = from.map(() => 0);
  for (let at = -1, sum = 0; at < length; at++) {
    sum = sum * JUMP_DECAY + (at >= step && at - step < length ? from[at - step] : 0);
    if (at >= 0) to[at] = sum;
  }
  for (let at = length, sum = 0; at >= 0; at--) {
    if (at < length) to[at] += sum;
    sum = (sum + (at >= step && at - step < length ? from[at - step] : 0)) * JUMP_DECAY;
  }
  return to;
}

function normalize(values: number[]): number {
  const sum = values.reduce((a, b) => a + b);
  for (let at = 0; at < values.length; at++) values[at] /= sum;
  return sum;
}

/** For each word of one side, how likely it is to come from each word of the other. */
function posteriors(affinities: number[][]): number[][] {
  const { length } = affinities[0], sums: number[] = [];
  let forward = affinities[0].map((_, at) => JUMP_DECAY ** at);
  normalize(forward);
  const linked = affinities.map((row, word) => {
    const own = (word === 0 ? forward : jump(forward, 1)).map((value, at) => value * row[at]);
    forward = own.map((value, at) => value + UNLINKED * forward[at]);
    sums.push(normalize(forward));
    return own;
  });
  let backward = affinities[0].map((_, at) => JUMP_DECAY ** (length - 1 - at));
  const total = backward.reduce((sum, value, at) => sum + value * forward[at], 0);
  for (let word = linked.length - 1; word >= 0; word--) {
    const after = backward, row = affinities[word];
    linked[word] = linked[word].map((value, at) => value * after[at] / sums[word] / total);
    backward = jump(after.map((value, at) => value * row[at]), -1)
      .map((value, at) => (value + UNLINKED * after[at]) / sums[word]);
  }
  return linked;
}

export function dictionaryOf({ features }: CompiledModel): Dictionary | undefined {
  return features.find(({ kind }) => kind === guess.name)?.data as Dictionary | undefined;
}

interface Translation {
  token: string;
  letters: string;
  probability: number;
}

export class PairAligner {
  readonly #dictionary?: Dictionary;
  readonly #translations = new Map<string, Translation[]>();

  constructor(readonly model: Model) {
    this.#dictionary = dictionaryOf(model);
  }

  /** Takes the tokens that the rules see. The links are in order. */
  align(source: readonly string[], target: readonly string[]): Link[] {
    if (source.length === 0 || target.length === 0) return [];
    const bySource = this.#affinities(source, target);
    const byTarget = target.map((_, j) => bySource.map((row) => row[j]));
    const ofSource = posteriors(bySource), ofTarget = posteriors(byTarget);
    const likely = source.flatMap((_, i) =>
      target.flatMap((_, j) => {
        const posterior = ofSource[i][j] + ofTarget[j][i];
        return posterior >= LEAST_FOR_UNLINKED ? { i, j, posterior } : [];
      })
    ).sort((a, b) => b.posterior - a.posterior);
    const links: Link[] = [], sources = new Set<number>(), targets = new Set<number>();
    for (const { i, j, posterior } of likely) {
      if (posterior < LEAST_POSTERIOR && (sources.has(i) || targets.has(j))) continue;
      links.push([i, j]);
      sources.add(i);
      targets.add(j);
    }
    return links.sort((a, b) => a[0] - b[0] || a[1] - b[1]);
  }

  /** By source position and target position, the evidence for a link. */
  #affinities(source: readonly string[], target: readonly string[]): number[][] {
    const targetLetters = target.map(lettersOf);
    const rows = source.map((token) => {
      const letters = lettersOf(token), translations = this.#translationsOf(token);
      return target.map((other, j) => {
        let best = other === token ? SAME_TOKEN : COGNATE * likeness(letters, targetLetters[j]);
        for (const { token, letters, probability } of translations) {
          if (probability <= best) break;
          const share = token === other ? 1 : OTHER_FORM * likeness(letters, targetLetters[j]);
          best = Math.max(best, share * probability);
        }
        return best;
      });
    });
    const doubtOf = (best: number): number => BOTH_UNKNOWN / (BOTH_UNKNOWN + best);
    const doubts = target.map((_, j) => doubtOf(Math.max(...rows.map((row) => row[j]))));
    return rows.map((row) => {
      const doubt = doubtOf(Math.max(...row));
      return row.map((value, j) => value + ANY + BOTH_UNKNOWN * doubt * doubts[j]);
    });
  }

  /** For each table and label, the best rules whose source side is this word, best first. */
  #rulesOf(token: string): number[][] {
    const { grammar: { trie: { nodes, index }, tables, sourceWords }, ranking } = this.model;
    const word = findWord(sourceWords, token), found: number[][] = [];
    if (word === NOT_FOUND) return found;
    for (const { root } of tables.slice(FIRST_PARSED_TABLE)) {
      const node = findChild(nodes, index, root, word);
      if (node === NO_CHILD) continue;
      for (let group = firstValue(nodes, node); group < firstValue(nodes, node + 1); group++) {
        const first = ranking.groups[group * RankedGroup.Size + RankedGroup.First];
        const end = ranking.groups[group * RankedGroup.Size + RankedGroup.End];
        found.push(Array.from(
          { length: Math.min(end - first, MOST_RULES) },
          (_, rank) => ranking.rules[(first + rank) * RankedRule.Size + RankedRule.Rule],
        ));
      }
    }
    return found;
  }

  /** The likeliest first. A rule's rank stands for its probability, since any model has that. */
  #translationsOf(token: string): Translation[] {
    if (this.#translations.size >= MOST_REMEMBERED) this.#translations.clear();
    return cached(this.#translations, token, () => {
      const { grammar } = this.model, found = new Map<string, number>();
      const add = (word: string, probability: number) =>
        found.set(word, Math.max(found.get(word) ?? 0, probability));
      for (const rules of this.#rulesOf(token)) {
        rules.forEach((rule, rank) => {
          const words = targetOf(grammar, rule).filter((symbol) => symbol >= 0);
          for (const word of words) {
            add(wordOf(grammar.targetWords, word), BEST_RULE / (1 + rank) / words.length);
          }
        });
      }
      if (this.#dictionary) {
        const { words, firstEntry, phrases, translations, logProbabilities } = this.#dictionary;
        const word = findWord(words, token), end = word === NOT_FOUND ? 0 : firstEntry[word + 1];
        for (let entry = firstEntry[word]; entry < end; entry++) {
          for (const each of wordOf(phrases, translations[entry]).split(" ")) {
            add(each, Math.exp(logProbabilities[entry]));
          }
        }
      }
      return [...found].sort((a, b) => b[1] - a[1])
        .map(([token, probability]) => ({ token, letters: lettersOf(token), probability }));
    });
  }
}
