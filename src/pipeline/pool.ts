/** Workers that share one model and take lines from one queue. */
import type { Model } from "../model/model.ts";
import type { GpuStats } from "../score/gpu_round.ts";
import { InputError, type Warn } from "../text/input_error.ts";
import { type Device, DEVICES, gpuCapacity, mayHaveGpu, quietenMesa } from "./devices.ts";
import type { FromWorker, ToWorker, WorkerKind } from "./messages.ts";
import {
  checkDecoderOptions,
  checkRange,
  type DecoderOptions,
  refusal,
  type Translation,
} from "./translation.ts";

export const MAX_THREADS = 1024;
/** A CPU worker holds two batches, so it never waits for the next. */
const MAX_BATCH = 32;
/** How often a line may be with a worker that dies. From its second try on, it is there alone. */
const MAX_TRIES = 3;

export interface PoolOptions extends DecoderOptions {
  /** The most CPU workers; they start as input piles up. One for each core if absent. */
  threads?: number;
  /** `auto`, the default, adds a hardware GPU to the CPU workers when enough input is waiting. */
  device?: Device;
  /** Receives warnings that belong to no one line. */
  warn?: Warn;
}

interface Job {
  id: number;
  line: string;
  tries: number;
  resolve(translation: Translation): void;
  reject(error: Error): void;
}

interface Member {
  worker: Worker;
  kind: WorkerKind;
  isReady: boolean;
  /** Not a Map: in V8, one that keeps changing holds on to its old entries until a full collection. */
  jobs: Job[];
}

export function spawnWorker(): Worker {
  return new Worker(new URL("./worker.ts", import.meta.url), { type: "module" });
}

export class Pool {
  gpuStats: GpuStats = { candidates: 0, rounds: 0, bytes: 0 };
  /** Settles when the first worker can translate, or cannot start. */
  readonly ready: Promise<void>;
  /**
   * How many lines keep every worker busy while a slow one holds up the output. More would outlive the
   * collector's young generation, which V8 answers by growing it.
   */
  readonly appetite: number;
  readonly #readiness = Promise.withResolvers<void>();
  readonly #options: DecoderOptions;
  readonly #threads: number;
  readonly #warn: Warn;
  readonly #members = new Set<Member>();
  #device: Device;
  #queue: Job[] = [];
  #nextId = 0;
  #isDispatchDue = false;
  #failure?: Error;

  /** `spawn` may hand over a worker that was started early, while the model was loading. */
  constructor(
    readonly model: Model,
    { threads = navigator.hardwareConcurrency, device = "auto", warn, ...options }: PoolOptions =
      {},
    readonly spawn: () => Worker = spawnWorker,
  ) {
    checkDecoderOptions(options);
    checkRange("threads", threads, 1, MAX_THREADS);
    if (!DEVICES.includes(device)) {
      throw new RangeError(`Cannot translate: device must be auto, cpu or gpu, not ${device}`);
    }
    this.#options = options;
    this.#threads = threads;
    this.#device = device === "auto" && !mayHaveGpu() ? "cpu" : device;
    const forGpu = this.#device === "cpu" ? 0 : 2 * gpuCapacity(model, options);
    this.appetite = forGpu + 4 * MAX_BATCH * threads;
    this.#warn = warn ?? (() => {});
    this.ready = this.#readiness.promise;
    this.ready.catch(() => {});
    this.#start(device === "gpu" ? "gpu" : "cpu");
  }

