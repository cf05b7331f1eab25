/** One of the threads that share the memory of kernels/neural/train.ts. */
import binary from "../../../kernels/neural/train.wasm.base64" with { type: "text" };
import { GRAIN, Operation } from "./operations.ts";

const SPINS = 20_000;

/** What the threads tell each other, each in a cache line of its own. */
export enum Signal {
  /**
   * The number of the running operation, times `TICKETS`, plus the grains of it that are still to
   * take.
   */
  Offer = 0,
  Unfinished = 16,
  Step = 32,
  Size = 48,
}
export const TICKETS = 2 ** 16, CLOSED = -1;

export interface ThreadMemory {
  memory: WebAssembly.Memory;
  signals: Int32Array;
  scratch: number;
}

/** It takes grains of the running operation as they are offered. */
export class CpuThread {
  readonly cells: Int32Array;
  readonly #run: (operation: number, from: number, to: number, scratch: number) => void;

  constructor(readonly shared: ThreadMemory) {
    const { memory } = shared, module = new WebAssembly.Module(Uint8Array.fromBase64(binary));
    this.#run = new WebAssembly.Instance(module, { env: { memory } }).exports.run as () => void;
    this.cells = new Int32Array(memory.buffer);
  }

  /** Does grains until none is left to take. */
  help(): void {
    const { signals, scratch } = this.shared;
    for (let offer; (offer = Atomics.load(signals, Signal.Offer)) % TICKETS > 0;) {
      if (Atomics.compareExchange(signals, Signal.Offer, offer, offer - 1) !== offer) continue;
      const operation = Atomics.load(signals, Signal.Step) +
        Math.floor(offer / TICKETS) * Operation.Size;
      const from = (offer % TICKETS - 1) * GRAIN;
      const to = Math.min(from + GRAIN, this.cells[operation + Operation.Count]);
      this.#run(4 * operation, from, to, 4 * scratch);
      if (Atomics.sub(signals, Signal.Unfinished, 1) === 1) {
        Atomics.notify(signals, Signal.Unfinished);
      }
    }
  }

  /**
   * Returns once `isOver` accepts a signal's value. The wait is mostly too short to sleep through.
   */
  waitFor(signal: Signal, isOver: (value: number) => boolean): void {
    const { signals } = this.shared;
    for (let spins = 0, value; !isOver(value = Atomics.load(signals, signal)); spins++) {
      if (spins > SPINS) Atomics.wait(signals, signal, value, 100);
    }
  }

  helpUntilClosed(): void {
    while (Atomics.load(this.shared.signals, Signal.Offer) !== CLOSED) {
      this.waitFor(Signal.Offer, (offer) => offer % TICKETS !== 0);
      this.help();
    }
  }
}
