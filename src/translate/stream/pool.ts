/**
 * Workers that share one model and take lines from one queue. Call `translate` for any number of
 * lines without waiting, and `close` at the end: until then the workers keep the process alive.
 */
import { sharedLength, withCorrections } from "../../features/corrections/model.ts";
import type { Correction } from "../../model/corrections.ts";
import { memoriesOf } from "../../model/memories.ts";
import type { Model } from "../../model/model.ts";
import { causeOf, InputError, type Warn } from "../../text/input_error.ts";
import { modelToForce } from "../forced/options.ts";
import { checkOptions, type DecoderOptions, type StreamOptions } from "../options.ts";
import { withPrinted } from "../output/formats.ts";
import { type Format, refusal, type Translation } from "../translation.ts";
import { workersThatFit } from "./address_space.ts";
import { type GpuOverrides, GpuShare, type GpuStats } from "./gpu_share.ts";
import type { FromWorker, ToWorker } from "./messages.ts";
import { spawnWorker } from "./spawn.ts";

/** A CPU worker holds two batches, so it never waits for the next. */
const MAX_BATCH = 32;
/** For the GPU, it holds more and larger ones, so it parses some while the device has others. */
const GPU_BATCH = 64, MAX_GPU_BATCHES = 4;
/** Each line keeps its forest meanwhile, so many workers hold fewer batches each. */
const GPU_BATCHES_IN_ALL = 32;
/** How often a line may be with a worker that dies. From its second try on, it is there alone. */
const MAX_TRIES = 3;

export interface PoolOptions extends DecoderOptions, Pick<StreamOptions, "threads" | "device"> {
  gpuOverrides?: GpuOverrides;
  /** Set it if lines come few at a time. Workers then take all that wait, in fewer messages. */
  isQueueShort?: boolean;
  /**
   * The workers print these in place of `nBest`, whose objects are slow to pass between threads.
   */
  formats?: Format[];
  /** Receives warnings that belong to no one line. */
  warn?: Warn;
}

interface Job {
  id: number;
  line: string;
  number: number;
  overrides?: DecoderOptions;
  onGpu: boolean;
  tries: number;
  held?: Translation;
  resolve(translation: Translation): void;
  reject(error: Error): void;
}

interface PoolWorker {
  thread: Worker;
  isReady: boolean;
  /**
   * Not a Map: in V8, one that keeps changing holds on to its old entries until a full collection.
   */
  jobs: Job[];
  /** Those that it has been sent. */
  corrections: Model["corrections"];
}

export class Pool {
  /** Settles when the first worker can translate, or cannot start. */
  readonly ready: Promise<void>;
  readonly #readiness = Promise.withResolvers<void>();
  readonly #options: DecoderOptions;
  readonly #threads: number;
  readonly #gpuLines: number;
  /** Into how many batches the waiting lines are cut. With more, the workers end closer together. */
  readonly #batches: number;
  readonly #warn: Warn;
  readonly #workers = new Set<PoolWorker>();
  readonly #formats: Format[];
  readonly #gpu: GpuShare;
  #model: Model;
  #queue: Job[] = [];
  /**
   * The lines that went to the GPU, in that order. Each is held until those before it are done, since it could
   * not be written sooner, and one of them may yet show the device to be wrong.
   */
  #onGpu: Job[] = [];
  #nextId = 0;
  #isDispatchDue = false;
  #failure?: Error;

