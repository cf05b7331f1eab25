/** Translates a line that is a lattice. Each translation is written as that of its path would be. */
import { LatticeScores } from "../../compat/lattice_scores.ts";
import { cached } from "../../maps.ts";
import type { Model } from "../../model/model.ts";
import type { Chart } from "../../search/chart.ts";
import { type Cost, sumOf } from "../../search/parse/word_graph.ts";
import { InputError } from "../../text/input_error.ts";
import { joinUnits } from "../../text/subwords.ts";
import type { ReadLine, SourceReader } from "../input/source.ts";
import type { DecoderOptions } from "../options.ts";
import { inWords } from "../output/in_words.ts";
import type { Steps, Task } from "../sentence_search.ts";
import type { Alternative, Translation } from "../translation.ts";
import { type CostedArc, obstacleToLattices, readArcs, sourceOf } from "./reader.ts";

/** The decoder's ways with a line of text, and with the tokens of one chart. */
interface Decoding {
  translate(text: string, chart: Chart): Steps<Translation>;
  search(task: Omit<Task, "isDistinct"> & { needsLinks: boolean }): Steps<Alternative[]>;
  assess(translation: Translation, best: Alternative): Translation;
}

const textOf = (arcs: CostedArc[]): string =>
  arcs.map(({ word }) => word).filter(Boolean).join(" ");

export class LatticeTranslator {
  readonly #scores: LatticeScores;

  constructor(
    readonly model: Model,
    readonly options: DecoderOptions,
    readonly reader: SourceReader,
    readonly decoding: Decoding,
  ) {
    this.#scores = new LatticeScores(model);
  }

  /** Nothing for a line that is no lattice. */
  read(text: string): CostedArc[] | undefined {
    const arcs = readArcs(text, this.#scores, this.options.inputFormat);
    return arcs && this.#scores.costsOf(arcs).map((cost, at) => ({ ...arcs[at], ...cost }));
  }

  /** The tokens of all the line's arcs, or of its text. */
  tokensOf(text: string): string[] {
    const arcs = this.read(text);
    return (arcs ? sourceOf(arcs, this.reader) : this.reader.read(text).source).tokens;
  }

  *translate(arcs: CostedArc[], chart: Chart): Steps<Translation> {
    if (arcs.every(({ from }, at) => from !== arcs[at - 1]?.from)) {
      return yield* this.#translatePath(textOf(arcs), sumOf(arcs), chart);
    }
    if (this.model.glossary) throw new InputError("a glossary cannot be applied to a lattice");
    const obstacle = obstacleToLattices(this.model);
    if (obstacle) throw new InputError(`the model takes no lattices, since ${obstacle}`);
    const { nBest = 0, derivations } = this.options, warnings: string[] = [];
    const { needsLinks, ...source } = sourceOf(arcs, this.reader),
      reads = new Map<string, ReadLine>();
    chart.candidateCount = 0;
    const task = { source, chart, count: nBest || 1, warnings, needsLinks };
    const sound: Alternative[] = [];
    for (const { path, ...each } of yield* this.decoding.search(task)) {
      // Only a lattice without words has none.
      if (!path) return yield* this.#translatePath("", sumOf([]), chart);
      const text = textOf([...new Set(path.origins)].map((at) => arcs[at]));
      const read = cached(reads, text, () => this.reader.read(text));
      const isSound = this.#write(each, path.tokens, read);
      if (sound.length === 0) {
        // Text has its ways to bring a lost number or placeholder back.
        if (!isSound) return yield* this.#translatePath(text, path.cost, chart);
        warnings.push(...read.warnings);
      }
      if (!derivations) delete each.alignment;
      if (isSound) sound.push(each);
    }
    const [best] = sound, { text, score } = best, candidates = chart.candidateCount;
    const found = { text, score, source: best.source!, nBest: nBest > 0 ? sound : [], warnings };
    return this.decoding.assess({ ...found, candidates }, best);
  }

  /** False if the translation lacks something of its path that must be preserved. */
  #write(each: Alternative, units: string[], { source, reading, terms }: ReadLine): boolean {
    const areSubwords = this.model.resources.subwords !== undefined;
    inWords([each], units, areSubwords);
    each.source = areSubwords ? joinUnits(units).words : units;
    // An arc may have been divided otherwise beside other neighbours.
    const links = (each.alignment ?? []).filter(([from]) => from < source.tokens.length);
    each.text = reading.write(each.tokens, links, terms);
    const { guarantee } = reading;
    return reading.lacking(each.tokens).length === 0 &&
      (!guarantee || guarantee.holds(each.text) && !guarantee.swaps(each.tokens, links));
  }

  *#translatePath(text: string, { score, features }: Cost, chart: Chart): Steps<Translation> {
    const translation = yield* this.decoding.translate(text, chart);
    if (translation.error) return translation;
    for (const each of translation.nBest) {
      each.score += score;
      for (const { feature, value } of features) each.features[feature] += value;
    }
    return { ...translation, score: translation.score + score };
  }
}
