/** Lets many workers feed one device. Whatever has come in while it was busy goes in one batch. */
import { causeOf, InputError } from "../../text/input_error.ts";
import type { DeviceModel } from "./device_model.ts";
import { canStartDeviceProcess, DeviceProcess } from "./device_process.ts";
import { type Device, type DeviceTotals, MOST_REQUESTS, type RequestKind } from "./requests.ts";

interface Request {
  work: RequestKind;
  records: Int32Array[];
  resolve(answers?: Int32Array[]): void;
}

export class DeviceQueue {
  /** Whether there is a device worth using. Rejects if there is none to be had for this model. */
  readonly opened: Promise<boolean>;
  #device?: Device;
  #waiting: Request[] = [];
  readonly #running = new Set<Request[]>();
  #isClosed = false;

  /** `onLoss` is called once, if the device fails, even while it is being opened. */
  constructor(
    model: DeviceModel,
    readonly onLoss: (cause: string) => void,
    readonly deadline?: number,
  ) {
    this.opened = this.#open(model).catch((error) => {
      if (error instanceof InputError) throw error;
      this.#lose(error);
      return false;
    });
  }

  get name(): string | undefined {
    return this.#device?.name;
  }

  get notice(): string | undefined {
    return this.#device?.notice;
  }

  get totals(): DeviceTotals | undefined {
    return this.#device?.totals;
  }

  /** Gives nothing once the queue is closed or the device is lost. */
  request(work: RequestKind, records: Int32Array[]): Promise<Int32Array[] | undefined> {
    if (this.#isClosed) return Promise.resolve(undefined);
    return new Promise((resolve) => {
      this.#waiting.push({ work, records, resolve });
      if (this.#running.size < MOST_REQUESTS) this.#serve();
    });
  }

  close(): void {
    if (this.#isClosed) return;
    this.#isClosed = true;
    this.#device?.close();
    for (const { resolve } of [...this.#running, this.#waiting.splice(0)].flat()) resolve();
  }

  async #open(model: DeviceModel): Promise<boolean> {
    if (canStartDeviceProcess()) {
      const program = import.meta.resolve("./local_device.ts");
      return await (this.#device = new DeviceProcess(program, this.deadline)).open(model);
    }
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
      for (let batch; (batch = this.#takeBatch()).length > 0; this.#running.delete(batch)) {
        this.#running.add(batch);
        const records = batch.flatMap(({ records }) => records);
        const answers = await this.#device!.answer(batch[0].work, records);
        for (const { records, resolve } of batch) {
          resolve(answers.splice(0, records.length));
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
