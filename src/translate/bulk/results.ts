/** A finished shard: a line of JSON, then the bytes that `translate` prints for its lines. */
import { join } from "node:path";
import { crc32 } from "node:zlib";
import { concatenate } from "../../text/byte_streams.ts";
import { writeAtomically } from "../../text/files.ts";
import { InputError, type Warn } from "../../text/input_error.ts";
import { allShards, type Job, missingShards, shardPath } from "./job.ts";
import { at, makeFolder, remove } from "./work_folder.ts";

export interface Remark {
  /** In the whole input, from 1. */
  line: number;
  message: string;
  isRefusal?: boolean;
}

export interface ShardResult {
  output: Uint8Array;
  remarks: Remark[];
}

interface Header {
  job: string;
  shard: number;
  crc: number;
  remarks: Remark[];
}

export function commitResult(job: Job, shard: number, result: ShardResult): Promise<void> {
  const { output, remarks } = result;
  const header: Header = { job: job.id, shard, crc: crc32(output), remarks };
  const head = new TextEncoder().encode(`${JSON.stringify(header)}\n`);
  return writeAtomically(shardPath(job.folder, "done", shard), concatenate([head, output]));
}

/** Undefined if the file is damaged or belongs elsewhere. */
async function readResult(job: Job, shard: number): Promise<ShardResult | undefined> {
  const bytes = await at(shardPath(job.folder, "done", shard), Deno.readFile);
  const end = bytes.indexOf(10) + 1, output = bytes.subarray(end);
  try {
    const header: Header = JSON.parse(new TextDecoder().decode(bytes.subarray(0, end)));
    const isSound = header.job === job.id && header.shard === shard && header.crc === crc32(output);
    return isSound ? { output, remarks: header.remarks } : undefined;
  } catch {
    return undefined;
  }
}

export async function discardUnsoundResults(job: Job, warn: Warn): Promise<void> {
  const missing = new Set(await missingShards(job));
  for (const shard of allShards(job)) {
    if (missing.has(shard) || await readResult(job, shard)) continue;
    const file = shardPath(job.folder, "done", shard);
    warn(`${file}: is damaged or from another job, and will be translated again`);
    await remove(file);
  }
}

/** The results of a finished job, in order. */
export async function* eachResult(job: Job): AsyncGenerator<ShardResult> {
  for (const shard of allShards(job)) {
    const result = await readResult(job, shard), file = shardPath(job.folder, "done", shard);
    if (!result) throw new InputError("is damaged; run the same command again", { file });
    yield result;
  }
}

/** Writes a finished job's output, gzipped if its name ends in .gz, and passes on the remarks. */
export async function joinResults(
  job: Job,
  path: string,
  report: (remark: Remark) => void,
): Promise<void> {
  async function* outputs(): AsyncGenerator<Uint8Array<ArrayBuffer>> {
    for await (const { output, remarks } of eachResult(job)) {
      remarks.forEach(report);
      yield output as Uint8Array<ArrayBuffer>;
    }
  }
  // Built inside the job, so that what a killed run leaves can be found and removed.
  const scratch = join(job.folder, "joining"), joined = join(scratch, "output");
  await remove(scratch);
  await makeFolder(scratch);
  const bytes = path.endsWith(".gz")
    ? ReadableStream.from(outputs()).pipeThrough(new CompressionStream("gzip"))
    : outputs();
  await writeAtomically(joined, bytes);
  await at(path, () => Deno.rename(joined, path));
}
