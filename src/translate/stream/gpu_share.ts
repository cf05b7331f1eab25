/** A pool's GPU: whether and when it is opened, how long it is kept, and what it has done. */
import type { Model } from "../../model/model.ts";
import { deviceModel, type DeviceSettings } from "../../search/gpu/device_model.ts";
import { DeviceQueue } from "../../search/gpu/device_queue.ts";
import type { RequestKind } from "../../search/gpu/requests.ts";
import { causeOf, type Warn } from "../../text/input_error.ts";
import { threadSeconds } from "../../thread_time.ts";
import { modesOf, searchesOnCpu } from "../constraint_modes.ts";
import type { DecoderOptions, DeviceChoice } from "../options.ts";
import { lookAtMachine, type Machine, mayTryGpu } from "./devices.ts";
import { type GpuCounts, noCounts } from "./gpu_decoder.ts";
import type { GpuReport } from "./messages.ts";

/** A run must be this many windows long before a GPU is tried, so that a failed trial costs little. */
const WINDOWS_BEFORE_TRIAL = 8;
/** The rate must rise by this much, since it wavers. */
const LEAST_GAIN = 1.05;
/** The device's first window fills its batches, and need only reach this much of the old rate. */
const LEAST_WHILE_SETTLING = 0.5;
/** After that, the mean of up to so many windows counts, as its results come in bursts. */
const WINDOWS_IN_MEAN = 3;

export const GPU_LOST = "the GPU was lost";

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
      // While the workers start, nothing is done, and any device would seem to beat that.
      if (this.#without.length === WINDOWS_BEFORE_TRIAL || rate === 0) return "wait";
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
  /** Whether the device is kept although it differs from the CPU. */
  trusts?: boolean;
  settings?: Partial<DeviceSettings>;
}

export class GpuShare {
  /** Settles when lines can be translated, and rejects if `gpu` was asked for and cannot be had. */
  readonly ready: Promise<void> = Promise.resolve();
  /** Whether lines should go to the device now. */
  isOpen = false;
  readonly #counts: GpuReport = { ...noCounts(), seconds: 0 };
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
    if (device !== "auto" || searchesOnCpu(model, options)) return;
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

  /** False once the device has given a wrong translation. */
  get isTrusted(): boolean {
    return this.#counts.differences === 0 || Boolean(this.overrides.trusts);
  }

  get stats(): GpuStats {
    const { seconds: workerSeconds, ...counts } = this.#counts, openedAt = this.#openedAt;
    const { readBacks = 0, bytes = 0, hostSeconds = 0 } = this.#queue?.totals ?? {};
    const own = openedAt === undefined ? 0 : threadSeconds() - openedAt + workerSeconds;
    const adapter = openedAt === undefined ? undefined : this.#queue!.name;
    return { ...counts, adapter, rounds: readBacks, bytes, hostSeconds: own + hostSeconds };
  }

  request(work: RequestKind, records: Int32Array[]): Promise<Int32Array[] | undefined> {
    return this.#queue!.request(work, records);
  }

  /** Takes note of finished lines: their length in all, and what a worker counted for them. */
  record(characters: number, report?: GpuReport): void {
    this.#work += characters;
    if (!report) return;
    const wasTrusted = this.isTrusted;
    for (const key of Object.keys(report) as (keyof GpuReport)[]) this.#counts[key] += report[key];
    if (wasTrusted && !this.isTrusted) {
      this.events.warn(
        "the GPU translated a sentence otherwise than the CPU; what is not yet written is translated " +
          "again on the CPU. Please report what `chartloom doctor` prints",
      );
      this.close();
    }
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
    const held = deviceModel(model, settings, modesOf(model, this.options).mode !== "off");
    this.#queue = new DeviceQueue(held, (cause) => {
      events.warn(`${GPU_LOST} (${cause}); its sentences go on on the CPU`);
      this.#drop();
    }, this.options.gpuDeadline);
    if (!await this.#queue.opened || this.#isClosed) return this.close();
    if (this.#queue.notice) events.warn(this.#queue.notice);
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
