/** A pool's GPU: whether and when it is opened, how long it is kept, and what it has done. */
import type { Model } from "../../model/model.ts";
import { deviceModel, type DeviceSettings } from "../../search/gpu/device_model.ts";
import { DeviceQueue } from "../../search/gpu/device_queue.ts";
import type { Work } from "../../search/gpu/requests.ts";
import { causeOf, type Warn } from "../../text/input_error.ts";
import { threadSeconds } from "../../thread_time.ts";
import { modesOf } from "../constraint_modes.ts";
import type { DecoderOptions } from "../translation.ts";
import { type Device, lookAtMachine, type Machine, mayTryGpu } from "./devices.ts";
import type { GpuCounts } from "./gpu_decoder.ts";
import { GpuTrial } from "./gpu_trial.ts";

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
    readonly device: Device,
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
      if (!this.#hasLackedInput) this.#judge(this.#work / (now - start));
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

  request(work: Work, records: Int32Array): Promise<Int32Array | undefined> {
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

  #judge(rate: number): void {
    const verdict = this.#trial.judge(rate);
    if (verdict === "drop") this.#drop();
    if (verdict !== "try") return;
    // Only now, since opening a GPU's device file can take seconds.
    if (!mayTryGpu(this.overrides.machine ?? lookAtMachine())) return this.close();
    this.#open().catch((error) => {
      if (!this.#isClosed) this.events.warn(`going on without the GPU: ${causeOf(error)}`);
      this.close();
    });
  }
}
