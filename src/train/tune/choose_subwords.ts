/**
 * Chooses between whole words and subwords for a small corpus, by trying each on the development
 * set with a model that is quick to train.
 */
import { join } from "node:path";
import { importFeatures } from "../../features/modules.ts";
import { withWeights } from "../../features/ranking.ts";
import { bleu } from "../../measure/eval/bleu.ts";
import { pairedBootstrap } from "../../measure/eval/bootstrap.ts";
import { CHRF } from "../../measure/eval/chrf.ts";
import { corpusScore, measureCorpus, type Metric } from "../../measure/eval/metric.ts";
import { scanText, splitTokens } from "../../text/lines.ts";
import { withPool } from "../../translate/stream/pool.ts";
import { encodersOf } from "../corpus/encode_text.ts";
import { isRespelling } from "../corpus/learn_subwords.ts";
import { type Side, SIDES } from "../corpus/read_sides.ts";
import { type Corpus, divideCorpus } from "../corpus/stage.ts";
import type { ModelParts } from "../model/parts.ts";
import { untunedModel } from "../model/stage.ts";
import type { TrainingPlan } from "../options.ts";
import { digestJson } from "../workspace/files.ts";
import { Workspace } from "../workspace/workspace.ts";
import type { DevelopmentSet } from "./development_set.ts";
import type { TuningMetric } from "./metrics.ts";
import { tuneModel } from "./tune_model.ts";

/** The options that say how words are divided. */
type Segmentation = Pick<TrainingPlan, "subwords" | "rareWords">;

/** The stages from a prepared corpus to a model's text files. */
type Build = (
  workspace: Workspace,
  corpus: Corpus,
  plan: TrainingPlan,
  development: DevelopmentSet,
) => Promise<{ parts: ModelParts }>;

interface Outcome {
  translations: string[];
  /** What the weights were tuned for. */
  metric: TuningMetric;
}

/** Of both sides. A larger corpus has few unseen words, and its trials would be slow. */
const MOST_WORDS = 600_000;
/** Fewer sentences cannot show a gain, and more are not needed. */
const FEWEST_SENTENCES = 100, MOST_SENTENCES = 1000;
/** A side's rare words are worth dividing only if this share of new text is unseen. */
const LEAST_UNSEEN = 0.1;
/** These and the trial's limits were chosen on development text. */
const RESPELLING_MERGES = 1000, RARE_MERGES = 3000;
const TRIAL = { sentences: 150, iterations: 3, nBest: 30, popLimit: 30 };
/** The options that change a trial's model. */
const SHAPING = [
  "corpusWeights",
  "extraction",
  "alignTension",
  "lmOrder",
  "lmPrune",
  "minSeen",
  "minCount",
  "tableLimit",
] as const;
const BOOTSTRAP = { samples: 1000, seed: 1 };

/** Whether nothing that the user gave settles the tokens, or was made for whole words. */
function isOpen(plan: TrainingPlan): boolean {
  const { subwords, tokenized, splitCompounds, alignment, ruleTable, lm, weights, feature } = plan;
  const trees = [plan.sourceTrees, plan.targetTrees, plan.devSourceTrees];
  return subwords === undefined && plan.extraction.grammar === "hiero" &&
    ![tokenized, splitCompounds, alignment, ruleTable, lm, weights, feature, ...trees].flat().some(
      Boolean,
    );
}

/** At most so many sentences, evenly spread. */
function sample({ sources, references }: DevelopmentSet, most: number): DevelopmentSet {
  const size = Math.min(sources.length, most);
  const pick = (lines: string[]): string[] =>
    Array.from({ length: size }, (_, at) => lines[Math.floor(at * lines.length / size)]);
  return { sources: pick(sources), references: references.map(pick) };
}

async function unseenShare(corpus: Corpus, side: Side, lines: string[]): Promise<number> {
  const tokens = lines.flatMap((await encodersOf(corpus))[side]), unseen = new Set(tokens);
  await scanText(corpus[side], (line) => {
    for (const token of splitTokens(line)) unseen.delete(token);
  });
  return tokens.filter((token) => unseen.has(token)).length / tokens.length;
}

/** What may beat whole words. */
async function rivalsFor(corpus: Corpus, set: DevelopmentSet): Promise<Segmentation[]> {
  const sides = [set.sources, set.references[0]], rivals: Segmentation[] = [];
  if (isRespelling(sides.map((lines) => lines.values()), set.sources.length)) {
    return [{ subwords: RESPELLING_MERGES }];
  }
  for (const [at, side] of SIDES.entries()) {
    if (await unseenShare(corpus, side, sides[at]) < LEAST_UNSEEN) continue;
    rivals.push({ subwords: RARE_MERGES, rareWords: side });
  }
  return rivals;
}

