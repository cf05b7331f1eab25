/** Translates shards in this process. */
import type { Model } from "../../model/model.ts";
import { concatenate } from "../../text/byte_streams.ts";
import type { InputRecord } from "../input/records.ts";
import { Pool } from "../stream/pool.ts";
import { inOrder } from "../stream/stream.ts";
import type { Translation } from "../translation.ts";
import type { Executor, Observer } from "./executor.ts";
import type { Hardware } from "./identity.ts";
import { type Job, linesIn, missingShards, readShard, shardRange } from "./job.ts";
import { commitResult, type Remark, type ShardResult } from "./results.ts";

type Numbered = InputRecord & { id: number };

async function* linesOf(job: Job, shards: number[]): AsyncGenerator<Numbered> {
  for (const shard of shards) {
    const [first] = shardRange(job, shard);
    yield* (await readShard(job, shard)).map((record, i) => ({ ...record, id: first + i }));
  }
}

async function collect(
  job: Job,
  shard: number,
  next: () => Promise<[Translation, InputRecord]>,
): Promise<ShardResult> {
  const { format } = job.identity, encoder = new TextEncoder();
  const pieces: Uint8Array[] = [], remarks: Remark[] = [];
  for (let [id, end] = shardRange(job, shard); id < end; id++) {
    const [translation, { line }] = await next(), { text, printed, warnings, error } = translation;
    pieces.push(format === "text" ? encoder.encode(`${text}\n`) : printed![format]!);
    for (const message of warnings) remarks.push({ line, message });
    if (error) remarks.push({ line, message: error, isRefusal: true });
  }
  return { output: concatenate(pieces), remarks };
}

/** All the shards flow through one pool as one stream, so no worker waits at a shard's end. */
export async function translateShards(
  job: Job,
  shards: number[],
  model: Model,
  hardware: Hardware,
  { progress, warn }: Observer,
): Promise<void> {
  if (shards.length === 0) return;
  const { options, format } = job.identity, formats = format === "text" ? [] : [format];
  const pool = new Pool(model, { ...options, ...hardware, formats, warn });
  const ordering = inOrder(pool, (...pair: [Translation, Numbered]) => pair, ({ id }) => id);
  const translations = ReadableStream.from(linesOf(job, shards))
    .pipeThrough(new TransformStream(ordering)).getReader();
  let done = job.lines - linesIn(job, shards), committing = Promise.resolve();
  const next = async (): Promise<[Translation, InputRecord]> => {
    const { value } = await translations.read();
    if (!value) throw new Error(`${job.folder}: lines of the input are lost; delete this folder`);
    progress(++done);
    return value;
  };
  try {
    for (const shard of shards) {
      const result = await collect(job, shard, next);
      await committing;
      // The disk works while the next shard is translated. A failure is thrown at the next await.
      committing = commitResult(job, shard, result);
      committing.catch(() => {});
    }
  } finally {
    pool.close();
    await committing;
  }
}

export function localExecutor(hardware: Hardware): Executor {
  return async (job, model, observer) =>
    translateShards(job, await missingShards(job), model, hardware, observer);
}
