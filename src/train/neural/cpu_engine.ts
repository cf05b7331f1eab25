/** Runs steps on threads that share the memory of kernels/neural/train.ts. */
import { sharedInts } from "../../arrays.ts";
import { CLOSED, CpuThread, Signal, TICKETS } from "./cpu_thread.ts";
import { type Engine, GRAIN, Operation, type Step } from "./operations.ts";

const PAGE_CELLS = 2 ** 14, MOST_PAGES = 2 ** 15;
/** A step's operations are too small to keep more busy. */
const MOST_THREADS = 8;

export class CpuEngine implements Engine {
  readonly name: string;
  readonly #own: CpuThread;
  readonly #floats: Float32Array;
  readonly #workers: Worker[];

  /** A worker that is late or never starts only leaves more to the others. */
  constructor(size: number, scratchSize: number, threads: number) {
    const count = Math.min(threads, MOST_THREADS), signals = sharedInts(Signal.Size);
    const initial = Math.ceil((size + count * scratchSize) / PAGE_CELLS);
    const memory = new WebAssembly.Memory({ initial, maximum: MOST_PAGES, shared: true });
    this.name = count > 1 ? `${count} threads` : "one thread";
    this.#own = new CpuThread({ memory, signals, scratch: size });
    this.#floats = new Float32Array(memory.buffer);
    this.#workers = Array.from({ length: count - 1 }, (_, i) => {
      const worker = new Worker(new URL("./worker.ts", import.meta.url), { type: "module" });
      worker.postMessage({ memory, signals, scratch: size + (i + 1) * scratchSize });
      return worker;
    });
  }

  write(at: number, values: Float32Array): void {
    this.#floats.set(values, at);
  }

  read(at: number, length: number): Promise<Float32Array> {
    return Promise.resolve(this.#floats.subarray(at, at + length));
  }

  run({ at, cells, operations }: Step): Promise<void> {
    const own = this.#own, { signals } = own.shared;
    own.cells.set(cells, at);
    Atomics.store(signals, Signal.Step, at);
    for (let operation = 0; operation < operations; operation++) {
      const grains = Math.ceil(cells[operation * Operation.Size + Operation.Count] / GRAIN);
      Atomics.store(signals, Signal.Unfinished, grains);
      Atomics.store(signals, Signal.Offer, operation * TICKETS + grains);
      Atomics.notify(signals, Signal.Offer);
      own.help();
      own.waitFor(Signal.Unfinished, (unfinished) => unfinished === 0);
    }
    return Promise.resolve();
  }

  [Symbol.dispose](): void {
    Atomics.store(this.#own.shared.signals, Signal.Offer, CLOSED);
    Atomics.notify(this.#own.shared.signals, Signal.Offer);
    for (const worker of this.#workers) worker.terminate();
  }
}
