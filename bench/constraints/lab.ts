/** What the experiments share: the data, tuning, scoring, and a folder that keeps every result. */
import { existsSync } from "node:fs";
import { join } from "node:path";
import { Decoder } from "../../src/decode/decoder.ts";
import type { Alternative, DecoderOptions, Translation } from "../../src/decode/translation.ts";
import { bleu } from "../../src/eval/bleu.ts";
import { corpusScore } from "../../src/eval/metric.ts";
import type { VerbCounts } from "../../src/languages/german/verbs/accuracy.ts";
import type { Model } from "../../src/model/model.ts";
import { reweigh } from "../../src/model/weights.ts";
import { writeAtomically } from "../../src/text/files.ts";
import { writeLines } from "../../src/text/line_files.ts";
import { readLines, splitTokens } from "../../src/text/lines.ts";
import { tuneModel } from "../../src/train/tune/tune_model.ts";
import { type Corpus, trainedModel } from "./models.ts";

export const [DATA, WORK] = Deno.args;
if (!WORK) throw new Error("give the data folder and a folder to work in");

export const SEEDS = [1, 2, 3];
export const ANALYSES = join(DATA, "multi30k/de.analyses.tsv.gz");

const TUNING = { method: "mert", iterations: 4, restarts: 4 } as const;
const TUNING_SEARCH = { popLimit: 50, nBest: 100, distinct: true, shortLists: true };
const LONGEST_TUNED = 20;
/** What a failure costs when tuning starts, beside weights whose sizes add up to 1. */
const FAILURE_WEIGHT = -0.3;

export function multi30k(part: "train" | "dev" | "test"): Corpus {
  const file = (name: string): string => join(DATA, `multi30k/${part}.${name}`);
  const packed = part === "train" ? ".gz" : "";
  return {
    source: file(`en${packed}`),
    target: file(`de${packed}`),
    sourceTrees: file("en.trees.gz"),
    targetTrees: file("de.trees.gz"),
  };
}

/** Computes a result, unless an earlier run has. It must be JSON data. */
export async function kept<T>(name: string, compute: () => T | Promise<T>): Promise<T> {
  const file = join(WORK, `${name}.json`);
  if (existsSync(file)) return JSON.parse(await Deno.readTextFile(file));
  const result = await compute();
  await writeAtomically(file, JSON.stringify(result));
  console.error(name, JSON.stringify(result));
  return result;
}

/** The model of multi30k, under the weights to which Moses tuned its own model of that corpus. */
export async function captionModel(): Promise<Model> {
  const model = await trainedModel(join(WORK, "both"), {
    ...multi30k("train"),
    alignment: join(DATA, "multi30k/train.en-de.align.gz"),
    monolingual: [join(DATA, "multi30k/mono.de.gz")],
    analyses: ANALYSES,
  }, [multi30k("dev").source, multi30k("test").source]);
  const weights = model.weights.slice(),
    ini = await readLines(join(DATA, "moses/tree-en-de/moses.ini"));
  for (const { name, offset } of model.features) {
    const line = ini.find((line) => line.startsWith(`${name}=`));
    if (line) weights.set(splitTokens(line).slice(1).map(Number), offset);
    if (name.endsWith("Failures")) weights[offset] = FAILURE_WEIGHT;
  }
  return reweigh(model, weights);
}

/** The model with some of its constraint models only. */
export function only(model: Model, ...tables: number[]): Model {
  const all = model.settings.constraints!;
  const constraints = { ...all, models: all.models.filter(({ table }) => tables.includes(table)) };
  return { ...model, settings: { ...model.settings, constraints } };
}

export const weighted = (model: Model, weights: number[]): Model =>
  reweigh(model, Float64Array.from(weights));

/** The lists under the starting weights are the same for every seed. */
const firstLists = new Map<string, Alternative[][]>();

/** The weights of a system, tuned on the short sentences of dev in the model's own modes. */
export function tuned(
  system: string,
  seed: number,
  model: Model,
  inputFormat: "text" | "penn" = "text",
): Promise<number[]> {
  return kept(`weights.${system}.${seed}`, async () => {
    const { source, sourceTrees, target } = multi30k("dev"), plain = await readLines(source);
    const short = (lines: string[]) =>
      lines.filter((_, i) => splitTokens(plain[i]).length <= LONGEST_TUNED);
    const sources = short(inputFormat === "text" ? plain : await readLines(sourceTrees));
    const lists = (weights: Float64Array): Alternative[][] => {
      const decoder = new Decoder(reweigh(model, weights), { ...TUNING_SEARCH, inputFormat });
      return sources.map((line) => decoder.translate(line).nBest);
    };
    if (!firstLists.has(system)) firstLists.set(system, lists(model.weights));
    const isSoft = model.settings.constraints!.mode === "soft";
    const { weights } = await tuneModel(model, {
      sources,
      references: [short(await readLines(target))],
    }, {
      ...TUNING,
      seed,
      fix: isSoft ? ["VerbFailures"] : ["VerbFailures", "AgreementFailures"],
      report: (line) => console.error(`${system} ${seed}: ${line}`),
      decode(weights, deliver) {
        const isStart = weights.every((weight, i) => weight === model.weights[i]);
        (isStart ? firstLists.get(system)! : lists(weights)).forEach((list, i) => deliver(i, list));
        return Promise.resolve();
      },
    });
    return [...weights];
  });
}

export interface Scores {
  bleu: number;
  /** Sentences with a warning: relaxed clauses, mostly. */
  warned: number;
  failures?: number;
  verbs?: VerbCounts;
}

export interface Trial {
  name: string;
  /** Called only if the result is not kept. */
  model(): Model | Promise<Model>;
  corpus: Corpus;
  options?: DecoderOptions;
  measure?(translations: Translation[]): Partial<Scores> | Promise<Partial<Scores>>;
}

export const outputOf = (name: string): string => join(WORK, `${name}.out`);

export function scored({ name, model, corpus, options = {}, measure }: Trial): Promise<Scores> {
  return kept(`scores.${name}`, async () => {
    const decoder = new Decoder(await model(), { nBest: 1, ...options });
    const lines = await readLines(options.inputFormat ? corpus.sourceTrees : corpus.source);
    const translations = lines.map((line) => decoder.translate(line));
    const texts = translations.map(({ text }) => text);
    await writeLines(outputOf(name), texts);
    return {
      bleu: corpusScore(bleu("none"), texts, [await readLines(corpus.target)]),
      warned: translations.filter(({ warnings }) => warnings.length > 0).length,
      ...await measure?.(translations),
    };
  });
}

export const mean = (values: number[]): number => values.reduce((a, b) => a + b) / values.length;

/** One result for each tuning. */
export async function forSeeds<T>(run: (seed: number) => Promise<T>): Promise<T[]> {
  const results: T[] = [];
  for (const seed of SEEDS) results.push(await run(seed));
  return results;
}

export function bleuCells(scores: Scores[]): string[] {
  const values = scores.map(({ bleu }) => bleu);
  return [mean(values).toFixed(2), values.map((value) => value.toFixed(2)).join(", ")];
}

export function printRow(...cells: (string | number)[]): void {
  console.log("%s", `| ${cells.join(" | ")} |`);
}
