/** What the numbers on a lattice's arcs mean, which each of the three decoders settles otherwise. */
import type { InputData } from "../features/builtin/input_feature.ts";
import { FeatureList } from "../features/feature_list.ts";
import { reweigh } from "../features/ranking.ts";
import { inputFeature } from "../features/registry.ts";
import { flooredLog } from "../model/grammar/moses.ts";
import type { Feature, Model } from "../model/model.ts";
import type { Cost } from "../search/parse/word_graph.ts";
import { InputError } from "../text/input_error.ts";
import { nameOf, type WrittenArc } from "../text/lattices.ts";

export const CDEC_COST = "LatticeCost_", JOSHUA_COST = "SourcePath";

export class LatticeScores {
  /** Our own models go by Moses's conventions. */
  readonly style: "moses" | "cdec" | "joshua";
  readonly feature?: Feature<InputData>;
  #offsets?: Map<string, number>;

  constructor(readonly model: Model) {
    const { settings, features } = model;
    this.style = settings.sentenceGrammars ? "cdec" : settings.escapes ? "joshua" : "moses";
    this.feature = features.find(({ kind }) => kind === inputFeature.name) as Feature<InputData>;
  }

  /** How many scores each arc must have, if the model says. */
  get scoreCount(): number | undefined {
    return this.feature && this.feature.size - Number(this.feature.data?.countsWords ?? false);
  }

  /** An arc's values for the features that it names, or that its decoder names for it. */
  #named({ scores, named }: WrittenArc): [string, number][] {
    if (this.style === "moses") {
      const prefix = this.feature?.name ?? inputFeature.name;
      return named.map(([name, value]) => [`${prefix}_${name}`, value]);
    }
    const nameAt = (i: number): string =>
      this.style === "cdec" ? CDEC_COST + i : JOSHUA_COST + (i > 0 ? `_${i}` : "");
    return [...scores.map((value, i): [string, number] => [nameAt(i), value]), ...named];
  }

  /** A value without a weight counts for nothing. Without an InputFeature, scores have weight 1. */
  costsOf(arcs: WrittenArc[]): Cost[] {
    const { feature, scoreCount, model: { features, weights } } = this;
    const offsets = this.#offsets ??= new Map(features.map(({ name, offset }) => [name, offset]));
    const all = arcs.flatMap(({ scores }) => scores);
    const areProbabilities = all.some((score) => score > 0) && all.every((score) => score >= 0);
    return arcs.map((arc) => {
      const values = this.#named(arc).filter(([name]) => offsets.has(name))
        .map(([name, value]) => ({ feature: offsets.get(name)!, value }));
      const logs = this.style !== "moses"
        ? []
        : arc.scores.map((score) => areProbabilities ? flooredLog(score) : score);
      if (feature && this.style === "moses") {
        if (logs.length !== scoreCount) {
          const cause = `${feature.name} takes ${scoreCount}`;
          throw new InputError(`${nameOf(arc)} has ${logs.length} scores, but ${cause}`);
        }
        if (feature.data?.countsWords) logs.push(arc.word ? -1 : 0);
        values.push(...logs.splice(0).map((value, i) => ({ feature: feature.offset + i, value })));
      }
      const parts = [...logs, ...values.map(({ feature, value }) => weights[feature] * value)];
      return { score: parts.reduce((sum, part) => sum + part, 0), features: values };
    });
  }

  /** The model with a weight for every value of these arcs. They cost what they did before. */
  withWeightsFor(arcs: WrittenArc[]): Model {
    const { model } = this, list = new FeatureList([...model.features]);
    const size = arcs[0]?.scores.length ?? 0, { name } = inputFeature;
    if (this.style === "moses" && !this.feature && size > 0) {
      list.add({ kind: name, name, size, weights: new Array(size).fill(1) });
    }
    for (const [name] of arcs.flatMap((arc) => this.#named(arc))) list.place(name);
    const weights = list.startingWeights(0);
    weights.set(model.weights);
    return weights.length === model.weights.length
      ? model
      : reweigh({ ...model, features: list.features }, weights);
  }
}
