import type { Command } from "commander";
import { asFlag } from "../options.ts";
import { planTraining, TRAIN_OPTIONS } from "../train/options.ts";
import { train } from "../train/train.ts";
import { defineCommand } from "./define.ts";
import { exitIfInterrupted, withSbatchOperands } from "./executor_options.ts";
import { warn, warnOfStage } from "./report.ts";

export const command: Command = withSbatchOperands(defineCommand(
  "train",
  "train a model from parallel text; a rerun goes on where the last one stopped",
  TRAIN_OPTIONS,
  async (flags, sbatch) => {
    await train(planTraining(flags, sbatch, asFlag, warn), warnOfStage).catch(
      exitIfInterrupted(warn),
    );
    warn(`the model is ready: chartloom -f ${flags.out}`);
  },
));
