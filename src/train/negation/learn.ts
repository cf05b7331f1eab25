/**
 * Learns how strongly each word of both languages negates, from a few negators of one. The strengths
 * of a sentence's words should add up to those of its translation's. So "nicht" takes the credit
 * that "gefunden" would get from co-occurrence alone, and "ne" and "pas" share theirs.
 */
import { cached } from "../../maps.ts";
import { parseToken } from "../../text/reversible/tokens.ts";
import { wordOf } from "../../text/vocabulary.ts";
import type { NumberedSide } from "../align/aligned_text.ts";
import { rowCount, RowReader } from "../scratch/row_file.ts";

/** Each round crosses to the other language: "not", "nicht", "failed", "fehlgeschlagen". */
const ROUNDS = 4, ITERATIONS = 20;
/** How many negated pairs are held in memory. */
const MOST_PAIRS = 200_000;
const FEWEST_NEGATIONS = 20;
/** The negation that a free translation has without any word to account for it. */
const UNEXPLAINED = 0.02;
/** How many occurrences of a word its affix counts for. */
const AFFIX_WEIGHT = 2;
/** Each affix starts with this many words that do not negate. */
const AFFIX_DOUBT = 3;
/**
 * Taken from each word's credit, since a rare word gets that of any loose translation. At first, none
 * has earned enough.
 */
const DISCOUNT = 0.3, UNDISCOUNTED_ITERATIONS = 3;
const LEAST_STRENGTH = 0.1, WEAK = 0.3, PLAIN_NEGATION = 0.5;

/** One language's words, with those that differ only in case or spacing as one. */
class Side {
  readonly forms: string[];
  /** By token. */
  readonly formOf: Int32Array;
  /** By form, the numbers of its beginnings and endings. */
  readonly affixes: number[][];
  readonly affixCount: number;
  /** By form. */
  strengths: Float64Array;

  constructor(readonly text: NumberedSide, negators: readonly string[]) {
    const forms = new Map<string, number>(), affixes = new Map<string, number>();
    this.formOf = Int32Array.from(
      text.counts,
      (_, token) => cached(forms, plainForm(wordOf(text.words, token)), () => forms.size),
    );
    this.forms = [...forms.keys()];
    this.affixes = this.forms.map((form) =>
      affixesOf(form, forms).map((affix) => cached(affixes, affix, () => affixes.size))
    );
    this.affixCount = affixes.size;
    const given = new Set(negators.map(plainForm));
    this.strengths = Float64Array.from(this.forms, (form) => Number(given.has(form)));
  }

  /** Of the whole text. */
  get negations(): number {
    return this.text.counts.reduce(
      (sum, n, token) => sum + n * this.strengths[this.formOf[token]],
      0,
    );
  }

  byToken(): [string, number][] {
    return [...this.formOf.entries()].filter(([, form]) => this.strengths[form] > 0)
      .map(([token, form]) => [wordOf(this.text.words, token), this.strengths[form]]);
  }
}

function plainForm(token: string): string {
  return parseToken(token).text.toLowerCase().normalize().replaceAll("’", "'");
}

/** The beginning of "unable", which is before a known word, is not that of "uncle". */
function affixesOf(form: string, known: Map<string, number>): string[] {
  const prefixes = [1, 2, 3].filter((length) => form.length >= length + 3).flatMap((length) => {
    const prefix = form.slice(0, length);
    return known.has(form.slice(length)) ? `${prefix}+` : length > 1 ? `${prefix}-` : [];
  });
  const endings = [3, 4, 5].filter((length) => form.length >= length + 2);
  return [...prefixes, ...endings.map((length) => `-${form.slice(-length)}`)];
}

interface Negated {
  /** The forms of a sentence whose translation has this much negation. */
  sentences: { forms: Int32Array; negation: number }[];
  /** By form, in all the sentences that were read. */
  counts: Float64Array;
}

