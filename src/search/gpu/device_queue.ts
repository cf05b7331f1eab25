/** Lets many workers feed one device. Whatever has come in while it was busy goes in one batch. */
import { causeOf, InputError } from "../../text/input_error.ts";
import type { DeviceModel } from "./device_model.ts";
import { canStartDeviceProcess, DeviceProcess } from "./device_process.ts";
import {
  type Device,
  type DeviceTotals,
  joinRecords,
  type RequestKind,
  splitRecords,
} from "./requests.ts";

interface Request {
  work: RequestKind;
  records: Int32Array[];
  resolve(answer?: Int32Array): void;
}

export class DeviceQueue {
  /** Whether there is a device worth using. Rejects if there is none to be had for this model. */
  readonly opened: Promise<boolean>;
  #device?: Device;
  #waiting: Request[] = [];
  #running: Request[] = [];
  #isClosed = false;

  /** `onLoss` is called once, if the device fails, even while it is being opened. */
  constructor(model: DeviceModel, readonly onLoss: (cause: string) => void) {
    this.opened = this.#open(model).catch((error) => {
      if (error instanceof InputError) throw error;
      this.#lose(error);
      return false;
    });
  }

  get name(): string | undefined {
    return this.#device?.name;
  }

  get totals(): DeviceTotals | undefined {
    return this.#device?.totals;
  }

  /** Gives nothing once the queue is closed or the device is lost. */
  request(work: RequestKind, records: Int32Array): Promise<Int32Array | undefined> {
    if (this.#isClosed) return Promise.resolve(undefined);
    return new Promise((resolve) => {
      this.#waiting.push({ work, records: splitRecords(records), resolve });
      if (this.#running.length === 0) this.#serve();
    });
  }

  close(): void {
    if (this.#isClosed) return;
    this.#isClosed = true;
    this.#device?.close();
    for (const { resolve } of [...this.#running, ...this.#waiting.splice(0)]) resolve();
  }

  async #open(model: DeviceModel): Promise<boolean> {
    if (canStartDeviceProcess()) return await (this.#device = new DeviceProcess()).open(model);
    // On this thread and not in a worker, whose driver would still be shutting down at the exit.
    this.#device = await (await import("./local_device.ts")).LocalDevice.open(model);
    if (this.#isClosed) this.#device?.close();
    return this.#device !== undefined;
  }

  /** A batch has one kind of work: that of the oldest request. */
  #takeBatch(): Request[] {
    const work = this.#waiting[0]?.work,
      batch = this.#waiting.filter((request) => request.work === work);
    this.#waiting = this.#waiting.filter((request) => request.work !== work);
    return batch;
  }

  async #serve(): Promise<void> {
    try {
      while ((this.#running = this.#takeBatch()).length > 0) {
        const records = this.#running.flatMap(({ records }) => records);
        const answers = await this.#device!.answer(this.#running[0].work, records);
        for (const { records, resolve } of this.#running) {
          resolve(joinRecords(answers.splice(0, records.length)));
        }
      }
    } catch (error) {
      this.#lose(error);
    }
  }

  #lose(error: unknown): void {
    if (!this.#isClosed) this.onLoss(causeOf(error));
    this.close();
  }
}
