/**
 * A job on disk. Every file appears by rename, so whatever is there is whole.
 *
 *   job.json   the `Manifest`, written once all of the input is in place
 *   input/N    the lines of shard N, as a JSON array of `InputRecord`
 *   done/N     the result of shard N; see results.ts
 *   slurm/     what the tasks are to do, and their logs
 */
import { createHash } from "node:crypto";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { writeAtomically } from "../../text/files.ts";
import { InputError } from "../../text/input_error.ts";
import type { InputRecord } from "../input/records.ts";
import { differences, type Identity, type Recipe } from "./identity.ts";
import { makeFolder, namesIn, readJson, remove } from "./work_folder.ts";

const FORMAT_VERSION = 1;
const MANIFEST_FILE = "job.json";

interface Manifest {
  version: number;
  /** Random, so that no task of an earlier job in the same place is taken for one of this job. */
  id: string;
  identity: Identity;
  lines: number;
}

export interface Job extends Manifest {
  folder: string;
}

/** Each record gives one line of text, and counts as one line here even if it is a long tree. */
export type Corpus = AsyncIterable<InputRecord> | Iterable<InputRecord>;

export function shardPath(folder: string, kind: "input" | "done", shard: number): string {
  return join(folder, kind, String(shard).padStart(6, "0"));
}

export function allShards({ lines, identity }: Job): number[] {
  return Array.from({ length: Math.ceil(lines / identity.shardLines) }, (_, shard) => shard);
}

/** The half-open range of a shard's lines, from 0. */
export function shardRange({ lines, identity: { shardLines } }: Job, shard: number): number[] {
  return [shard * shardLines, Math.min((shard + 1) * shardLines, lines)];
}

export function linesIn(job: Job, shards: number[]): number {
  return shards.map((s) => shardRange(job, s)).reduce((sum, [from, to]) => sum + to - from, 0);
}

export async function missingShards(job: Job): Promise<number[]> {
  const done = new Set((await namesIn(join(job.folder, "done"))).map(Number));
  return allShards(job).filter((shard) => !done.has(shard));
}

export function readShard({ folder }: Job, shard: number): Promise<InputRecord[]> {
  return readJson(shardPath(folder, "input", shard));
}

export function hasJob(folder: string): boolean {
  return existsSync(join(folder, MANIFEST_FILE));
}

export async function readJob(folder: string): Promise<Job> {
  const file = join(folder, MANIFEST_FILE), manifest = await readJson<Manifest>(file);
  if (manifest.version === FORMAT_VERSION) return { ...manifest, folder };
  throw new InputError(`has format version ${manifest.version}; upgrade Chartloom`, { file });
}

/** Holds one shard in memory at a time, and stores them if there is a `folder`. */
async function split(
  corpus: Corpus,
  shardLines: number,
  folder?: string,
): Promise<{ input: string; lines: number }> {
  const hash = createHash("sha256"), held: InputRecord[] = [];
  let lines = 0, shard = 0;
  const flush = async (): Promise<void> => {
    lines += held.length;
    const json = JSON.stringify(held.splice(0));
    hash.update(json);
    if (folder) await writeAtomically(shardPath(folder, "input", shard++), json);
  };
  for await (const record of corpus) if (held.push(record) === shardLines) await flush();
  if (held.length > 0) await flush();
  return { input: hash.digest("hex"), lines };
}

async function createJob(folder: string, recipe: Recipe, corpus: Corpus): Promise<Job> {
  await remove(folder);
  for (const kind of ["input", "done"]) await makeFolder(join(folder, kind));
  const { input, lines } = await split(corpus, recipe.shardLines, folder);
  const id = crypto.randomUUID().slice(0, 13), identity = { ...recipe, input };
  const manifest: Manifest = { version: FORMAT_VERSION, id, identity, lines };
  await writeAtomically(join(folder, MANIFEST_FILE), JSON.stringify(manifest, null, 2));
  return { ...manifest, folder };
}

/** The job in `folder`, if it is this very job; a new one, if there is none. */
export async function openJob(folder: string, recipe: Recipe, corpus: Corpus): Promise<Job> {
  if (!hasJob(folder)) return createJob(folder, recipe, corpus);
  const job = await readJob(folder), changes = differences(job.identity, recipe);
  const { input } = await split(corpus, job.identity.shardLines);
  if (input !== job.identity.input) changes.push("input");
  if (changes.length === 0) return job;
  throw new InputError(
    `holds an unfinished job that differs in: ${changes.join(", ")}; ` +
      "run it as before, or delete this folder to start again",
    { file: folder },
  );
}