  translate(line: string): Promise<Translation> {
    if (this.#failure) return Promise.reject(this.#failure);
    if (!this.#isDispatchDue) queueMicrotask(() => this.#dispatch());
    this.#isDispatchDue = true;
    return new Promise((resolve, reject) => {
      this.#queue.push({ id: this.#nextId++, line, tries: 0, resolve, reject });
    });
  }

  /** Stops the workers. Lines that are not yet translated are rejected. */
  close(reason: Error = new Error("the translator was closed")): void {
    this.#failure ??= reason;
    for (const member of this.#members) this.#dismiss(member);
    for (const job of this.#queue.splice(0)) job.reject(reason);
    this.#readiness.reject(reason);
  }

  #start(kind: WorkerKind): void {
    if (kind !== "cpu") quietenMesa();
    const member: Member = { worker: this.spawn(), kind, isReady: false, jobs: [] };
    this.#members.add(member);
    member.worker.onmessage = ({ data }: MessageEvent<FromWorker>) => this.#receive(member, data);
    member.worker.onerror = (event) => {
      event.preventDefault();
      this.#lose(member, event.message.replace(/^Uncaught (\(in promise\) )?/, ""));
    };
    const start: ToWorker = { type: "start", kind, model: this.model, options: this.#options };
    member.worker.postMessage(start);
  }

  #receive(member: Member, message: FromWorker): void {
    if (!this.#members.has(member)) return;
    if (message.type === "warning") return this.#warn(message.message);
    if (message.type === "declined") return this.#lose(member, message.cause);
    if (message.type === "ready") {
      member.isReady = true;
      this.#readiness.resolve();
    } else {
      this.gpuStats = message.gpu ?? this.gpuStats;
      message.ids.forEach((id, i) => {
        const [job] = member.jobs.splice(member.jobs.findIndex((job) => job.id === id), 1);
        job.resolve(message.translations[i]);
      });
    }
    this.#dispatch();
  }

  #dismiss(member: Member): void {
    member.worker.terminate();
    this.#members.delete(member);
    this.#queue.unshift(...member.jobs);
  }

  #lose(member: Member, cause?: string): void {
    if (!this.#members.has(member)) return;
    if (!member.isReady && member.kind !== "hardware-gpu") {
      return this.close(new InputError(cause!));
    }
    if (member.isReady) this.#warn(`a worker stopped (${cause}); its lines are tried again`);
    else if (cause) this.#warn(`going on without the GPU: ${cause}`);
    if (member.kind !== "cpu") this.#device = "cpu";
    for (const job of member.jobs.splice(0)) {
      if (++job.tries < MAX_TRIES) member.jobs.push(job);
      else job.resolve(refusal(`every worker that took this line stopped (${cause})`));
    }
    this.#dismiss(member);
    this.#dispatch();
  }

  #dispatch(): void {
    this.#isDispatchDue = false;
    if (this.#failure) return;
    const members = [...this.#members].sort((a, b) => a.jobs.length - b.jobs.length);
    // The second pass gives each worker a batch in reserve.
    for (const member of [...members, ...members]) {
      const jobs = this.#queue.splice(0, this.#shareOf(member));
      if (jobs.length === 0) continue;
      member.jobs.push(...jobs);
      const ids = jobs.map(({ id }) => id), lines = jobs.map(({ line }) => line);
      member.worker.postMessage({ type: "lines", ids, lines } satisfies ToWorker);
    }
    this.#grow(members);
  }

  /** How many lines from the front of the queue the worker should take now. */
  #shareOf({ isReady, kind, jobs }: Member): number {
    const waiting = this.#queue.length;
    if (!isReady || waiting === 0) return 0;
    if (jobs[0]?.tries) return 0;
    if (this.#queue[0].tries > 0) return jobs.length === 0 ? 1 : 0;
    if (kind === "cpu") {
      const batch = Math.min(Math.ceil(waiting / (4 * this.#threads)), MAX_BATCH);
      return jobs.length <= batch ? batch : 0;
    }
    const capacity = gpuCapacity(this.model, this.#options);
    const isWorthIt = kind === "gpu" || jobs.length + waiting >= capacity;
    return isWorthIt ? capacity - jobs.length : 0;
  }

  #grow(members: Member[]): void {
    const waiting = this.#queue.length;
    if (this.#device === "gpu" || waiting === 0) return;
    const cpus = members.filter(({ kind }) => kind === "cpu").length;
    for (let count = cpus; count < Math.min(this.#threads, waiting); count++) this.#start("cpu");
    if (this.#device === "auto" && waiting >= gpuCapacity(this.model, this.#options)) {
      this.#device = "cpu";
      this.#start("hardware-gpu");
    }
  }
}
