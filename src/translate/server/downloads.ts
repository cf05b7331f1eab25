/** Translated files, which wait in memory for their clients to fetch them. */
import { HttpError } from "./request.ts";

const KEPT_MS = 30 * 60 * 1000;
/** Beyond either of these, the oldest go. */
const MAX_BYTES = 64 << 20, MAX_FILES = 1000;

interface Download {
  name: string;
  bytes: Uint8Array;
  expires: number;
}

export class Downloads {
  readonly #files = new Map<string, Download>();
  #bytes = 0;

  /** Returns a name that cannot be guessed, since fetching needs no key. */
  add(name: string, bytes: Uint8Array): string {
    this.#bytes += bytes.length;
    for (const [id, old] of this.#files) {
      const fits = this.#bytes <= MAX_BYTES && this.#files.size < MAX_FILES;
      if (fits && old.expires > Date.now()) break;
      this.#files.delete(id);
      this.#bytes -= old.bytes.length;
    }
    const id = `${crypto.randomUUID()}.${name.slice(-100).replace(/[^\w.-]/g, "_")}`;
    this.#files.set(id, { name, bytes, expires: Date.now() + KEPT_MS });
    return id;
  }

  get(id: string): Download {
    const file = this.#files.get(id);
    if (file && file.expires > Date.now()) return file;
    throw new HttpError(404, "there is no such file, or it has expired");
  }
}
