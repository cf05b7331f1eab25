/**
 * Gives a pool the lines of all requests in turns, and only as many as keep it busy. So a small request
 * waits little behind a large one, and the lines of a client that has gone can still be dropped.
 */
import type { DecoderOptions } from "../options.ts";
import type { Pool } from "../stream/pool.ts";
import type { Translation } from "../translation.ts";
import { HttpError } from "./request.ts";

/** A line's cost is its length and this much more. */
const COST_OF_LINE = 20;
/** What each thread may hold: about ten sentences of news, or thirty messages of a program. */
const COST_A_THREAD = 1600;

export interface Client {
  isGone(): boolean;
}

interface Line {
  text: string;
  overrides?: DecoderOptions;
  resolve(translation: Translation): void;
  reject(error: unknown): void;
}

interface Turn {
  client: Client;
  waiting: Line[];
}

export type Translate = (line: string, overrides?: DecoderOptions) => Promise<Translation>;

export class FairQueue {
  /** Those that have lines waiting. */
  readonly #turns: Turn[] = [];
  #linesInPool = 0;
  #costInPool = 0;

  constructor(
    readonly pool: Pick<Pool, "translate" | "appetite" | "isGpuOpen">,
    readonly threads: number,
  ) {}

  /** For one request. All lines that go through the result share one turn. */
  open(client: Client): Translate {
    const turn: Turn = { client, waiting: [] };
    return (text, overrides) =>
      new Promise((resolve, reject) => {
        if (turn.waiting.push({ text, overrides, resolve, reject }) === 1) this.#turns.push(turn);
        this.#fill();
      });
  }

  #hasRoom(): boolean {
    if (this.pool.isGpuOpen) return this.#linesInPool < this.pool.appetite;
    return this.#linesInPool < this.threads || this.#costInPool < COST_A_THREAD * this.threads;
  }

  #fill(): void {
    while (this.#turns.length > 0 && this.#hasRoom()) {
      const turn = this.#turns.shift()!;
      if (turn.client.isGone()) {
        const error = new HttpError(400, "the client has gone");
        for (const { reject } of turn.waiting.splice(0)) reject(error);
      } else this.#send(turn.waiting.shift()!);
      if (turn.waiting.length > 0) this.#turns.push(turn);
    }
  }

  #send({ text, overrides, resolve, reject }: Line): void {
    const cost = text.length + COST_OF_LINE;
    this.#linesInPool++;
    this.#costInPool += cost;
    this.pool.translate(text, 0, overrides).then(resolve, reject).then(() => {
      this.#linesInPool--;
      this.#costInPool -= cost;
      this.#fill();
    });
  }
}
