import { InputError } from "./input_error.ts";
import { readLines, type ReadOptions } from "./lines.ts";

/** Reads files that must each have as many lines as `partner`. */
export async function readParallelLines(
  paths: string[],
  partner: { name: string; lines: number },
  options: ReadOptions = {},
): Promise<string[][]> {
  const files: string[][] = [];
  for (const file of paths) {
    const lines = await readLines(file, options);
    if (lines.length !== partner.lines) {
      const cause = `has ${lines.length} lines, but ${partner.name} has ${partner.lines}`;
      throw new InputError(cause, { file });
    }
    files.push(lines);
  }
  return files;
}
