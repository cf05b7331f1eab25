/** Multi30k in ../shared/data, and larger corpora made from it. */
import { fileURLToPath } from "node:url";
import { readLines } from "../src/text/lines.ts";

export const CORPUS = fileURLToPath(new URL("../../shared/data/multi30k", import.meta.url));

export const markWords = (line: string, mark: string): string =>
  line.replace(/[^ ]+/g, `$&${mark}`);
export const markLeaves = (line: string, mark: string): string =>
  line.replace(/[^ ()]+(?=\))/g, `$&${mark}`);

/**
 * Writes copies of a gzipped file of the corpus into `folder`. `change` gives each further copy
 * words of its own, so that every table grows with the number of copies.
 */
export async function enlarged(
  name: string,
  folder: string,
  copies: number,
  change: (line: string, mark: string) => string,
): Promise<string> {
  const lines = await readLines(`${CORPUS}/${name}.gz`);
  const path = `${folder}/${name}`;
  await Deno.mkdir(folder, { recursive: true });
  for (let copy = 0; copy < copies; copy++) {
    const text = lines.map((line) => `${change(line, copy === 0 ? "" : `~${copy}`)}\n`).join("");
    await Deno.writeTextFile(path, text, { append: copy > 0 });
  }
  return path;
}
