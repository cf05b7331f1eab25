/** Takes one line through text processing, parsing, search and k-best extraction. */
import type { Model } from "../model/model.ts";
import { parseSegment, withSentenceGrammars } from "../model/sentence_grammars.ts";
import { gapLimits } from "../parse/gap_limits.ts";
import { makeParser, type Parser } from "../parse/parser.ts";
import { joinPieces } from "../parse/pieces.ts";
import { makeSentence, type Sentence } from "../parse/sentence.ts";
import { CellByCellSearch } from "../search/cell_by_cell.ts";
import { Chart } from "../search/chart.ts";
import { type Derivation, DerivationBuilder, textOf } from "../search/derivation.ts";
import { kBest } from "../search/k_best.ts";
import { type Limits, limitsFor, popsFor, withoutBeams } from "../search/limits.ts";
import { InputError } from "../text/input_error.ts";
import { splitTokens } from "../text/lines.ts";
import { openTextProcessing, type TextProcessing } from "../text/processing.ts";
import { describeDerivation } from "./derivation_tree.ts";
import { FeatureCounter } from "./feature_values.ts";
import { joinParts, MAX_CHART_TOKENS, MAX_LINE_TOKENS, splitIntoParts } from "./long_lines.ts";
import { Spellings } from "./spellings.ts";
import {
  type Alternative,
  checkDecoderOptions,
  type DecoderOptions,
  refusal,
  type Translation,
} from "./translation.ts";

/** Pauses each time that its chart is ready to be searched, so that either scorer can do that. */
export type Steps<T> = Generator<void, T>;

type Text = Pick<TextProcessing, "encode" | "decode">;

const TOKENIZED: Text = { encode: splitTokens, decode: (tokens) => tokens.join(" ") };

function textHandling({ resources, settings: { escapes } }: Model): Text {
  if (resources.text) return openTextProcessing(resources.text);
  if (!escapes) return TOKENIZED;
  return {
    encode: (raw) => splitTokens(escapes.reduce((text, [a, b]) => text.replaceAll(a, b), raw)),
    decode: (tokens) => escapes.reduce((text, [a, b]) => text.replaceAll(b, a), tokens.join(" ")),
  };
}

export class Decoder {
  readonly #parser: Parser;
  readonly #limits: Limits;
  readonly #derivations: DerivationBuilder;
  readonly #text: Text;
  readonly #spellings: Spellings;
  readonly #nBest: number;
  #cpu?: { search: CellByCellSearch; chart: Chart };

  constructor(readonly model: Model, readonly options: DecoderOptions = {}) {
    checkDecoderOptions(options);
    this.#parser = makeParser(model, options.parser ?? "auto", gapLimits(options));
    this.#limits = limitsFor(model, options.popLimit ?? model.settings.popLimit);
    this.#derivations = new DerivationBuilder(model.grammar);
    this.#text = textHandling(model);
    this.#spellings = new Spellings(model.grammar.sourceWords);
    this.#nBest = options.nBest ?? 0;
  }

  newChart(): Chart {
    return new Chart(this.model, this.#nBest > 1);
  }

  /** Translates on this thread, with the CPU scorer. */
  translate(line: string): Translation {
    this.#cpu ??= { search: new CellByCellSearch(this.model), chart: this.newChart() };
    const { search, chart } = this.#cpu, steps = this.steps(line, chart);
    for (let step = steps.next();; step = steps.next()) {
      if (step.done) return step.value;
      search.search(chart);
    }
  }

  *steps(line: string, chart: Chart): Steps<Translation> {
    if (!this.model.settings.sentenceGrammars) return yield* this.#steps(this.#encode(line), chart);
    try {
      const { text, grammars } = parseSegment(line), source = this.#encode(text);
      if (grammars.length === 0) return yield* this.#steps(source, chart);
      // The GPU holds the rules of the model alone, so this sentence is searched here.
      const own = withSentenceGrammars(this.model, grammars, source);
      return new Decoder(own, this.options).translate(text);
    } catch (error) {
      if (error instanceof InputError) return refusal(error.message);
      throw error;
    }
  }

  #encode(line: string): string[] {
    return this.#text.encode(line).map((token) => this.#spellings.of(token));
  }

  *#steps(source: string[], chart: Chart): Steps<Translation> {
    const warnings: string[] = [];
    if (source.length > MAX_LINE_TOKENS) {
      return refusal(`the line has ${source.length} words, and the limit is ${MAX_LINE_TOKENS}`);
    }
    chart.candidateCount = 0;
    const alternatives = source.length > MAX_CHART_TOKENS
      ? [yield* this.#translateInParts(source, chart, warnings)]
      : yield* this.#translatePart(source, chart, Math.max(this.#nBest, 1), [0, 0], warnings);
    if (this.#text !== TOKENIZED) {
      for (const a of alternatives) a.text = this.#text.decode(a.tokens);
    }
    const { text, score } = alternatives[0], nBest = this.#nBest > 0 ? alternatives : [];
    return { text, score, source, nBest, warnings, candidates: chart.candidateCount };
  }

  *#translateInParts(source: string[], chart: Chart, warnings: string[]): Steps<Alternative> {
    const parts = splitIntoParts(source), best: Alternative[] = [];
    const offsets: [number, number] = [0, 0];
    warnings.push(
      `${source.length} words are too many for one chart; translated in ${parts.length} parts`,
    );
    for (const part of parts) {
      const [alternative] = yield* this.#translatePart(part, chart, 1, offsets, warnings);
      best.push(alternative);
      offsets[0] += part.length;
      offsets[1] += alternative.tokens.length;
    }
    return joinParts(best, source.length);
  }

  *#translatePart(
    tokens: string[],
    chart: Chart,
    count: number,
    offsets: [number, number],
    warnings: string[],
  ): Steps<Alternative[]> {
    const sentence = makeSentence(this.model.grammar, tokens);
    let found = yield* this.#search(sentence, chart, this.#limits, count);
    // The beams are set for finding the best, and may leave too few runners-up.
    const wanted = this.options.shortLists ? 1 : count;
    if (found.length < wanted && this.#limits.forestBeam < Infinity) {
      found = yield* this.#search(sentence, chart, withoutBeams(popsFor(this.#limits, 0)), count);
    }
    if (tokens.length === 0 && found.some(textOf)) return [this.#blank()];
    if (chart.forest.isPieced && tokens.length > 0) {
      warnings.push("no rule covers the whole sentence; its best pieces were joined");
    }
    const counter = this.#nBest > 0 ? new FeatureCounter(this.model) : undefined;
    return found.map((derivation) => {
      const text = textOf(derivation), words = text ? text.split(" ") : [];
      return {
        text,
        tokens: words,
        score: derivation.score / this.model.ranking.unit,
        features: counter?.count(derivation, words) ?? [],
        ...this.options.derivations && describeDerivation(chart, derivation, tokens, offsets),
      };
    });
  }

  /** A blank line stays blank, even under a grammar that would write words for it. */
  #blank(): Alternative {
    return { text: "", tokens: [], score: 0, features: Array.from(this.model.weights, () => 0) };
  }

  *#search(sentence: Sentence, chart: Chart, limits: Limits, count: number): Steps<Derivation[]> {
    const { forest } = chart;
    forest.clear(limits.forestBeam);
    this.#parser.parse(sentence, forest);
    if (forest.goals.length === 0) joinPieces(this.model, sentence, forest);
    chart.begin(limits);
    yield;
    return kBest(chart, this.#derivations, count, this.options.distinct ?? false);
  }
}
