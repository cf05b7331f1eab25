import { join } from "node:path";
import type { Command } from "commander";
import { summarize } from "../train/info/summary.ts";
import { describeModel } from "../train/info/text.ts";
import { withCorrections } from "../features/corrections/model.ts";
import { readCorrections } from "../model/corrections.ts";
import { readStoredModel, WEIGHTS_FILE } from "../model/folder.ts";
import { type UnweightedModel, weightCount } from "../model/model.ts";
import { applyWeightLines, readWeightLines, requireEveryWeight } from "../model/weights.ts";
import { oneOf, type Taken } from "../options.ts";
import { exampleModel, readModel } from "../translate/load_model.ts";
import { MODEL_OPTIONS } from "./decoding_options.ts";
import { defineCommand } from "./define.ts";
import { warn } from "./report.ts";

const OPTIONS = {
  format: { kind: oneOf(["text", "json"]), help: "the report's format", default: "text" },
  config: MODEL_OPTIONS.config,
  feature: MODEL_OPTIONS.feature,
} as const;

/** A stored model opens without the modules of its features, so that it can say which it needs. */
async function open(path: string, features?: string[]): Promise<UnweightedModel> {
  const isFolder = await Deno.stat(path).then(({ isDirectory }) => isDirectory, () => false);
  if (!isFolder || features) return readModel(path, { features, warn });
  const stored = await readStoredModel(path), file = join(path, WEIGHTS_FILE);
  const none = new Float64Array(weightCount(stored.features)).fill(NaN);
  const weights = applyWeightLines(stored.features, await readWeightLines(file), none);
  requireEveryWeight(stored.features, weights, file);
  const model = { ...stored, weights }, learnt = await readCorrections(path, warn);
  return learnt.length > 0 ? withCorrections(model, learnt) : model;
}

async function run({ config, feature, format }: Taken<typeof OPTIONS>): Promise<void> {
  const summary = summarize(await open(config ?? exampleModel(), feature));
  console.log("%s", format === "json" ? JSON.stringify(summary) : describeModel(summary));
}

export const command: Command = defineCommand(
  "info",
  "show a model's languages, data, options, features and development score",
  OPTIONS,
  run,
);
