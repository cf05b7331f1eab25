import { readLanguageModel } from "../../lm/read.ts";
import { InputError } from "../../text/input_error.ts";
import { writeLines } from "../../text/line_files.ts";
import { readLines, scanText } from "../../text/lines.ts";
import { openTextProcessing } from "../../text/processing.ts";
import { MARKERS, reservedMarker } from "../estimate/counts.ts";
import {
  estimateLanguageModel,
  type LanguageModelJob,
  type LanguageModelReport,
} from "../estimate/language_model.ts";
import { WorkerFunction } from "../worker_function.ts";
import type { Corpus } from "./corpus.ts";
import { copyFile } from "./publish.ts";
import { counted, type Workspace } from "./workspace.ts";

export interface LanguageModelOptions {
  /** Texts in the target language. Each gives a model. */
  monolingual?: string[];
  /** The user's own models. */
  lm?: string[];
  lmOrder: number;
  lmPrune: number[];
  encoding?: string;
  threads: number;
}

/** Returns the paths of the estimated models and then of the user's. */
export async function buildLanguageModels(
  workspace: Workspace,
  corpus: Corpus,
  options: LanguageModelOptions,
): Promise<string[]> {
  const { monolingual = [], lm = [] } = options;
  const texts = monolingual.length + lm.length === 0 ? [corpus.wholeTarget] : [];
  for (const [index, path] of monolingual.entries()) {
    texts.push(await prepareText(workspace, index, path, corpus, options));
  }
  const models: string[] = [];
  for (const text of texts) models.push(await estimate(workspace, models.length, text, options));
  for (const path of lm) models.push(await adopt(workspace, models.length, path));
  return models;
}

/**
 * Processes a text as the target side was. The first also gets the target sentences that it lacks,
 * so that every word of the grammar is known and no sentence counts twice.
 */
async function prepareText(
  workspace: Workspace,
  index: number,
  path: string,
  corpus: Corpus,
  { encoding }: LanguageModelOptions,
): Promise<string> {
  const target = index === 0 ? corpus.wholeTarget : undefined;
  const { file } = await workspace.run({
    name: `text${index}`,
    inputs: [path, corpus.textProcessing, target],
    options: { encoding },
    async run({ file }) {
      const lines = await encodeText(path, corpus, encoding);
      const targetLines = target ? await readLines(target) : [];
      const lacking = new Set(targetLines.filter((line) => line !== ""));
      for (const line of lines) lacking.delete(line);
      const added = targetLines.filter((line) => lacking.has(line));
      await writeLines(file("text.txt"), lines.concat(added));
      return { own: lines.length, added: added.length };
    },
    summarize: ({ own, added }) =>
      counted(own, "sentence") + (added > 0 ? `, and ${added} more from the target side` : ""),
  });
  return file("text.txt");
}

async function encodeText(file: string, corpus: Corpus, encoding?: string): Promise<string[]> {
  const processing = openTextProcessing(await Deno.readFile(corpus.textProcessing));
  const lines: string[] = [];
  await scanText(file, (text, line) => {
    const tokens = processing.encodeTarget(text);
    const marker = tokens.find((token) => MARKERS.includes(token));
    if (marker) throw reservedMarker(marker, { file, line });
    if (tokens.length > 0) lines.push(tokens.join(" "));
  }, { encoding });
  if (lines.length === 0) throw new InputError("has no text", { file });
  return lines;
}

async function estimate(
  workspace: Workspace,
  index: number,
  text: string,
  { lmOrder: order, lmPrune: prune, threads }: LanguageModelOptions,
): Promise<string> {
  const name = `lm${index}`;
  const { file } = await workspace.run({
    name,
    inputs: [text],
    options: { order, prune },
    async run({ file, progress, notice, signal }) {
      progress(`estimating order ${order}`);
      const job = { text, arpa: file(`${name}.arpa`), order, prune };
      const { counts, notices } =
        await (threads > 1 ? inWorker(job, signal) : estimateLanguageModel(job));
      notices.forEach(notice);
      return counts;
    },
    summarize: (counts) => counted(counts.reduce((sum, count) => sum + count), "n-gram"),
  });
  return file(`${name}.arpa`);
}

async function inWorker(job: LanguageModelJob, signal?: AbortSignal): Promise<LanguageModelReport> {
  const module = new URL("../estimate/worker.ts", import.meta.url);
  using worker = new WorkerFunction<LanguageModelJob, LanguageModelReport>(module, signal);
  return await worker.call(job);
}

/** Reads the user's model now, so that a fault in it shows before the slow stages. */
async function adopt(workspace: Workspace, index: number, path: string): Promise<string> {
  const name = `lm${index}`;
  const { file } = await workspace.run({
    name,
    inputs: [path],
    async run({ file, notice }) {
      await readLanguageModel(path, { warn: notice });
      await copyFile(path, file(name));
    },
    summarize: () => `taken from ${path}`,
  });
  return file(name);
}
