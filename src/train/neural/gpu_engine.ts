/** Sends steps to gpu_device.ts, several at a time, and prepares the next meanwhile. */
import { canStartDeviceProcess, DeviceProcess } from "../../search/gpu/device_process.ts";
import { type Device, joinRecords } from "../../search/gpu/requests.ts";
import { causeOf, InputError } from "../../text/input_error.ts";
import { TrainingDevice, type TrainingSettings } from "./gpu_device.ts";
import type { Engine, Step } from "./operations.ts";

const STEPS_A_REQUEST = 16;

/** The device failed at its work, and what it has learnt so far is lost. */
export class GpuLoss extends Error {}

function lose(error: unknown): never {
  throw new GpuLoss(causeOf(error));
}

export class GpuEngine implements Engine {
  readonly name: string;
  readonly #waiting: Int32Array[] = [];
  #answer: Promise<Int32Array[]> = Promise.resolve([]);

  /** Undefined if there is no adapter worth using. */
  static async open(settings: TrainingSettings): Promise<GpuEngine | undefined> {
    if (!canStartDeviceProcess()) {
      const device = await TrainingDevice.open({ settings });
      return device && new GpuEngine(device);
    }
    const device = new DeviceProcess(import.meta.resolve("./gpu_device.ts"));
    let isOpen = false;
    try {
      isOpen = await device.open({ settings, arrays: [] });
      return isOpen ? new GpuEngine(device) : undefined;
    } catch (error) {
      throw error instanceof InputError ? error : new GpuLoss(causeOf(error));
    } finally {
      if (!isOpen) device.close();
    }
  }

  constructor(readonly device: Device) {
    this.name = device.name;
  }

  write(at: number, { buffer, byteOffset, length }: Float32Array): void {
    this.#add({ at, cells: new Int32Array(buffer, byteOffset, length), operations: 0 });
  }

  async read(at: number, length: number): Promise<Float32Array> {
    await this.#send(at, length);
    const [{ buffer, byteOffset }] = await this.#answer;
    return new Float32Array(buffer, byteOffset, length);
  }

  async run(step: Step): Promise<void> {
    this.#add(step);
    if (this.#waiting.length >= STEPS_A_REQUEST) await this.#send(0, 0);
  }

  [Symbol.dispose](): void {
    this.device.close();
  }

  #add({ at, cells, operations }: Step): void {
    this.#waiting.push(joinRecords([Int32Array.of(at, operations), cells]));
  }

  async #send(at: number, length: number): Promise<void> {
    await this.#answer;
    const records = [...this.#waiting.splice(0), Int32Array.of(at, length)];
    this.#answer = this.device.answer(0, records).catch(lose);
    // The next call reports a loss.
    this.#answer.catch(() => {});
  }
}
