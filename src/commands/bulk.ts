import { dirname, join } from "node:path";
import type { Command } from "commander";
import type { Model } from "../model/model.ts";
import { ENCODING, FILE, oneOf, type Taken } from "../options.ts";
import { InputError } from "../text/input_error.ts";
import { streamLines } from "../text/lines.ts";
import type { Recipe } from "../translate/bulk/identity.ts";
import { hasJob, openJob } from "../translate/bulk/job.ts";
import { joinResults } from "../translate/bulk/results.ts";
import { at, WorkFolder } from "../translate/bulk/work_folder.ts";
import { modeNotices } from "../translate/constraint_modes.ts";
import { inputRecords } from "../translate/input/records.ts";
import { LIST_OPTIONS } from "../translate/options.ts";
import { loadFlaggedModel } from "./decoding_options.ts";
import { defineCommand } from "./define.ts";
import {
  chooseExecutor,
  executorOptions,
  recipeFor,
  runJob,
  withSbatchOperands,
} from "./executor_options.ts";
import { warn } from "./report.ts";

const SHARD_LINES = 2000;

const OPTIONS = {
  input: { kind: FILE, help: "the text to translate, plain or gzipped", isRequired: true },
  output: { kind: FILE, help: "its translation; the shards wait in <file>.bulk", isRequired: true },
  encoding: ENCODING,
  format: { kind: oneOf(["text", "jsonl"]), help: "as for translate", default: "text" },
  ...LIST_OPTIONS,
  ...executorOptions(SHARD_LINES),
} as const;

type Flags = Taken<typeof OPTIONS>;

export const command: Command = withSbatchOperands(
  defineCommand(
    "bulk",
    "translate a large file in shards; after a failure, run it again to go on",
    OPTIONS,
    bulk,
  ),
);

/** Where the output will be renamed to. A bad place is refused before it has cost any work. */
async function destination({ input, output }: Flags): Promise<string> {
  const refuse = (cause: string): Promise<never> =>
    Promise.reject(new InputError(cause, { file: output }));
  const old = await Deno.stat(output).catch(() => undefined);
  if (/^-?$|\/$|^\/dev\/(stdout|fd\/)/.test(output) || old?.isFile === false) {
    return refuse("the output must be a regular file; translate writes to pipes");
  }
  if (!old) {
    await Deno.stat(dirname(output)).catch(() => refuse("its folder does not exist"));
    return output;
  }
  const real = await Deno.realPath(output);
  if (real === await Deno.realPath(input).catch(() => {})) return refuse("is also the input");
  return (await Deno.lstat(output)).isSymlink ? real : output;
}

function recipeOf(model: Model, flags: Flags): Recipe {
  const { nBest, distinct, force } = flags;
  if (flags.format === "text") {
    return recipeFor(model, flags, nBest ? "n-best" : "text", { nBest, distinct, force });
  }
  const lists = { nBest: nBest ?? 1, distinct, force, derivations: true, confidence: true };
  return recipeFor(model, flags, nBest ? "jsonl-n-best" : "jsonl", lists);
}

async function bulk(flags: Flags, sbatch: string[]): Promise<void> {
  const execute = chooseExecutor(flags, sbatch), { input } = flags;
  const output = await destination(flags), bytes = (await at(input, Deno.open)).readable;
  const model = await loadFlaggedModel(flags);
  for (const notice of modeNotices(model, flags)) warn(notice);
  using work = await WorkFolder.claim(`${output}.bulk`);
  const corpus = inputRecords(streamLines(bytes, input, flags), flags.inputFormat);
  const folder = join(work.path, "job");
  const job = await openJob(folder, recipeOf(model, flags), corpus).catch(async (error) => {
    // An input that could not be split leaves nothing to resume.
    if (!hasJob(folder)) await work.delete(warn);
    throw error;
  });
  const summary = await runJob(execute, job, model);
  let refused = 0;
  await joinResults(job, output, ({ line, message, isRefusal }) => {
    const place = `${input}:${line}: `;
    warn(message.startsWith(place) ? message : place + message);
    if (isRefusal) refused++;
  });
  await work.delete(warn);
  warn(`wrote ${flags.output}: ${summary}`);
  if (refused) throw new InputError(`${refused} of ${job.lines} lines were refused and left empty`);
}
