import { fileError } from "../../text/files.ts";

/** A temporary file that one thread appends to and any thread reads by offset. */
export class ScratchFile implements Disposable {
  readonly #file: Deno.FsFile;
  length = 0;

  constructor(readonly path: string, mode: "read" | "write") {
    const options = mode === "read" ? { read: true } : { write: true, createNew: true };
    this.#file = this.#attempt(() => Deno.openSync(path, options));
  }

  /** Returns the offset at which the bytes went. */
  append(bytes: Uint8Array): number {
    this.#attempt(() => {
      for (let done = 0; done < bytes.length;) done += this.#file.writeSync(bytes.subarray(done));
    });
    this.length += bytes.length;
    return this.length - bytes.length;
  }

  read(offset: number, into: Uint8Array): void {
    this.#file.seekSync(offset, Deno.SeekMode.Start);
    for (let done = 0; done < into.length;) {
      const count = this.#file.readSync(into.subarray(done));
      if (count === null) throw new Error(`${this.path} was cut short while in use`);
      done += count;
    }
  }

  #attempt<T>(action: () => T): T {
    try {
      return action();
    } catch (error) {
      throw fileError(error, this.path);
    }
  }

  [Symbol.dispose](): void {
    this.#file.close();
  }
}

/** A path that no other task has, not even another run of the same one. */
export function ownName(prefix: string): string {
  return `${prefix}.${crypto.randomUUID().slice(0, 13)}`;
}

export const INT = Int32Array.BYTES_PER_ELEMENT;

export function bytesOf({ buffer, byteOffset, byteLength }: Int32Array): Uint8Array {
  return new Uint8Array(buffer, byteOffset, byteLength);
}
