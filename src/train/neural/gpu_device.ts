/**
 * Runs steps with kernels/neural/train.wgsl. Its floats may round otherwise than the CPU's. Where it may,
 * gpu_engine.ts runs this file as a program.
 */
import kernel from "../../../kernels/neural/train.wgsl" with { type: "text" };
import { NEURAL_CONSTANTS } from "../../features/neural/network.ts";
import { caught, chooseAdapter, openDevice } from "../../search/gpu/adapter.ts";
import { serveDevice } from "../../search/gpu/device_server.ts";
import { declareConstants } from "../../search/gpu/program.ts";
import type { Device, DeviceTotals } from "../../search/gpu/requests.ts";
import { InputError } from "../../text/input_error.ts";
import { Kind, Operation, TRAINING_LAYOUTS } from "./operations.ts";

/** WebGPU may demand that the arguments of two dispatches lie this many bytes apart. */
const ARGUMENT_BYTES = 256, MOST_OPERATIONS = 64;

/** A request is any steps, each with its cells after this head, and last a record of the cells to read. */
enum StepRecord {
  Address,
  /** Its operations, or the cells to read. */
  Count,
  Size,
}

export interface TrainingSettings {
  /** In cells. */
  size: number;
  needsHardware: boolean;
}

export class TrainingDevice implements Device {
  readonly totals: DeviceTotals = { readBacks: 0, bytes: 0, hostSeconds: 0 };
  readonly #cells: GPUBuffer;
  readonly #arguments: GPUBuffer;
  /** The kernel counts its finished workgroups here, since a driver may drop work without a word. */
  readonly #finished: GPUBuffer;
  readonly #pipeline: GPUComputePipeline;
  readonly #group: GPUBindGroup;
  #workgroups = 0;

  /** Undefined if there is no adapter worth using. */
  static async open(
    { settings }: { settings: TrainingSettings },
    given?: GPUAdapter,
  ): Promise<TrainingDevice | undefined> {
    const adapter = given ?? await chooseAdapter(settings.needsHardware);
    if (!adapter) return undefined;
    const device = await openDevice(adapter), name = adapter.info.description;
    const [opened, failure] = await caught(device, () => new this(name, device, settings.size));
    if (!failure) return opened;
    device.destroy();
    throw new InputError(`the GPU cannot train this network: ${failure}`);
  }

  private constructor(readonly name: string, readonly device: GPUDevice, size: number) {
    const { STORAGE, UNIFORM, COPY_DST, COPY_SRC } = GPUBufferUsage,
      visibility = GPUShaderStage.COMPUTE;
    this.#cells = device.createBuffer({ size: 4 * size, usage: STORAGE | COPY_DST | COPY_SRC });
    this.#finished = device.createBuffer({ size: 4, usage: STORAGE | COPY_SRC });
    this.#arguments = device.createBuffer({
      size: ARGUMENT_BYTES * MOST_OPERATIONS,
      usage: UNIFORM | COPY_DST,
    });
    const layout = device.createBindGroupLayout({
      entries: [
        { binding: 0, visibility, buffer: { type: "storage" } },
        { binding: 1, visibility, buffer: { type: "uniform", hasDynamicOffset: true } },
        { binding: 2, visibility, buffer: { type: "storage" } },
      ],
    });
    this.#group = device.createBindGroup({
      layout,
      entries: [
        { binding: 0, resource: { buffer: this.#cells } },
        { binding: 1, resource: { buffer: this.#arguments, size: 4 * Operation.Size } },
        { binding: 2, resource: { buffer: this.#finished } },
      ],
    });
    const code = `${declareConstants(NEURAL_CONSTANTS, TRAINING_LAYOUTS)}\n${kernel}`;
    this.#pipeline = device.createComputePipeline({
      layout: device.createPipelineLayout({ bindGroupLayouts: [layout] }),
      compute: { module: device.createShaderModule({ code }), entryPoint: "run" },
    });
  }

  async answer(_: number, records: Int32Array[]): Promise<Int32Array[]> {
    const [buffer, failure] = await caught(this.device, () => {
      for (const step of records.slice(0, -1)) this.#submit(step);
      return this.#copyOut(records.at(-1)!);
    });
    if (failure) throw new Error(failure);
    await buffer.mapAsync(GPUMapMode.READ);
    const ints = new Int32Array(buffer.getMappedRange()).slice();
    buffer.unmap();
    buffer.destroy();
    if (ints.at(-1) !== this.#workgroups) throw new Error("its driver dropped some of the work");
    return [ints.subarray(0, -1)];
  }

  close(): void {
    this.device.destroy();
  }

  #submit(step: Int32Array): void {
    const { device, device: { queue } } = this, operations = step[StepRecord.Count];
    const cells = step.subarray(StepRecord.Size) as Int32Array<ArrayBuffer>;
    queue.writeBuffer(this.#cells, 4 * step[StepRecord.Address], cells);
    if (operations === 0) return;
    const encoder = device.createCommandEncoder(), pass = encoder.beginComputePass();
    const allArguments = new Int32Array(operations * ARGUMENT_BYTES / 4);
    pass.setPipeline(this.#pipeline);
    for (let i = 0; i < operations; i++) {
      const operation = cells.subarray(i * Operation.Size, (i + 1) * Operation.Size);
      const count = operation[Operation.Count];
      const rows = operation[Operation.Kind] === Kind.GatherOutputs
        ? operation[Operation.Width]
        : 1;
      allArguments.set(operation, i * ARGUMENT_BYTES / 4);
      pass.setBindGroup(0, this.#group, [i * ARGUMENT_BYTES]);
      if (count > 0) pass.dispatchWorkgroups(count, rows);
      this.#workgroups = this.#workgroups + count * rows | 0;
    }
    pass.end();
    queue.writeBuffer(this.#arguments, 0, allArguments);
    queue.submit([encoder.finish()]);
  }

  /** The count comes last, so that it vouches for the copy too. */
  #copyOut(wanted: Int32Array): GPUBuffer {
    const { device } = this, bytes = 4 * wanted[StepRecord.Count];
    const usage = GPUBufferUsage.MAP_READ | GPUBufferUsage.COPY_DST;
    const buffer = device.createBuffer({ size: bytes + 4, usage });
    const encoder = device.createCommandEncoder();
    encoder.copyBufferToBuffer(this.#cells, 4 * wanted[StepRecord.Address], buffer, 0, bytes);
    encoder.copyBufferToBuffer(this.#finished, 0, buffer, bytes, 4);
    device.queue.submit([encoder.finish()]);
    return buffer;
  }
}

if (import.meta.main) await serveDevice<TrainingSettings>((held) => TrainingDevice.open(held));
