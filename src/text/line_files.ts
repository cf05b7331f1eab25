import { writeAtomically } from "./files.ts";
import { streamLines } from "./lines.ts";

const CHUNK_CHARACTERS = 1 << 16;

function* chunks(lines: Iterable<string>): Generator<Uint8Array> {
  const encoder = new TextEncoder();
  let chunk = "";
  for (const line of lines) {
    chunk += `${line}\n`;
    if (chunk.length < CHUNK_CHARACTERS) continue;
    yield encoder.encode(chunk);
    chunk = "";
  }
  yield encoder.encode(chunk);
}

/** Writes lines as they are produced, without holding them all. */
export function writeLines(path: string, lines: Iterable<string>): Promise<void> {
  return writeAtomically(path, chunks(lines));
}

/** Replaces each line of a file that this program wrote. */
export function rewriteLines(path: string, change: (line: string) => string): Promise<void> {
  async function* changed(): AsyncGenerator<Uint8Array> {
    for await (const batch of streamLines((await Deno.open(path)).readable, path)) {
      yield* chunks(batch.map(({ text }) => change(text)));
    }
  }
  return writeAtomically(path, changed());
}
