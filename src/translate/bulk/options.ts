import { oneOf, wholeNumber } from "../../options.ts";

/** Of every command that can send its shards to a cluster. */
export const EXECUTOR_OPTIONS = {
  executor: { kind: oneOf(["local", "slurm"]), help: "where the shards run", default: "local" },
  maxTasks: { kind: wholeNumber(1), help: "the most tasks of a Slurm job array", default: 100 },
  retries: { kind: wholeNumber(0), help: "how often to submit missing shards again", default: 3 },
} as const;