function withSegmentation(plan: TrainingPlan, segmentation: Segmentation): TrainingPlan {
  return { ...plan, ...segmentation, lmOrder: plan.subwordLmOrder };
}

/** Rules without holes are a small share of all, and only the corpus gives a language model. */
function forTrial(plan: TrainingPlan): TrainingPlan {
  const { extraction } = plan, hiero = { ...extraction.hiero, maxNonTerminals: 0 };
  return {
    ...plan,
    extraction: { ...extraction, hiero },
    popLimit: TRIAL.popLimit,
    monolingual: undefined,
    neural: false,
    keepMemory: false,
    cluster: undefined,
  };
}

/** Tunes briefly, since each segmentation needs its own weights, and translates the set. */
async function outcomeOf(
  workspace: Workspace,
  parts: ModelParts,
  { tuning, threads }: TrainingPlan,
  set: DevelopmentSet,
): Promise<Outcome> {
  const { signal } = workspace, search = { threads }, given = await importFeatures();
  const model =
    await (await untunedModel(workspace, parts, undefined, { given, isQuantised: true })).load();
  const { iterations, nBest } = TRIAL;
  const { weights, metric } = await tuneModel(model, sample(set, TRIAL.sentences), {
    metric: tuning.metric,
    objective: tuning.objective,
    startsWell: true,
    iterations,
    nBest,
    search,
    signal,
  });
  const translations = await withPool(
    withWeights(model, weights),
    search,
    signal,
    (pool) => Promise.all(set.sources.map(async (line) => (await pool.translate(line)).text)),
  );
  return { translations, metric };
}

/** Whether each score gains more than chance would give. One alone may gain by the output's length. */
export function isBetter(
  rival: string[],
  holder: string[],
  references: string[][],
  judges: Metric[],
): boolean {
  return judges.every((judge) => {
    const [ours, theirs] = [rival, holder].map((lines) => measureCorpus(judge, lines, references));
    return pairedBootstrap(judge, ours, theirs, BOOTSTRAP).interval[0] > 0;
  });
}

function nameOf({ subwords, rareWords }: Segmentation): string {
  if (!subwords) return "whole words (--subwords 0)";
  return `--subwords ${subwords}${rareWords ? ` --rare-words ${rareWords}` : ""}`;
}

function describe(translations: string[], { references }: DevelopmentSet): string {
  const [words, characters] = [bleu("13a"), CHRF]
    .map((metric) => corpusScore(metric, translations, references).toFixed(2));
  return `BLEU ${words}, chrF ${characters}`;
}

/** Returns the corpus and the plan to go on with, which are those given unless subwords are better. */
export async function chooseSubwords(
  workspace: Workspace,
  corpus: Corpus,
  plan: TrainingPlan,
  development: DevelopmentSet,
  build: Build,
): Promise<[Corpus, TrainingPlan]> {
  const set = sample(development, MOST_SENTENCES);
  const isWorthTrying = corpus.words <= MOST_WORDS && set.sources.length >= FEWEST_SENTENCES;
  const rivals = isOpen(plan) && isWorthTrying ? await rivalsFor(corpus, set) : [];
  if (rivals.length === 0) return [corpus, plan];
  const { result: chosen } = await workspace.run({
    name: "segmentation",
    inputs: [corpus.source, corpus.target, corpus.textProcessing],
    options: [digestJson(set), rivals, plan.tuning.metric, SHAPING.map((key) => plan[key])],
    async run({ notice, signal, resources: { folder } }) {
      const words = forTrial(plan);
      using trials = await Workspace.open(join(folder, "trials"), words, () => {}, signal);
      const attempt = async (text: Corpus, own: TrainingPlan): Promise<Outcome> => {
        const outcome = await outcomeOf(
          trials,
          (await build(trials, text, own, set)).parts,
          own,
          set,
        );
        notice(`a quick model with ${nameOf(own)} scores ${describe(outcome.translations, set)}`);
        return outcome;
      };
      const first = await attempt(corpus, words), { metric } = first;
      let best: Segmentation = {}, toBeat = first.translations;
      for (const rival of rivals) {
        const own = { ...withSegmentation(words, rival), tuning: { objective: metric } };
        const { translations } = await attempt(await divideCorpus(trials, own), own);
        if (isBetter(translations, toBeat, set.references, metric.judges)) {
          [best, toBeat] = [rival, translations];
        }
      }
      return best;
    },
    summarize: (best) =>
      best.subwords
        ? `chose ${nameOf(best)}`
        : "words stay whole, since subwords show no clear gain",
  });
  if (!chosen.subwords) return [corpus, plan];
  const divided = withSegmentation(plan, chosen);
  return [await divideCorpus(workspace, divided), divided];
}
