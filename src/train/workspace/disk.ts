/**
 * Estimates what training will write, so that a small disk shows before the work and not after
 * hours.
 */
import { statfs } from "node:fs/promises";
import { join } from "node:path";
import { MIB } from "../../arrays.ts";
import { decompress, fileChunks } from "../../text/byte_streams.ts";
import { InputError } from "../../text/input_error.ts";
import type { TrainingPlan } from "../options.ts";
import type { Workspace } from "./workspace.ts";

/**
 * For each byte of the corpus: what a stage keeps, and what it writes in all at its peak. Measured
 * with Hiero rules on Europarl, and rounded up.
 */
const BYTES_A_BYTE = {
  corpus: { kept: 2.2, peak: 3.3 },
  alignment: { kept: 0.5, peak: 4 },
  lm0: { kept: 1.2, peak: 1.6 },
  grammar: { kept: 3, peak: 38 },
  model: { kept: 3, peak: 3 },
};
const UNPRUNED = { grammar: { kept: 100, peak: 160 }, model: { kept: 70, peak: 70 } };

/** The most bytes that will lie on the disk, beyond those that do now, if some stages are skipped. */
export function diskNeed(
  textBytes: number,
  { skipped, isPruned }: { skipped: string[]; isPruned: boolean },
): number {
  let total = 0, most = 0;
  const stages = { ...BYTES_A_BYTE, ...!isPruned && UNPRUNED };
  for (const [stage, { kept, peak }] of Object.entries(stages)) {
    if (skipped.includes(stage)) continue;
    most = Math.max(most, total + peak);
    total += kept;
  }
  return most * textBytes;
}

async function unpackedSize(file: string): Promise<number> {
  let size = 0;
  try {
    for await (const chunk of decompress(fileChunks(file))) size += chunk.length;
  } catch {
    // The stage that reads the file says what is wrong with it.
  }
  return size;
}

/** Unknown without the permission to ask. */
async function freeBytes(folder: string): Promise<number> {
  if (Deno.permissions.querySync({ name: "sys", kind: "statfs" }).state !== "granted") {
    return Infinity;
  }
  return await statfs(folder).then(({ bavail, bsize }) => bavail * bsize, () => Infinity);
}

/** The bytes of a folder's files, or of those in its folders. */
async function sizeOf(folder: string): Promise<number> {
  let size = 0;
  for await (const { name, isDirectory } of Deno.readDir(folder)) {
    const path = join(folder, name);
    size += isDirectory ? await sizeOf(path) : (await Deno.lstat(path)).size;
  }
  return size;
}

const inGib = (bytes: number): string => `${(bytes / MIB / 1024).toPrecision(2)} GiB`;

/** What an earlier run left in the workspace counts as free, since it is either kept or cleared. */
export async function checkDisk(
  workspace: Workspace,
  { corpus, source, target, ruleTable }: TrainingPlan,
  isPruned: boolean,
): Promise<void> {
  const { folder, report } = workspace;
  // A grammar that is there will most likely be kept, and it is the only stage that needs much.
  const skipped = ruleTable || workspace.hasFinished("grammar") ? ["alignment", "grammar"] : [];
  const files = [corpus ?? [], source ?? [], target ?? []].flat();
  const sizes = await Promise.all(files.map(unpackedSize));
  const need = diskNeed(sizes.reduce((sum, size) => sum + size, 0), { skipped, isPruned });
  if (need > 1024 * MIB) report(`training will take about ${inGib(need)} of disk at its peak`);
  const free = await freeBytes(folder) + await sizeOf(folder);
  if (need <= free) return;
  const cause = `has room for ${inGib(free)}, and training will take about ${inGib(need)}`;
  const remedy = "free some, choose another --out, or add --no-disk-check";
  throw new InputError(`${cause}; ${remedy}`, { file: folder });
}
