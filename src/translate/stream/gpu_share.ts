/** A pool's GPU: whether and when it is opened, how long it is kept, and what it has done. */
import type { Model } from "../../model/model.ts";
import { deviceModel, type DeviceSettings } from "../../search/gpu/device_model.ts";
import { DeviceQueue } from "../../search/gpu/device_queue.ts";
import type { RequestKind } from "../../search/gpu/requests.ts";
import { causeOf, type Warn } from "../../text/input_error.ts";
import { threadSeconds } from "../../thread_time.ts";
import { modesOf } from "../constraint_modes.ts";
import type { DecoderOptions, DeviceChoice } from "../options.ts";
import { lookAtMachine, type Machine, mayTryGpu } from "./devices.ts";
import type { GpuCounts } from "./gpu_decoder.ts";

/** A run must be this many windows long before a GPU is tried, so that a failed trial costs little. */
const WINDOWS_BEFORE_TRIAL = 8;
/** The rate must rise by this much, since it wavers. */
const LEAST_GAIN = 1.05;
/** The device's first window fills its batches, and need only reach this much of the old rate. */
const LEAST_WHILE_SETTLING = 0.5;
/** After that, the mean of up to so many windows counts, as its results come in bursts. */
const WINDOWS_IN_MEAN = 3;

type Decision = "wait" | "try" | "drop";

function mean(rates: number[]): number {
  return rates.reduce((sum, rate) => sum + rate, 0) / rates.length;
}

/**
 * Decides, for `auto`, whether a GPU raises the rate. It compares windows of time in which input was
 * always waiting: first without the device, and then with it for as long as it is kept.
 */
export class GpuTrial {
  readonly #without: number[] = [];
  /** Absent until the device is at work. */
  #with?: number[];
  #hasSettled = false;

  /** Call it when the device that a decision asked for is ready. */
  begin(): void {
    this.#with = [];
  }

  /** Takes the rate of a window in which the workers never lacked input. */
  decide(rate: number): Decision {
    if (!this.#with) {
      if (this.#without.length === WINDOWS_BEFORE_TRIAL) return "wait";
      return this.#without.push(rate) === WINDOWS_BEFORE_TRIAL ? "try" : "wait";
    }
    // The first windows were slowed by compiling.
    const old = mean(this.#without.slice(WINDOWS_BEFORE_TRIAL / 2));
    if (!this.#hasSettled) {
      this.#hasSettled = true;
      return rate >= LEAST_WHILE_SETTLING * old ? "wait" : "drop";
    }
    this.#with = [...this.#with, rate].slice(-WINDOWS_IN_MEAN);
    return mean(this.#with) >= LEAST_GAIN * old ? "wait" : "drop";
  }
}

export interface GpuStats extends GpuCounts {
  /** Absent if no device was opened. */
  adapter?: string;
  /** Read-backs. */
  rounds: number;
  /** Both directions, without the tables. */
  bytes: number;
  /** The processor time of our own threads since the device was opened. */
  hostSeconds: number;
}

/** Each of these replaces what would be found or chosen. */
export interface GpuOverrides {
  machine?: Machine;
  windowMs?: number;
  settings?: Partial<DeviceSettings>;
}

export class GpuShare {
  /** Settles when lines can be translated, and rejects if `gpu` was asked for and cannot be had. */
  readonly ready: Promise<void> = Promise.resolve();
  /** Whether lines should go to the device now. */
  isOpen = false;
  readonly #counts = { candidates: 0, overflows: 0, workerSeconds: 0 };
  readonly #trial = new GpuTrial();
  #queue?: DeviceQueue;
  #timer?: ReturnType<typeof setInterval>;
  #isClosed = false;
  #openedAt?: number;
  #work = 0;
  #hasLackedInput = false;

  /** `onChange` is called when `isOpen` changes. */
  constructor(
    readonly model: Model,
    readonly device: DeviceChoice,
    readonly options: DecoderOptions,
    readonly events: { warn: Warn; onChange(): void },
    readonly overrides: GpuOverrides = {},
  ) {
    if (device === "gpu") this.ready = this.#open();
    // Constraints need the host in every round, so a GPU can only slow them down.
    if (device !== "auto" || modesOf(model, options).mode !== "off") return;
    let start = performance.now();
    this.#timer = setInterval(() => {
      const now = performance.now();
      if (!this.#hasLackedInput) this.#decide(this.#work / (now - start));
      [start, this.#work, this.#hasLackedInput] = [now, 0, false];
    }, overrides.windowMs ?? 1000);
    Deno.unrefTimer(this.#timer);
  }

  /** Under `gpu`, the workers search alone only once the device is lost. */
  get leavesWorkToCpu(): boolean {
    return this.device !== "gpu" || this.#isClosed;
  }

  get stats(): GpuStats {
    const { workerSeconds, ...counts } = this.#counts, openedAt = this.#openedAt;
    const { readBacks = 0, bytes = 0, hostSeconds = 0 } = this.#queue?.totals ?? {};
    const own = openedAt === undefined ? 0 : threadSeconds() - openedAt + workerSeconds;
    const adapter = openedAt === undefined ? undefined : this.#queue!.name;
    return { ...counts, adapter, rounds: readBacks, bytes, hostSeconds: own + hostSeconds };
  }

  request(work: RequestKind, records: Int32Array): Promise<Int32Array | undefined> {
    return this.#queue!.request(work, records);
  }

  /** Takes note of finished lines: their length in all, and what a worker counted for them. */
  record(characters: number, counts?: GpuCounts & { seconds: number }): void {
    this.#work += characters;
    this.#counts.candidates += counts?.candidates ?? 0;
    this.#counts.overflows += counts?.overflows ?? 0;
    this.#counts.workerSeconds += counts?.seconds ?? 0;
  }

  /** The present window's rate is that of the input, and says nothing of a device. */
  recordLackOfInput(): void {
    this.#hasLackedInput = true;
  }

  /** The searches that wait for the device go on on the CPU. */
  close(): void {
    this.#isClosed = true;
    this.isOpen = false;
    clearInterval(this.#timer);
    this.#queue?.close();
  }

  async #open(): Promise<void> {
    const { model, events } = this, popLimit = this.options.popLimit ?? model.settings.popLimit;
    const settings = {
      popLimit,
      needsHardware: this.device === "auto",
      ...this.overrides.settings,
    };
    this.#queue = new DeviceQueue(deviceModel(model, settings), (cause) => {
      events.warn(`the GPU was lost (${cause}); its sentences go on on the CPU`);
      this.#drop();
    });
    if (!await this.#queue.opened || this.#isClosed) return this.close();
    this.#openedAt = threadSeconds();
    this.isOpen = true;
    this.#trial.begin();
    this.#hasLackedInput = true;
    events.onChange();
  }

  #drop(): void {
    this.close();
    this.events.onChange();
  }

  #decide(rate: number): void {
    const decision = this.#trial.decide(rate);
    if (decision === "drop") this.#drop();
    if (decision !== "try") return;
    // Only now, since opening a GPU's device file can take seconds.
    if (!mayTryGpu(this.overrides.machine ?? lookAtMachine())) return this.close();
    this.#open().catch((error) => {
      if (!this.#isClosed) this.events.warn(`going on without the GPU: ${causeOf(error)}`);
      this.close();
    });
  }
}
