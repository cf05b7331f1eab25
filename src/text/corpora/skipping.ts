import { InputError, type Warn } from "../input_error.ts";

const SHOWN = 10;
/** Any large corpus has a few faults. More than this share means the wrong file or option. */
const TOLERATED_SHARE = 0.1;
/** A small corpus may have this many all the same, if most of it is sound. */
const TOLERATED_COUNT = 3;

/** Gathers the faults of one input. Call `add` for each, and `finish` at its end. */
export class Skipping {
  readonly #first: InputError[] = [];
  #count = 0;

  /** Throws again what is not the user's fault. */
  add = (error: unknown): void => {
    if (!(error instanceof InputError)) throw error;
    if (this.#count++ < SHOWN) this.#first.push(error);
  };

  /** Reports the faults among `total` of `things`, or throws if they are many. */
  finish(total: number, things: string, warn: Warn): void {
    const count = this.#count;
    if (count === 0) return;
    if (count > Math.max(total * TOLERATED_SHARE, Math.min(TOLERATED_COUNT, total / 2))) {
      const [{ reason, file, line }] = this.#first, at = { file: file!, line };
      throw new InputError(`${reason}; ${count} of ${total} ${things} are bad`, at);
    }
    for (const { message } of this.#first) warn(message);
    warn(`skipped ${count} of ${total} ${things}`);
  }
}
