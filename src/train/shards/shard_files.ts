/** What a cluster's tasks read and write. It lasts for one run, so it has only one version. */
import { readArchive, writeArchive } from "../../model/archive.ts";

export function writeShardFile(file: string, data: unknown): Promise<void> {
  return writeArchive(file, 1, data);
}

export async function readShardFile<Data>(file: string): Promise<Data> {
  return (await readArchive(file, 1)).data as Data;
}
