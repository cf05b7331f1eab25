import { InputError } from "./input_error.ts";

/** Turns a file-system failure into an error that names the file and the cause. */
export function fileError(error: unknown, file: string): unknown {
  if (error instanceof Deno.errors.NotFound) return new InputError("no such file", { file });
  if (error instanceof Deno.errors.IsADirectory) {
    return new InputError("is a folder, not a file", { file });
  }
  if (error instanceof Error && "code" in error) {
    return new InputError(error.message.replace(/ \(os error \d+\).*/s, ""), { file });
  }
  return error;
}

export type Content = string | Uint8Array | Iterable<Uint8Array> | AsyncIterable<Uint8Array>;

export async function writeAll(
  sink: { write(bytes: Uint8Array): Promise<number> },
  bytes: Uint8Array,
): Promise<void> {
  for (let done = 0; done < bytes.length;) done += await sink.write(bytes.subarray(done));
}

/** Where a file is written until it is whole. */
export function partialName(path: string): string {
  return `${path}.${crypto.randomUUID().slice(0, 8)}.partial`;
}

/** Writes beside `path` and then renames, so a crash leaves the old file whole. */
export async function writeAtomically(
  path: string,
  content: Content,
  signal?: AbortSignal,
): Promise<void> {
  const partial = partialName(path);
  const bytes = typeof content === "string" ? new TextEncoder().encode(content) : content;
  try {
    {
      using file = await Deno.open(partial, { write: true, createNew: true });
      for await (const chunk of bytes instanceof Uint8Array ? [bytes] : bytes) {
        signal?.throwIfAborted();
        await writeAll(file, chunk);
      }
      await file.syncData();
    }
    await Deno.rename(partial, path);
  } catch (error) {
    await Deno.remove(partial).catch(() => {});
    throw error === signal?.reason ? error : fileError(error, path);
  }
}
