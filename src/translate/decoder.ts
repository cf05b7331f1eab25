/** Takes one line through text processing, parsing, search and k-best extraction. */
import { withSentenceGrammars } from "../compat/cdec/sentence_grammars.ts";
import { readSegment } from "../compat/input_lines.ts";
import { exampleOfQuotes } from "../features/corrections/quotes.ts";
import type { Derivation } from "../model/derivation.ts";
import type { Model } from "../model/model.ts";
import type { Chart } from "../search/chart.ts";
import { pathOf } from "../search/parse/path.ts";
import { InputError } from "../text/input_error.ts";
import { ClauseSearch } from "./clause_search.ts";
import { Assessor } from "./confidence/assessor.ts";
import { modesOf } from "./constraint_modes.ts";
import { splitTarget, withTarget } from "./forced/options.ts";
import { ForcedTranslator } from "./forced/translator.ts";
import { GraphReader } from "./graphs/reader.ts";
import {
  joinParts,
  MAX_CHART_TOKENS,
  MAX_LINE_TOKENS,
  splitIntoParts,
} from "./input/long_lines.ts";
import { type ReadLine, SourceReader } from "./input/source.ts";
import { LatticeTranslator } from "./lattices/translator.ts";
import { MemoryLookup } from "./memory/lookup.ts";
import { checkOptions, type DecoderOptions } from "./options.ts";
import { Describer, RuleNames } from "./output/derivation_tree.ts";
import { FeatureCounter } from "./output/feature_values.ts";
import { inWords } from "./output/in_words.ts";
import { type Rescored, Rescorer } from "./rescoring.ts";
import { SentenceSearch, type Steps, type Task } from "./sentence_search.ts";
import { TextTranslator } from "./text_translator.ts";
import { type Alternative, refusal, type Translated, type Translation } from "./translation.ts";

type LineTask = Omit<Task, "isDistinct"> & { needsLinks: boolean };

export class Decoder {
  readonly search: SentenceSearch;
  readonly #reader: SourceReader;
  readonly #features: FeatureCounter;
  readonly #names: RuleNames;
  readonly #rescorer: Rescorer;
  readonly #clauses: ClauseSearch;
  readonly #forced: ForcedTranslator;
  readonly #lattices: LatticeTranslator;
  readonly #assessor?: Assessor;
  readonly #memory: MemoryLookup;
  readonly #nBest: number;
  #chart?: Chart;

