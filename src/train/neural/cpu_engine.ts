/** Runs steps on threads that share the memory of kernels/neural/train.ts. */
import binary from "../../../kernels/neural/train.wasm.base64" with { type: "text" };
import { sharedInts } from "../../arrays.ts";
import { type Engine, GRAIN, Operation, type Step } from "./operations.ts";

const SPINS = 20_000;

/** What the threads tell each other, each in a cache line of its own. */
enum Signal {
  /**
   * The number of the running operation, times `TICKETS`, plus the grains of it that are still to
   * take.
   */
  Offer = 0,
  Unfinished = 16,
  Step = 32,
  Size = 48,
}
const TICKETS = 2 ** 16, CLOSED = -1;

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
