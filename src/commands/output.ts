/** Where a command's results go while it is still running. */
import { fileError, partialName } from "../text/files.ts";

export interface Output {
  write(text: string | Uint8Array): void;
  /** Puts a file in its place. Until then an older file of that name stays whole. */
  commit(): void;
  /** Removes a file that was not committed. */
  [Symbol.dispose](): void;
}

const encoder = new TextEncoder();
const never = new Int32Array(new SharedArrayBuffer(4));

/** Blocking is the back-pressure: nothing more is read while the reader of our output is behind. */
function writeText(
  sink: { writeSync(bytes: Uint8Array): number },
  text: string | Uint8Array,
): void {
  const bytes = typeof text === "string" ? encoder.encode(text) : text;
  for (let done = 0; done < bytes.length;) {
    try {
      done += sink.writeSync(bytes.subarray(done));
    } catch (error) {
      // A pipe inherited from Node does not block by itself.
      if (!(error instanceof Deno.errors.WouldBlock)) throw error;
      Atomics.wait(never, 0, 0, 2);
    }
  }
}

/** Once its reader has gone, it drops what it is given, so that files can still be finished. */
export const standardOutput: Output & { isClosed: boolean } = {
  isClosed: false,
  write(text) {
    try {
      if (!this.isClosed) writeText(Deno.stdout, text);
    } catch (error) {
      if (!(error instanceof Deno.errors.BrokenPipe)) throw error;
      this.isClosed = true;
    }
  },
  commit() {},
  [Symbol.dispose]() {},
};

/** A pipe, a device or a link must be written through, not replaced. */
function isReplaceable(path: string): boolean {
  try {
    return Deno.lstatSync(path).isFile;
  } catch {
    return true;
  }
}

/** `-` is the standard output. Opening comes first, so that a bad path costs no work. */
export function openOutput(path: string): Output {
  if (path === "-" || path === "/dev/stdout") return standardOutput;
  const located = <T>(action: () => T): T => {
    try {
      return action();
    } catch (error) {
      throw fileError(error, path);
    }
  };
  const written = isReplaceable(path) ? partialName(path) : path;
  const file = located(() => Deno.openSync(written, { write: true, create: true, truncate: true }));
  let isPartial = written !== path;
  return {
    write: (text) => located(() => writeText(file, text)),
    commit() {
      if (isPartial) located(() => Deno.renameSync(written, path));
      isPartial = false;
    },
    [Symbol.dispose]() {
      file.close();
      if (isPartial) Deno.removeSync(written);
    },
  };
}
