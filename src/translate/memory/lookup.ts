/** What a line gets from the translation memory: an approved translation, or offers. */
import { inWholeWords, Linker } from "../../features/memory/linker.ts";
import { finderOf, memoryFeatureOf } from "../../features/memory/model.ts";
import { offerOf } from "../../features/memory/offers.ts";
import type { DerivationNode } from "../../model/derivation.ts";
import { lmWord, UNKNOWN_WORD } from "../../model/lm/table.ts";
import { onOneLine } from "../../model/memory/adapt.ts";
import type { ExactMatch, NearPair } from "../../model/memory/finder.ts";
import { sourceAt, targetAt } from "../../model/memory/pairs.ts";
import { wordsOf } from "../../model/memory/words.ts";
import type { Model } from "../../model/model.ts";
import { textProcessingOf } from "../../model/text.ts";
import type { TextProcessing } from "../../text/reading.ts";
import { MAX_CHART_TOKENS } from "../input/long_lines.ts";
import type { ReadLine } from "../input/source.ts";
import type { DecoderOptions } from "../options.ts";
import type { Alternative, Match, Translated } from "../translation.ts";

/** Poorer matches, and a second one, add little on development text, and take much more time. */
const LEAST_SIMILARITY = 0.6;
const APPROVED_LABEL = "<memory>";

export interface Consulted {
  match?: Match;
  /** Present if the whole line needs no search. */
  approved?: Translated;
}

export class MemoryLookup {
  #text?: TextProcessing;
  #linker?: Linker;

  /** `text` is the model's text processing, if the caller has it open. */
  constructor(readonly model: Model, readonly options: DecoderOptions = {}, text?: TextProcessing) {
    this.#text = text;
  }

  get text(): TextProcessing {
    return this.#text ??= textProcessingOf(this.model);
  }

  get linker(): Linker {
    return this.#linker ??= new Linker(this.model, this.text);
  }

  /** Its translation keeps any line ends. */
  exact(text: string, words?: number[]): ExactMatch | undefined {
    if (this.options.hidesExactMatches) return undefined;
    return finderOf(this.model)?.exact(text, words ?? wordsOf(text), this.#writeNumber);
  }

  /** Gives each of a line's texts its `approved` translation or its `suggestions`. */
  consult(line: string, reads: ReadLine[]): Consulted {
    const finder = finderOf(this.model);
    if (!finder) return {};
    const words = wordsOf(line), exact = this.exact(line, words);
    if (exact) {
      const { source, target, translation } = exact;
      const tokens = reads.flatMap(({ source }) => source.tokens);
      return {
        match: { percent: 100, source, target },
        approved: this.#approve(tokens, translation),
      };
    }
    const nearest = (words: number[]): NearPair | undefined =>
      finder.nearest(words, LEAST_SIMILARITY, this.options.hidesExactMatches);
    const near = nearest(words);
    for (const read of reads) {
      const own = read.text === line ? undefined : wordsOf(read.text);
      const exact = own && this.exact(read.text, own);
      if (exact) read.approved = this.#approve(read.source.tokens, exact.translation);
      else for (const each of [near, own && nearest(own)]) if (each) this.#suggest(read, each);
    }
    if (!near) return {};
    const { part, pair, similarity } = near, percent = Math.min(Math.round(100 * similarity), 99);
    return { match: { percent, source: sourceAt(part, pair), target: targetAt(part, pair) } };
  }

  #suggest({ source }: ReadLine, { part, pair, similarity }: NearPair): void {
    const feature = memoryFeatureOf(this.model)?.offset, { tokens, offers } = source;
    if (feature === undefined || tokens.length > MAX_CHART_TOKENS) return;
    const scoring = { similarity, feature, isUnknown: this.#isUnknown };
    const offer = offerOf(tokens, offers, this.linker.link(part, pair), scoring);
    if (offer) (source.suggestions ??= []).push(offer);
  }

  /** A model with subwords spells any word. */
  readonly #isUnknown = (word: string): boolean => {
    const { languageModels: [first], resources } = this.model;
    return first && !resources.subwords && lmWord(first.table, word) === UNKNOWN_WORD;
  };

  readonly #writeNumber = (number: string): string => {
    if (!/\D/.test(number)) return number;
    const { tokens, write } = this.text.read([number]);
    return write(tokens, tokens.map((_, at) => [at, at]));
  };

  /** No search made it, so its score and its features are 0, and its derivation is one step. */
  #approve(source: string[], translation: string): Translated {
    const { nBest, derivations, confidence } = this.options, text = onOneLine(translation);
    const tokens = this.text.encodeTarget(text);
    const features = nBest || confidence ? Array.from(this.model.weights, () => 0) : [];
    const approved: Alternative = { text, tokens, score: 0, features };
    if (derivations || confidence) {
      const units = this.linker.inUnits(source, tokens), { subwords } = this.linker;
      approved.derivation = oneStep(units.source, units.target);
      approved.alignment = subwords ? inWholeWords(units).links : units.links;
      if (subwords) {
        approved.subwords = { source: units.source, tokens: units.target, alignment: units.links };
      }
    }
    return { source, alternatives: [approved], warnings: [] };
  }
}

function oneStep(source: string[], target: string[]): DerivationNode {
  return {
    label: APPROVED_LABEL,
    source: source.length > 0 ? [[0, source.length]] : [],
    target: target.length > 0 ? [[0, target.length]] : [],
    rule: { source, target },
    score: 0,
    children: [],
  };
}
