import { join } from "node:path";
import type { Model } from "../../model/model.ts";
import { reweigh } from "../../model/weights.ts";
import { digest, type Recipe } from "../../translate/bulk/identity.ts";
import { type Job, openJob } from "../../translate/bulk/job.ts";
import { eachResult } from "../../translate/bulk/results.ts";
import type { Hypothesis } from "./pool_decoder.ts";
import type { Decode } from "./problem.ts";

export interface JobDecoding {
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
  nBest: { tokens: string[]; features: Record<string, number[]> }[];
}

function hypotheses({ nBest }: Listed, model: Model): Hypothesis[] {
  // As in `decodeWithPool`, a refused line counts as an empty translation.
  if (nBest.length === 0) return [{ tokens: [], features: model.weights.map(() => 0) }];
  return nBest.map(({ tokens, features }) => ({
    tokens,
    features: model.features.flatMap(({ name }) => features[name] ?? 0),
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