function negatedIn(side: Side, other: Side): Negated {
  using rows = new RowReader(side.text.rows);
  using otherRows = new RowReader(other.text.rows);
  const sentences: Negated["sentences"] = [], counts = new Float64Array(side.forms.length);
  const isWord = side.forms.map((form) => /\p{L}/u.test(form));
  for (let line = 0; line < rowCount(rows.rows) && sentences.length < MOST_PAIRS; line++) {
    let negation = 0;
    for (const token of otherRows.get(line)) negation += other.strengths[other.formOf[token]];
    const row = rows.get(line);
    for (const token of row) counts[side.formOf[token]]++;
    if (negation === 0) continue;
    const forms = row.map((token) => side.formOf[token]).filter((form) => isWord[form]);
    sentences.push({ forms, negation });
  }
  return { sentences, counts };
}

/** By form, the strength of the other words with its most telling affix. None counts more than once. */
function affixStrengths(side: Side, credits: Float64Array, counts: Float64Array): number[] {
  const sums = new Float64Array(side.affixCount), weights = sums.slice().fill(AFFIX_DOUBT);
  side.affixes.forEach((own, form) => {
    for (const affix of own) {
      sums[affix] += credits[form] / (counts[form] + 1);
      weights[affix] += counts[form] / (counts[form] + 1);
    }
  });
  return side.affixes.map((own, form) => {
    const [sum, weight] = [credits[form], counts[form]].map((n) => n / (counts[form] + 1));
    return Math.max(0, ...own.map((affix) => (sums[affix] - sum) / (weights[affix] - weight)));
  });
}

/** The median where the translation is plainly negated. It is made 1, or strengths would fade. */
function usualNegation(sentences: Negated["sentences"], strengths: Float64Array): number {
  const sums = sentences.filter(({ negation }) => negation >= PLAIN_NEGATION).map(({ forms }) =>
    forms.reduce((sum, form) => sum + (strengths[form] < LEAST_STRENGTH ? 0 : strengths[form]), 0)
  );
  return Math.max(sums.sort((a, b) => a - b)[sums.length >> 1] ?? 0, PLAIN_NEGATION);
}

/** A weak word that mostly stands beside a negator, as "konnte" does, cannot stand in for one. */
function dropCompanions(strengths: Float64Array, { sentences, counts }: Negated): void {
  const beside = new Float64Array(counts.length);
  for (const { forms } of sentences) {
    if (!forms.some((form) => strengths[form] >= PLAIN_NEGATION)) continue;
    for (const form of forms) beside[form]++;
  }
  strengths.forEach((strength, form) => {
    if (strength < WEAK && beside[form] > counts[form] / 2) strengths[form] = 0;
  });
}

/** Expectation maximisation of a Poisson model whose rate is the sum of the words' strengths. */
function learnFrom(other: Side, side: Side): void {
  const { sentences, counts } = negatedIn(side, other);
  let strengths = counts.map(() => UNEXPLAINED);
  for (let iteration = 0; iteration < ITERATIONS; iteration++) {
    const credits = new Float64Array(counts.length);
    for (const { forms, negation } of sentences) {
      let rate = UNEXPLAINED;
      for (const form of forms) rate += strengths[form];
      for (const form of forms) credits[form] += negation * strengths[form] / rate;
    }
    const priors = affixStrengths(side, credits, counts);
    const discount = iteration < UNDISCOUNTED_ITERATIONS ? 0 : DISCOUNT;
    strengths = credits.map((credit, form) => {
      const smoothed = Math.max(0, credit - discount) + AFFIX_WEIGHT * priors[form];
      return Math.min(1, smoothed / (counts[form] + AFFIX_WEIGHT));
    });
  }
  const unit = usualNegation(sentences, strengths);
  side.strengths = strengths.map((own) =>
    own < LEAST_STRENGTH * unit ? 0 : Math.min(1, own / unit)
  );
  dropCompanions(side.strengths, { sentences, counts });
}

/** For each side, its tokens that negate, with strengths up to 1. Nothing if too few do. */
export function learnNegators(
  texts: NumberedSide[],
  negators: (readonly string[])[],
): [string, number][][] | undefined {
  const sides = texts.map((text, at) => new Side(text, negators[at]));
  const turns = sides.toSorted((a, b) => b.negations - a.negations);
  if (turns[0].negations < FEWEST_NEGATIONS) return undefined;
  for (let round = 0; round < ROUNDS; round++) learnFrom(turns[round % 2], turns[1 - round % 2]);
  return sides.map((side) => side.byToken());
}
