import { fileChunks } from "../../text/byte_streams.ts";
import { fileError, writeAtomically } from "../../text/files.ts";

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