  constructor(readonly model: Model, readonly options: DecoderOptions = {}) {
    checkOptions(options);
    this.search = new SentenceSearch(model, options);
    this.#reader = new SourceReader(model, options.xmlInput, options.inputFormat);
    this.#features = new FeatureCounter(model, this.search.speller);
    this.#names = new RuleNames(model, this.search.speller);
    this.#rescorer = new Rescorer(this.#names, this.#features, options);
    this.#clauses = new ClauseSearch(this.search, modesOf(model, options).projection);
    if (options.confidence) this.#assessor = new Assessor(model);
    this.#lattices = new LatticeTranslator(model, options, this.#reader, {
      translate: (text, chart) => this.#translateLine(text, chart),
      search: (task) => this.#translatePart(task, [0, 0]),
      assess: (found, best) => this.#assessor?.assess(found, best) ?? found,
    });
    this.#memory = new MemoryLookup(model, options, this.#reader.text);
    const searchText = this.#searchText.bind(this);
    this.#forced = new ForcedTranslator(model, options, this.#reader, this.#memory, searchText);
    this.#nBest = options.nBest ?? 0;
  }

  /** Translates on this thread. */
  translate(line: string): Translation {
    const chart = this.#chart ??= this.search.newChart(), steps = this.steps(line, chart);
    let step = steps.next();
    while (!step.done) step = steps.next(false);
    return step.value;
  }

  *steps(line: string, chart: Chart): Steps<Translation> {
    try {
      const [source, given] = splitTarget(line, this.options.force);
      const { text, target = given, grammars } = readSegment(source, this.model);
      if (grammars.length > 0) {
        // The GPU holds the rules of the model alone, so this sentence is searched here.
        const own = withSentenceGrammars(this.model, grammars, this.#lattices.tokensOf(text));
        return new Decoder(own, this.options).translate(target ? withTarget(text, target) : text);
      }
      const arcs = this.#lattices.read(text);
      if (arcs && target !== undefined) return refusal("a lattice cannot have a target to force");
      if (target !== undefined) return yield* this.#forced.translate(text, target, chart);
      return yield* arcs ? this.#lattices.translate(arcs, chart) : this.#translateLine(text, chart);
    } catch (error) {
      if (error instanceof InputError) return refusal(error.message);
      throw error;
    }
  }

  *#translateLine(line: string, chart: Chart): Steps<Translation> {
    const layout = this.#reader.layOut(line, this.options.accelerators);
    const reads = (layout?.texts ?? [line]).map((text) => this.#reader.read(text, layout));
    const length = reads.reduce((sum, { source }) => sum + source.tokens.length, 0);
    if (length > MAX_LINE_TOKENS) {
      return refusal(`the line has ${length} words, and the limit is ${MAX_LINE_TOKENS}`);
    }
    chart.candidateCount = 0;
    const texts = new TextTranslator(
      this.#reader,
      (read, count) => this.#searchText(read, chart, count),
      this.options,
    );
    const { match, approved } = this.#memory.consult(layout ? line : reads[0].text, reads);
    const { source, alternatives, warnings } = approved ?? (yield* texts.translate(reads, layout));
    const { text, score } = alternatives[0], nBest = this.#nBest > 0 ? alternatives : [];
    const found = { text, score, source, nBest, warnings, match, candidates: chart.candidateCount };
    return this.#assessor?.assess(found, alternatives[0]) ?? found;
  }

  *#searchText(
    { source, reading, terms, warnings: given }: ReadLine,
    chart: Chart,
    count: number,
  ): Steps<Translated> {
    const { tokens, offers } = source;
    // What must be preserved is first left to the rules, which know its context, and copied if they
    // lose it.
    for (;;) {
      const task = {
        source: this.#reader.divide(source),
        chart,
        count,
        warnings: [...given],
        needsLinks: reading.needsLinks || terms !== undefined,
      };
      const alternatives = task.source.tokens.length > MAX_CHART_TOKENS
        ? [yield* this.#translateInParts(task)]
        : yield* this.#translatePart(task, [0, 0]);
      inWords(alternatives, task.source.tokens, task.source !== source);
      const lost = reading.lacking(alternatives[0].tokens)
        .filter((at) => !offers.some(({ start, end }) => start <= at && at < end));
      for (const at of lost) {
        offers.push({
          start: at,
          end: at + 1,
          words: [tokens[at]],
          probability: 1,
          isExclusive: true,
        });
      }
      if (lost.length > 0) continue;
      const example = exampleOfQuotes(this.model, task.source.tokens, alternatives);
      for (const each of alternatives) {
        each.text = reading.write(each.tokens, each.alignment ?? [], terms, example);
      }
      return { source: tokens, alternatives, warnings: task.warnings };
    }
  }

  *#translateInParts(task: LineTask): Steps<Alternative> {
    const { source, warnings } = task;
    const parts = splitIntoParts(source), best: Alternative[] = [], { length } = source.tokens;
    const offsets: [number, number] = [0, 0];
    warnings.push(
      `${length} words are too many for one chart; translated in ${parts.length} parts`,
    );
    for (const part of parts) {
      const [alternative] = yield* this.#translatePart(
        { ...task, source: part, count: 1 },
        offsets,
      );
      best.push(alternative);
      offsets[0] += part.tokens.length;
      offsets[1] += alternative.tokens.length;
    }
    return joinParts(best, length);
  }

  *#translatePart(task: LineTask, offsets: [number, number]): Steps<Alternative[]> {
    const { source: { tokens }, chart, warnings } = task, rescorer = this.#rescorer;
    let found = yield* this.#clauses.run({
      ...task,
      count: rescorer.depthFor(tokens.length, task.count),
      isDistinct: rescorer.reorders || Boolean(this.options.distinct),
    });
    if (tokens.length === 0 && found.some(({ start, end }) => start < end)) return [this.#blank()];
    if (chart.forest.isPieced && tokens.length > 0) {
      warnings.push("no rule covers the whole sentence; its best pieces were joined");
    }
    let rescored: Rescored[] | undefined;
    if ((rescorer.features.length > 0 || rescorer.reorders) && tokens.length > 0) {
      rescored = (yield* rescorer.rescore(found, tokens, chart)).slice(0, task.count);
      found = rescored.map(({ derivation }) => derivation);
    }
    const hasFeatures = this.#nBest > 0 || this.options.confidence;
    const alternatives = found.map((derivation, i): Alternative => {
      const features = hasFeatures ? this.#features.count(derivation, chart.forest, tokens) : [];
      if (hasFeatures) {
        chart.constraints?.addFeatures(derivation, features);
        for (const { feature, value } of rescored?.[i].values ?? []) features[feature] = value;
      }
      const score = rescored?.[i].score ?? derivation.score / this.model.ranking.unit;
      return { text: "", tokens: this.search.speller.tokensOf(derivation), score, features };
    });
    this.#addDetails(
      alternatives,
      found,
      new Describer(this.#names, chart.forest, tokens, offsets),
      task.needsLinks,
    );
    if (this.options.graphs) {
      const graphs = [new GraphReader(this.#names, this.#features, chart, tokens).read()];
      for (const each of alternatives) each.graphs = graphs;
    }
    return alternatives;
  }

  /** Adds what the options ask to know of derivations, beyond their texts and scores. */
  #addDetails(
    alternatives: Alternative[],
    found: Derivation[],
    describer: Describer,
    needsLinks: boolean,
  ): void {
    const { derivations, confidence, verbalComplexes } = this.options, { report } = this.search;
    alternatives.forEach((alternative, i) => {
      const path = pathOf(found[i], describer.forest);
      if (path) alternative.path = path;
      if (derivations || confidence) Object.assign(alternative, describer.describe(found[i]));
      else if (needsLinks) alternative.alignment = describer.describe(found[i]).alignment;
      if (!derivations && !verbalComplexes) return;
      const verbalComplex = report?.mainComplexes(found[i], describer.forest)[0];
      if (verbalComplex) alternative.verbalComplex = verbalComplex;
    });
    if (derivations) {
      report?.annotate(
        found,
        alternatives.map(({ derivation }) => derivation!),
        describer.forest,
      );
    }
  }

  /** A blank line stays blank, even under a grammar that would write words for it. */
  #blank(): Alternative {
    return { text: "", tokens: [], score: 0, features: Array.from(this.model.weights, () => 0) };
  }
}
