import { join } from "node:path";
import { reweigh, withWeights } from "../../features/ranking.ts";
import { ruleCount } from "../../model/grammar/grammar.ts";
import type { Model, UnweightedModel } from "../../model/model.ts";
import type { Meter } from "../../progress.ts";
import { digest, type Recipe } from "../../translate/bulk/identity.ts";
import { type Job, openJob } from "../../translate/bulk/job.ts";
import { eachResult } from "../../translate/bulk/results.ts";
import { type PoolOptions, withPool } from "../../translate/stream/pool.ts";
import { collectGarbage } from "../workspace/memory.ts";
import type { Decode, Featured } from "./loop.ts";

export interface Hypothesis extends Featured {
  tokens: readonly string[];
  text: string;
}

export interface PoolDecoding {
  nBest: number;
  search?: PoolOptions;
  /** Stops the decoding, which then rejects. */
  signal?: AbortSignal;
  /** Receives lines of progress and warnings. */
  report?(line: string): void;
  meter?: Meter;
}

export const TUNING_LISTS = { distinct: true, shortLists: true, hidesExactMatches: true };

const MANY_RULES = 100_000;

/** Decodes in this process. The model stays loaded: new weights only rank its rules again. */
export function decodeWithPool(
  model: UnweightedModel,
  sources: string[],
  { nBest, search, signal, report, meter }: PoolDecoding,
): Decode<Hypothesis> {
  // A sentence without a derivation still counts against the score, as an empty translation.
  const nothing = [{ tokens: [], text: "", features: new Float64Array(model.weights.length) }];
  return async (weights, deliver) => {
    const options = { ...search, nBest, ...TUNING_LISTS, warn: report };
    // The ranking of the round before is large, and shared.
    if (ruleCount(model.grammar) > MANY_RULES) collectGarbage();
    const tick = meter?.("decoding", sources.length, "sentences");
    let done = 0;
    await withPool(withWeights(model, weights), options, signal, async (pool) => {
      await Promise.all(sources.map(async (line, sentence) => {
        const { error, nBest } = await pool.translate(line);
        if (error) report?.(`development line ${sentence + 1}: ${error}`);
        deliver(sentence, nBest.length > 0 ? nBest : nothing);
        tick?.(++done);
      }));
    });
  };
}

interface JobDecoding {
  /** Gets a job for each round. */
  folder: string;
  /** Its format must be "jsonl-n-best". Each round has weights of its own. */
  recipe: Recipe;
  run(job: Job, model: Model): Promise<unknown>;
  report(line: string): void;
}

/** What tuning reads of a line of JSON output. */
interface Listed {
  id: number;
  nBest: { tokens: string[]; text: string; features: Record<string, number[]> }[];
}

function hypotheses({ nBest }: Listed, model: Model): Hypothesis[] {
  // As in `decodeWithPool`, a refused line counts as an empty translation.
  if (nBest.length === 0) return [{ tokens: [], text: "", features: model.weights.map(() => 0) }];
  return nBest.map(({ tokens, text, features }) => ({
    tokens,
    text,
    features: model.features.flatMap(({ name, size }) => features[name] ?? new Array(size).fill(0)),
  }));
}

/**
 * Decodes each round as a bulk job, named after its content. Tuning is deterministic, so a second
 * run asks for the same rounds and finds those that the first one finished.
 */
export function decodeWithJobs(
  model: Model,
  sources: string[],
  { folder, recipe, run, report }: JobDecoding,
): Decode<Hypothesis> {
  const corpus = sources.map((text, i) => ({ text, line: i + 1 })), utf8 = new TextDecoder();
  return async (weights, deliver) => {
    const round = { ...recipe, weights: [...weights] };
    const job = await openJob(join(folder, digest([round, sources])), round, corpus);
    await run(job, reweigh(model, weights));
    for await (const { output, remarks } of eachResult(job)) {
      for (const { line, message, isRefusal } of remarks) {
        if (isRefusal) report(`development line ${line}: ${message}`);
      }
      for (let start = 0, end; (end = output.indexOf(10, start)) >= 0; start = end + 1) {
        const listed: Listed = JSON.parse(utf8.decode(output.subarray(start, end)));
        deliver(listed.id, hypotheses(listed, model));
      }
    }
  };
}
