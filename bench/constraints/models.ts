/** Trains the English-German models of the experiments, cut down to the sentences they translate. */
import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import { loadModel } from "../../src/decode/load_model.ts";
import { MODEL_FILE, saveModel } from "../../src/model/folder.ts";
import type { Model } from "../../src/model/model.ts";
import { writeLines } from "../../src/text/line_files.ts";
import { readLines, scanText, splitTokens } from "../../src/text/lines.ts";
import { formatConfiguration } from "../../src/train/stages/configuration.ts";
import { buildParts, type TrainingPlan } from "../../src/train/stages/train.ts";
import { Workspace } from "../../src/train/stages/workspace.ts";

export const POP_LIMIT = 100;

/** Files of parallel sentences and their trees. */
export interface Corpus {
  source: string;
  target: string;
  sourceTrees: string;
  targetTrees: string;
}

export type Training = Corpus & Pick<TrainingPlan, "alignment" | "monolingual" | "analyses">;

/** Every run of words. */
async function phrasesOf(files: string[]): Promise<Set<string>> {
  const phrases = new Set<string>();
  for (const line of (await Promise.all(files.map((file) => readLines(file)))).flat()) {
    const words = splitTokens(line);
    for (let start = 0; start < words.length; start++) {
      for (let end = start + 1; end <= words.length; end++) {
        phrases.add(words.slice(start, end).join(" "));
      }
    }
  }
  return phrases;
}

/** Keeps the rules whose every run of source words occurs in the given files. */
async function filterRules(from: string, to: string, files: string[]): Promise<void> {
  const phrases = await phrasesOf(files), kept: string[] = [];
  await scanText(from, (rule) => {
    const runs = rule.slice(0, rule.indexOf(" ||| ")).split(/ ?\[\S+\] ?/);
    if (runs.every((run) => run === "" || phrases.has(run))) kept.push(rule);
  });
  await writeLines(to, kept);
}

/** A GHKM model with both constraint models, as `train` builds it. It is kept in `folder`. */
export async function trainedModel(
  folder: string,
  training: Training,
  inputs: string[],
): Promise<Model> {
  const filtered = join(folder, "filtered");
  if (existsSync(join(filtered, MODEL_FILE))) return loadModel(filtered);
  using workspace = await Workspace.open(join(folder, "stages"), console.error);
  const parts = await buildParts(workspace, {
    ...training,
    out: folder,
    tokenized: true,
    maxLength: 80,
    maxRatio: 9,
    alignTension: 4,
    lmOrder: 5,
    lmPrune: [0, 0, 1],
    extraction: { grammar: "ghkm", hiero: {}, ghkm: {}, scoring: {} },
    induction: { models: ["agreement", "verbs"] },
    popLimit: POP_LIMIT,
    tuning: {},
    threads: navigator.hardwareConcurrency,
    memory: 2 ** 31,
  });
  await Deno.mkdir(filtered, { recursive: true });
  const table = parts.features.find(({ maxSpan }) => maxSpan)!,
    rules = join(filtered, "rule-table");
  await filterRules(table.path!, rules, inputs);
  table.path = rules;
  await Deno.writeTextFile(
    join(filtered, "moses.ini"),
    formatConfiguration(parts, (path) => resolve(path)),
  );
  const model = await loadModel(join(filtered, "moses.ini"));
  await saveModel(model, filtered);
  return model;
}
