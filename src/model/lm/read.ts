import { List } from "../../arrays.ts";
import { type Chunks, decompress, fileChunks, peek } from "../../text/byte_streams.ts";
import { locateFault, scanChunks } from "../../text/lines.ts";
import { ArpaReader } from "./arpa.ts";
import { isKenlmBinary, KenlmFile, MAX_HEADER_BYTES } from "./kenlm_file.ts";
import { readKenlmProbing } from "./kenlm_probing.ts";
import { readKenlmTrie } from "./kenlm_trie.ts";
import type { LanguageModelOptions } from "./reading.ts";
import type { NgramTable } from "./table.ts";

export type { LanguageModelOptions };

/** Reads an ARPA or KenLM binary file, plain or gzipped, telling them apart by content. */
export async function readLanguageModel(
  path: string,
  options: LanguageModelOptions = {},
): Promise<NgramTable> {
  try {
    const { size } = await Deno.stat(path);
    const { head, chunks } = await peek(decompress(fileChunks(path, options.meter)));
    if (isKenlmBinary(head)) {
      const file = await readBinary(path, chunks, size);
      return file.isTrie ? readKenlmTrie(file) : readKenlmProbing(file, options.warn);
    }
    // Even gzipped, an n-gram takes more than a byte.
    const reader = new ArpaReader(path, options, size);
    await scanChunks(chunks, path, reader.readLine.bind(reader));
    return reader.finish();
  } catch (error) {
    throw locateFault(error, { file: path });
  }
}

async function readBinary(path: string, chunks: Chunks, size: number): Promise<KenlmFile> {
  const bytes = new List(new Uint8Array(0));
  for await (const chunk of chunks) {
    if (bytes.length === 0) {
      // A model that will be refused is refused before the rest of it is read.
      if (chunk.length >= MAX_HEADER_BYTES) new KenlmFile(path, chunk);
      bytes.items = new Uint8Array(size);
    }
    const at = bytes.extend(chunk.length);
    bytes.items.set(chunk, at);
  }
  return new KenlmFile(path, bytes.items.subarray(0, bytes.length));
}
