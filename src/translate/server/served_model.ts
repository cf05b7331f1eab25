/** One model of a server: its languages, its workers, and the corrections that it takes. */
import { readSegment } from "../../compat/input_lines.ts";
import { type Correction, type CorrectionFile, faultOf } from "../../model/corrections.ts";
import type { Model } from "../../model/model.ts";
import { causeOf } from "../../text/input_error.ts";
import { translatorOf } from "../documents/pools.ts";
import type { LineTranslator, LineTranslators } from "../documents/segments.ts";
import { Pool, type PoolOptions } from "../stream/pool.ts";
import { type Client, FairQueue, type Translate } from "./fair_queue.ts";
import { HttpError } from "./request.ts";

/** So often, a server that learns looks for what `chartloom learn` has added or undone. */
const REFRESH_MS = 1000;

export interface ModelToServe {
  model: Model;
  /** What the page of a derivation calls it. */
  name: string;
  source: string;
  target: string;
  /** Present if it learns. */
  corrections?: CorrectionFile;
}

export class ServedModel implements Disposable {
  readonly name: string;
  readonly source: string;
  readonly target: string;
  readonly pool: Pool;
  readonly #queue: FairQueue;
  readonly #corrections?: CorrectionFile;
  readonly #timer?: ReturnType<typeof setInterval>;
  #lastState?: string;
  #lastFailure?: string;
  #forDocuments?: LineTranslator;

  constructor(
    { model, name, source, target, corrections }: ModelToServe,
    readonly options: PoolOptions,
    readonly maxLineLength: number,
  ) {
    [this.name, this.source, this.target] = [name, source, target];
    this.pool = new Pool(model, { ...options, isQueueShort: true });
    this.#queue = new FairQueue(this.pool, options.threads ?? navigator.hardwareConcurrency);
    if (!corrections) return;
    this.#corrections = corrections;
    // Now, so that the first correction does not wait for the workers to gain their features.
    this.#follow(corrections);
    this.#timer = setInterval(() => this.#refresh(corrections), REFRESH_MS);
  }

  /** Refuses a line that would hold a worker for long, or have it read a file. */
  check(line: string): void {
    if (line.length > this.maxLineLength) {
      const limit = `the limit is ${this.maxLineLength}`;
      throw new HttpError(413, `a line has ${line.length} characters, and ${limit}`);
    }
    const { model } = this.pool;
    if (model.settings.sentenceGrammars && readSegment(line, model).grammars.length > 0) {
      throw new HttpError(400, "a line that is sent to the server cannot name a grammar");
    }
  }

  /** For the lines of one request, which must have passed `check`. */
  open(client: Client): Translate {
    return this.#queue.open(client);
  }

  /** For the documents of one request. */
  openForDocuments(client: Client): LineTranslators {
    const translate = this.open(client), { settings } = this.pool.model;
    const base = this.#forDocuments ??= translatorOf(this.pool, this.target);
    return {
      translatorFor: (isMessages) => {
        const overrides = {
          ...isMessages && !this.options.accelerators && { accelerators: true },
          ...settings.xmlInput && { xmlInput: "pass-through" as const },
        };
        const hasOverrides = Object.keys(overrides).length > 0;
        return {
          ...base,
          appetite: this.pool.appetite,
          translate: (line) => {
            this.check(line);
            return translate(line, hasOverrides ? overrides : undefined);
          },
        };
      },
    };
  }

  /** When it resolves, the pairs are on the disk, and every later line is translated with them. */
  async learn(pairs: Correction[]): Promise<void> {
    const file = this.#corrections!, fault = pairs.map(faultOf).find(Boolean);
    if (fault) throw new HttpError(400, fault);
    // Any other failure is the server's, and its paths are not for the client.
    await file.add(pairs).catch((error) => Promise.reject(new Error(causeOf(error))));
    this.#follow(file);
  }

  /** A number is never used again, so the count and the last one tell whether the list has changed. */
  #follow({ corrections }: CorrectionFile): void {
    const state = `${corrections.length} ${corrections.at(-1)?.id}`;
    if (state !== this.#lastState) this.pool.setCorrections(corrections);
    this.#lastState = state;
  }

  async #refresh(file: CorrectionFile): Promise<void> {
    try {
      await file.refresh();
      this.#follow(file);
      this.#lastFailure = undefined;
    } catch (error) {
      if (causeOf(error) !== this.#lastFailure) this.options.warn?.(causeOf(error));
      this.#lastFailure = causeOf(error);
    }
  }

  [Symbol.dispose](): void {
    clearInterval(this.#timer);
    this.pool.close();
  }
}
