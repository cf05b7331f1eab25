import { join } from "node:path";
import type { Command } from "commander";
import { withWeights } from "../features/ranking.ts";
import { withConstraintModes } from "../model/constraints/settings.ts";
import { saveModel } from "../model/folder.ts";
import { languagesOf } from "../model/history.ts";
import { formatWeights } from "../model/weights.ts";
import { asFlag, ENCODING, FOLDER, type Taken } from "../options.ts";
import { withTuningRecord } from "../train/model/history.ts";
import { calibrated } from "../train/tune/calibrate.ts";
import { decodeWithJobs, TUNING_LISTS } from "../train/tune/decoding.ts";
import { requireDevelopmentSet } from "../train/tune/development_set.ts";
import { DEVELOPMENT_OPTIONS, LANGUAGE_OPTIONS, TUNING_OPTIONS } from "../train/tune/options.ts";
import { tuneModel } from "../train/tune/tune_model.ts";
import { WorkFolder } from "../translate/bulk/work_folder.ts";
import { modeNotices } from "../translate/constraint_modes.ts";
import { withArcWeights } from "../translate/lattices/reader.ts";
import { CONFIG, loadFlaggedModel, poolOptions } from "./decoding_options.ts";
import { defineCommand } from "./define.ts";
import {
  chooseExecutor,
  executorOptions,
  recipeFor,
  runJob,
  withSbatchOperands,
} from "./executor_options.ts";
import { warn } from "./report.ts";

const SHARD_LINES = 100;

const OPTIONS = {
  ...DEVELOPMENT_OPTIONS,
  ...LANGUAGE_OPTIONS,
  out: { kind: FOLDER, help: "the model folder to write", isRequired: true },
  ...TUNING_OPTIONS,
  encoding: ENCODING,
  ...executorOptions(SHARD_LINES),
  // Nobody means to tune the example model.
  config: { ...CONFIG, isRequired: true },
} as const;

async function run(flags: Taken<typeof OPTIONS>, sbatch: string[]): Promise<void> {
  const execute = chooseExecutor(flags, sbatch), { out } = flags;
  const loaded = withConstraintModes(
    await loadFlaggedModel(flags),
    flags.constraints,
    flags.clauseProjection,
  );
  const expected = languagesOf(loaded);
  const development = await requireDevelopmentSet({ ...flags, expected }, asFlag, warn);
  const model = withArcWeights(loaded, development.sources, flags.inputFormat);
  for (const notice of modeNotices(model, flags)) warn(notice);
  using work = await WorkFolder.claim(join(out, "tuning.bulk"));
  const decoding = (nBest: number) =>
    decodeWithJobs(model, development.sources, {
      folder: work.path,
      recipe: recipeFor(model, flags, "jsonl-n-best", { nBest, ...TUNING_LISTS }),
      run: (job, reweighed) => runJob(execute, job, reweighed),
      report: warn,
    });
  const { weights, score, history, metric } = await tuneModel(model, development, {
    ...flags,
    report: warn,
    search: { neural: flags.neural },
    decoding,
  });
  const outcome = { sentences: development.sources.length, metric: metric.name, score };
  const tuned = withTuningRecord(withWeights(model, weights), outcome, flags);
  const search = poolOptions(flags);
  await saveModel(await calibrated(tuned, development, { search, report: warn }), out);
  await work.delete(warn);
  const [before, after] = [history[0].score, score].map((value) => value.toFixed(2));
  warn(`${metric.name} went from ${before} to ${after}; wrote ${out}`);
  console.log("%s", formatWeights(tuned).trimEnd());
}

export const command: Command = withSbatchOperands(
  defineCommand("tune", "choose a model's weights on a development set", OPTIONS, run),
);
