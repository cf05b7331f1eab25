import { join } from "node:path";
import { writeAtomically } from "../../text/files.ts";
import type { Job } from "./job.ts";
import { eachResult, type Remark } from "./results.ts";
import { at, makeFolder, remove } from "./work_folder.ts";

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