  constructor(
    model: Model,
    {
      threads = navigator.hardwareConcurrency,
      device = "auto",
      warn = () => {},
      formats = [],
      gpuOverrides,
      isQueueShort,
      ...options
    }: PoolOptions = {},
    readonly spawn: () => Worker = spawnWorker,
  ) {
    checkOptions({ ...options, threads, device });
    model = modelToForce(model, options.force);
    memoriesOf(model);
    this.#model = model;
    this.#options = options;
    this.#threads = workersThatFit(model, threads, warn);
    this.#batches = (isQueueShort ? 1 : 4) * this.#threads;
    this.#gpuLines = GPU_BATCH * Math.min(Math.ceil(GPU_BATCHES_IN_ALL / threads), MAX_GPU_BATCHES);
    this.#warn = warn;
    this.#formats = formats;
    const events = { warn, onChange: () => this.#dispatch() };
    this.#gpu = new GpuShare(model, device, options, events, gpuOverrides);
    this.#gpu.ready.catch((error) => this.close(new InputError(causeOf(error))));
    this.ready = Promise.all([this.#readiness.promise, this.#gpu.ready]).then(() => {});
    this.ready.catch(() => {});
    this.#start();
  }

  /**
   * How many lines keep every worker busy while a slow one holds up the output. More would outlive
   * the collector's young generation, which V8 answers by growing it.
   */
  get appetite(): number {
    return ((this.#gpu.isOpen ? 2 * this.#gpuLines : 0) + 4 * MAX_BATCH) * this.#threads;
  }

  /** With the latest corrections. */
  get model(): Model {
    return this.#model;
  }

  /** Replaces the model's corrections, for every line that no worker has yet. */
  setCorrections(corrections: readonly Correction[]): void {
    this.#model = withCorrections(this.#model, corrections);
    this.#dispatch();
  }

  get isGpuOpen(): boolean {
    return this.#gpu.isOpen;
  }

  get gpuStats(): GpuStats {
    return this.#gpu.stats;
  }

  /**
   * `number` is the line's in printed formats. A line with `overrides` of the pool's options is searched
   * on the CPU. Each worker keeps a decoder for every set of them, so use few.
   */
  translate(line: string, number: number = 0, overrides?: DecoderOptions): Promise<Translation> {
    if (this.#failure) return Promise.reject(this.#failure);
    if (!this.#isDispatchDue) queueMicrotask(() => this.#dispatch());
    this.#isDispatchDue = true;
    return new Promise((resolve, reject) => {
      this.#queue.push({
        id: this.#nextId++,
        line,
        number,
        overrides,
        onGpu: false,
        tries: 0,
        resolve,
        reject,
      });
    });
  }

  /** What a line gets that is not translated. */
  refuse(cause: string, number: number): Translation {
    return withPrinted(refusal(cause), number, this.model, this.#formats);
  }

  /** Stops the workers. Lines that are not yet translated are rejected. */
  close(reason: Error = new Error("the translator was closed")): void {
    this.#failure ??= reason;
    for (const worker of this.#workers) this.#dismiss(worker);
    this.#gpu.close();
    for (const job of [...this.#queue.splice(0), ...this.#onGpu.splice(0)]) job.reject(reason);
    this.#readiness.reject(reason);
  }

  #start(): void {
    const { model, model: { corrections } } = this;
    const worker: PoolWorker = { thread: this.spawn(), isReady: false, jobs: [], corrections };
    this.#workers.add(worker);
    worker.thread.onmessage = ({ data }: MessageEvent<FromWorker>) => this.#receive(worker, data);
    worker.thread.onerror = (event) => {
      event.preventDefault();
      this.#lose(worker, event.message.replace(/^Uncaught (\(in promise\) )?/, ""));
    };
    this.#post(worker, { type: "start", model, options: this.#options, formats: this.#formats });
  }

  #post(worker: PoolWorker, message: ToWorker, transfer: Transferable[] = []): void {
    if (this.#workers.has(worker)) worker.thread.postMessage(message, transfer);
  }

  #receive(worker: PoolWorker, message: FromWorker): void {
    if (!this.#workers.has(worker)) return;
    if (message.type === "declined") return this.#lose(worker, message.cause);
    if (message.type === "request") return void this.#relay(worker, message);
    if (message.type === "ready") {
      worker.isReady = true;
      this.#readiness.resolve();
    } else this.#finish(worker, message);
    this.#dispatch();
  }

  #finish(worker: PoolWorker, message: Extract<FromWorker, { type: "done" }>): void {
    const jobs = message.ids.map((id) =>
      worker.jobs.splice(worker.jobs.findIndex((job) => job.id === id), 1)[0]
    );
    this.#gpu.record(jobs.reduce((sum, { line }) => sum + line.length, 0), message.gpu);
    jobs.forEach((job, i) => {
      if (job.onGpu) job.held = message.translations[i];
      else job.resolve(message.translations[i]);
    });
    this.#release();
  }

  #release(): void {
    if (this.#gpu.isTrusted) {
      while (this.#onGpu[0]?.held) this.#onGpu[0].resolve(this.#onGpu.shift()!.held!);
    } else {
      this.#queue.unshift(...this.#onGpu.filter(({ held }) => held));
      this.#onGpu = this.#onGpu.filter(({ held }) => !held);
    }
  }

  async #relay(worker: PoolWorker, asked: Extract<FromWorker, { type: "request" }>): Promise<void> {
    // The answers to several workers may lie in one buffer.
    const records = (await this.#gpu.request(asked.work, asked.records))?.map((own) => own.slice());
    const transfer = records?.map(({ buffer }) => buffer);
    this.#post(worker, { type: "answer", request: asked.request, records }, transfer);
  }

  #dismiss(worker: PoolWorker): void {
    worker.thread.terminate();
    this.#workers.delete(worker);
    this.#queue.unshift(...worker.jobs);
  }

  #lose(worker: PoolWorker, cause: string): void {
    if (!this.#workers.has(worker)) return;
    if (!worker.isReady) return this.close(new InputError(cause));
    this.#warn(`a worker stopped (${cause}); its lines are tried again`);
    this.#onGpu = this.#onGpu.filter((job) => !worker.jobs.includes(job));
    this.#release();
    for (const job of worker.jobs.splice(0)) {
      if (++job.tries < MAX_TRIES) worker.jobs.push(job);
      else {job.resolve(
          this.refuse(`every worker that took this line stopped (${cause})`, job.number),
        );}
    }
    this.#dismiss(worker);
    this.#dispatch();
  }

  #dispatch(): void {
    this.#isDispatchDue = false;
    if (this.#failure) return;
    const workers = [...this.#workers].sort((a, b) => a.jobs.length - b.jobs.length);
    for (const worker of workers) this.#sendCorrections(worker);
    // The later passes give each worker batches in reserve.
    for (let pass = 0; pass < MAX_GPU_BATCHES; pass++) {
      for (const worker of workers) this.#give(worker, true);
      for (const worker of pass < 2 ? workers : []) this.#give(worker, false);
    }
    const waiting = this.#queue.length;
    for (let count = workers.length; count < Math.min(this.#threads, waiting); count++) {
      this.#start();
    }
    if (workers.every(({ jobs }) => jobs.length === 0)) this.#gpu.recordLackOfInput();
  }

  /** A line on the GPU is searched in several turns, and all of them must see the same model. */
  #sendCorrections(worker: PoolWorker): void {
    const { corrections } = this.#model;
    if (!corrections || corrections === worker.corrections) return;
    if (!worker.isReady || worker.jobs.some(({ onGpu }) => onGpu)) return;
    const kept = sharedLength(worker.corrections ?? [], corrections);
    this.#post(worker, { type: "corrections", kept, added: corrections.slice(kept) });
    worker.corrections = corrections;
  }

  #give(worker: PoolWorker, onGpu: boolean): void {
    const jobs = this.#queue.splice(0, this.#shareOf(worker, onGpu));
    if (jobs.length === 0) return;
    for (const job of jobs) job.onGpu = onGpu;
    if (onGpu) this.#onGpu.push(...jobs);
    worker.jobs.push(...jobs);
    const ids = jobs.map(({ id }) => id), numbers = jobs.map(({ number }) => number);
    const lines = jobs.map(({ line }) => line);
    const overrides = jobs.some((job) => job.overrides)
      ? jobs.map((job) => job.overrides)
      : undefined;
    this.#post(worker, { type: "lines", onGpu, ids, numbers, lines, overrides });
  }

  /** How many lines from the front of the queue the worker should take now, for one device. */
  #shareOf({ isReady, jobs, corrections }: PoolWorker, onGpu: boolean): number {
    const waiting = this.#queue.length;
    if (!isReady || waiting === 0 || jobs[0]?.tries) return 0;
    if (corrections !== this.#model.corrections) return 0;
    if (this.#queue[0].tries > 0) return jobs.length === 0 && !onGpu ? 1 : 0;
    if (!(onGpu ? this.#gpu.isOpen : this.#gpu.leavesWorkToCpu)) return 0;
    const held = jobs.reduce((count, job) => count + Number(job.onGpu === onGpu), 0);
    if (onGpu) {
      // While the device is busy, lines that come one by one gather into a batch.
      const isWorthIt = held === 0 || waiting >= GPU_BATCH;
      return isWorthIt && held + GPU_BATCH <= this.#gpuLines ? GPU_BATCH : 0;
    }
    const batch = Math.min(Math.ceil(waiting / this.#batches), MAX_BATCH);
    return held <= batch ? batch : 0;
  }
}

/** Runs `work` with a pool of its own, which an abort closes at once. */
export async function withPool<T>(
  model: Model,
  options: PoolOptions,
  signal: AbortSignal | undefined,
  work: (pool: Pool) => Promise<T>,
): Promise<T> {
  signal?.throwIfAborted();
  const pool = new Pool(model, options), abort = () => pool.close(signal!.reason);
  signal?.addEventListener("abort", abort);
  try {
    return await work(pool);
  } finally {
    signal?.removeEventListener("abort", abort);
    pool.close();
  }
}
