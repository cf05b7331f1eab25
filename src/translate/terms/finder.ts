/** Finds a glossary's terms in a line, and makes offers of their translations. */
import type { Offer } from "../../features/feature.ts";
import { NounForms } from "../../languages/mod.ts";
import { Analogies } from "../../model/constraints/analogy.ts";
import { ConstraintModel } from "../../model/constraints/model.ts";
import { isVerbModel } from "../../model/constraints/settings.ts";
import { type Glossary, keyOf, lookUp, spellingOf } from "../../model/glossary.ts";
import { unigramProbability } from "../../model/lm/table.ts";
import type { CompiledModel } from "../../model/model.ts";
import type { TermPair } from "../../text/corpora/glossaries.ts";
import type { Reading, Term, TextProcessing } from "../../text/reading.ts";
import { leaning, LEFT, RIGHT } from "../../text/reversible/punctuation.ts";
import { parseToken } from "../../text/reversible/tokens.ts";
import { findWord, NOT_FOUND } from "../../text/vocabulary.ts";

/** That of each form of a translation but the likeliest. */
const OTHER_FORM_PROBABILITY = 0.2;

/** Tokens of the line, and how they were written. */
interface Written extends Term {
  /** Whether no space stood before them, and after them. */
  isJoined: boolean[];
}

interface Match extends Term {
  pairs: TermPair[];
  isInflected: boolean;
}

const overlap = (a: Omit<Term, "text">, b: Omit<Term, "text">): boolean =>
  a.start < b.end && b.start < a.end;

/** By token, the words that start there: a compound that was split, and the token itself. */
function wordsOf({ tokens, written, compounds = [] }: Reading): Written[][] {
  const word = (start: number, end: number, token: string, spelt?: string): Written => {
    const own = parseToken(token), side = leaning(own);
    const isJoined = [own.left === "￭" || side & LEFT, own.right === "￭" || side & RIGHT];
    return { start, end, text: spelt || own.text, isJoined: isJoined.map(Boolean) };
  };
  const words = tokens.map((token, at) => [word(at, at + 1, token, written?.[at])]);
  for (const { start, end, word: whole } of compounds) {
    words[start] = [
      word(start, end, whole, written?.[start]),
      word(start, start + 1, tokens[start]),
    ];
  }
  return words;
}

/** The pairs whose capitals all stand in the text too, and of those the ones with the most. */
function fittingCase(pairs: TermPair[], spelling: string): TermPair[] {
  const capitals = pairs.map(({ source }) => {
    const own = [...spellingOf(source).matchAll(/\p{Lu}/gu)];
    return own.every(({ 0: letter, index }) => spelling.startsWith(letter, index))
      ? own.length
      : -1;
  });
  const most = capitals.reduce((a, b) => Math.max(a, b), 0);
  return pairs.filter((_, at) => capitals[at] === most);
}

export class TermFinder {
  readonly #agreement?: ConstraintModel;
  readonly #forms: NounForms[];
  #analogies?: Analogies;

  constructor(
    readonly model: CompiledModel,
    readonly glossary: Glossary,
    readonly text: TextProcessing,
  ) {
    this.#forms = glossary.languages.map((language) => new NounForms(language));
    const agreement = model.settings.constraints?.models.find((each) => !isVerbModel(each));
    this.#agreement = agreement && new ConstraintModel(agreement.table, model.resources);
  }

  /** Of terms that overlap, the longer wins, and then the earlier. All give way to `given`. */
  find(reading: Reading, given: readonly Offer[]): (Offer & Term)[] {
    const words = wordsOf(reading), matches: Match[] = [], chosen: Match[] = [];
    for (const word of words.flat()) this.#extend(word, words, matches);
    matches.sort((a, b) => b.end - b.start - (a.end - a.start) || a.start - b.start);
    const isTaken = new Uint8Array(words.length);
    for (const match of matches) {
      const { start, end } = match;
      if (isTaken.subarray(start, end).includes(1)) continue;
      if (given.some((offer) => overlap(offer, match))) continue;
      isTaken.fill(1, start, end);
      chosen.push(match);
    }
    return chosen.flatMap((match) => this.#offersFor(match));
  }

  /** Adds the terms that begin with these words. */
  #extend(found: Written, words: Written[][], matches: Match[]): void {
    const { glossary } = this, { start, end, text } = found;
    const spelling = spellingOf(text), key = keyOf(spelling), exact = lookUp(glossary, key);
    for (const base of [key, ...this.#forms[0].basesOf(key)]) {
      const pairs = fittingCase((base === key ? exact : lookUp(glossary, base)) ?? [], spelling);
      if (pairs.length === 0) continue;
      matches.push({ start, end, text, pairs, isInflected: base !== key });
      break;
    }
    // A key has a space for a hyphen, once the word after it has come.
    if (!exact && !(/.[-‐‑]$/.test(key) && lookUp(glossary, `${key.slice(0, -1)} `))) return;
    for (const next of words[end] ?? []) {
      const gap = found.isJoined[1] || next.isJoined[0] ? "" : " ";
      this.#extend({ ...next, start, text: text + gap + next.text }, words, matches);
    }
  }

  #offersFor({ start, end, text: written, pairs, isInflected }: Match): (Offer & Term)[] {
    const offers = new Map<string, Offer & Term>();
    for (const { source, target, gender } of pairs) {
      // Tokens do not tell all of how a term was spaced.
      const text = target ?? (spellingOf(source) === spellingOf(written) ? source : written);
      const isKept = target === undefined;
      const forms = isInflected && !isKept ? this.#formsFor(written, text) : [text];
      for (const form of forms) {
        const words = this.#encode(form), isBase = form === text;
        if (words.length === 0 || offers.has(form)) continue;
        const standIns = isKept && !gender
          ? undefined
          : this.#lexicon?.standInsFor(words, isBase ? gender : undefined);
        offers.set(form, {
          start,
          end,
          text: form,
          words,
          probability: form === forms[0] ? 1 : OTHER_FORM_PROBABILITY,
          isExclusive: true,
          term: {
            form: isKept ? "fixed" : isInflected ? "inflected" : "base",
            otherForms: this.#forms[1].of(parseToken(words.at(-1)!).text),
            standIns,
          },
        });
      }
    }
    return [...offers.values()];
  }

  /** Those of a translation for an inflected term, the likeliest first. */
  #formsFor(written: string, base: string): string[] {
    const [source, target] = this.#forms;
    const known = target.of(base).filter((form) => this.#isKnown(this.#encode(form).at(-1)!));
    if (!source.isPlural(written)) return [base, ...known];
    const plural = target.pluralOf(base);
    return plural ? [plural, ...known] : [...known, base];
  }

  get #lexicon(): Analogies | undefined {
    return this.#analogies ??= this.#agreement &&
      new Analogies(this.#agreement.lexicon, (word) => this.#logProbability(word));
  }

  #logProbability(word: string): number {
    const table = this.model.languageModels[0]?.table;
    return table ? unigramProbability(table, word) : -Infinity;
  }

  #isKnown(token: string): boolean {
    return findWord(this.model.grammar.targetWords, token) !== NOT_FOUND;
  }

  /** Text processing takes a first capital for that of a sentence, but `Essen` is not `essen`. */
  #encode(text: string): string[] {
    const words = this.text.encodeTarget(text), [first] = text.split(" ", 1);
    return first.toLowerCase() === words[0] && this.#isKnown(first) ? words.with(0, first) : words;
  }
}
