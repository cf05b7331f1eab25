import { createHash } from "node:crypto";
import { fileChunks } from "../../text/byte_streams.ts";
import { fileError, writeAtomically } from "../../text/files.ts";
import { InputError } from "../../text/input_error.ts";

export function digestJson(data: unknown): string {
  return createHash("sha256").update(JSON.stringify(data)).digest("hex");
}

/** Training reads its inputs more than once, which a pipe does not allow. */
export async function requireFile(path: string): Promise<void> {
  const info = await Deno.stat(path).catch((error) => Promise.reject(fileError(error, path)));
  if (info.isFile) return;
  const cause = info.isDirectory
    ? "is a folder, not a file"
    : "is a pipe or a device; training reads its input twice, so save it to a file (gzip is fine)";
  throw new InputError(cause, { file: path });
}

export async function digestFile(path: string): Promise<string> {
  const hash = createHash("sha256");
  const buffer = new Uint8Array(1 << 20);
  try {
    using file = await Deno.open(path);
    for (let size; (size = await file.read(buffer)) !== null;) {
      hash.update(buffer.subarray(0, size));
    }
  } catch (error) {
    throw fileError(error, path);
  }
  return hash.digest("hex");
}

export function copyFile(from: string, to: string): Promise<void> {
  return writeAtomically(to, fileChunks(from));
}

/** Gives a stage's file a second name, which outlives the stage. Copies where links do not work. */
export async function linkFile(from: string, to: string): Promise<void> {
  const partial = `${to}.partial`;
  const discard = () => Deno.remove(partial).catch(() => {});
  await discard();
  try {
    await Deno.link(from, partial);
  } catch {
    return copyFile(from, to);
  }
  await Deno.rename(partial, to).catch((error) => Promise.reject(fileError(error, to)));
  // Renaming does nothing if both names are the same file already.
  await discard();
}
