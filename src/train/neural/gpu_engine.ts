/** Runs steps with kernels/neural/train.wgsl. Its floats may round otherwise than the CPU's. */
import kernel from "../../../kernels/neural/train.wgsl" with { type: "text" };
import { NEURAL_CONSTANTS } from "../../features/neural/network.ts";
import { declareConstants } from "../../search/gpu/program.ts";
import { InputError } from "../../text/input_error.ts";
import { type Engine, Kind, Operation, type Step, TRAINING_LAYOUTS } from "./operations.ts";

/** WebGPU may demand that the arguments of two dispatches lie this many bytes apart. */
const ARGUMENT_BYTES = 256, MOST_OPERATIONS = 64;
/** The host prepares so many steps before it waits for the device. */
const STEPS_AHEAD = 16;

export class GpuEngine implements Engine {
  readonly #cells: GPUBuffer;
  readonly #arguments: GPUBuffer;
  readonly #pipeline: GPUComputePipeline;
  readonly #group: GPUBindGroup;
  #steps = 0;

  static async open(adapter: GPUAdapter, size: number): Promise<GpuEngine> {
    const { maxStorageBufferBindingSize, maxBufferSize } = adapter.limits;
    const device = await adapter.requestDevice({
      requiredLimits: { maxStorageBufferBindingSize, maxBufferSize },
    });
    device.pushErrorScope("out-of-memory");
    device.pushErrorScope("validation");
    const engine = new GpuEngine(adapter.info.description, device, size);
    const invalid = await device.popErrorScope(), failure = await device.popErrorScope() ?? invalid;
    if (!failure) return engine;
    device.destroy();
    throw new InputError(`the GPU cannot train this network: ${failure.message}`);
  }

  private constructor(readonly name: string, readonly device: GPUDevice, size: number) {
    const { STORAGE, UNIFORM, COPY_DST, COPY_SRC } = GPUBufferUsage,
      visibility = GPUShaderStage.COMPUTE;
    this.#cells = device.createBuffer({ size: 4 * size, usage: STORAGE | COPY_DST | COPY_SRC });
    this.#arguments = device.createBuffer({
      size: ARGUMENT_BYTES * MOST_OPERATIONS,
      usage: UNIFORM | COPY_DST,
    });
    const layout = device.createBindGroupLayout({
      entries: [
        { binding: 0, visibility, buffer: { type: "storage" } },
        { binding: 1, visibility, buffer: { type: "uniform", hasDynamicOffset: true } },
      ],
    });
    this.#group = device.createBindGroup({
      layout,
      entries: [
        { binding: 0, resource: { buffer: this.#cells } },
        { binding: 1, resource: { buffer: this.#arguments, size: 4 * Operation.Size } },
      ],
    });
    const code = `${declareConstants(NEURAL_CONSTANTS, TRAINING_LAYOUTS)}\n${kernel}`;
    this.#pipeline = device.createComputePipeline({
      layout: device.createPipelineLayout({ bindGroupLayouts: [layout] }),
      compute: { module: device.createShaderModule({ code }), entryPoint: "run" },
    });
  }

  write(at: number, values: Float32Array | Int32Array): void {
    this.device.queue.writeBuffer(this.#cells, 4 * at, values as Float32Array<ArrayBuffer>);
  }

  async read(at: number, length: number): Promise<Float32Array> {
    const { device } = this, { MAP_READ, COPY_DST } = GPUBufferUsage;
    const buffer = device.createBuffer({ size: 4 * length, usage: MAP_READ | COPY_DST });
    const encoder = device.createCommandEncoder();
    encoder.copyBufferToBuffer(this.#cells, 4 * at, buffer, 0, 4 * length);
    device.queue.submit([encoder.finish()]);
    await buffer.mapAsync(GPUMapMode.READ);
    const values = new Float32Array(buffer.getMappedRange()).slice();
    buffer.unmap();
    buffer.destroy();
    return values;
  }

  async run({ at, cells, operations }: Step): Promise<void> {
    const { device } = this,
      encoder = device.createCommandEncoder(),
      pass = encoder.beginComputePass();
    const allArguments = new Int32Array(operations * ARGUMENT_BYTES / 4);
    pass.setPipeline(this.#pipeline);
    for (let i = 0; i < operations; i++) {
      const operation = cells.subarray(i * Operation.Size, (i + 1) * Operation.Size);
      const rows = operation[Operation.Kind] === Kind.GatherOutputs
        ? operation[Operation.Width]
        : 1;
      allArguments.set(operation, i * ARGUMENT_BYTES / 4);
      pass.setBindGroup(0, this.#group, [i * ARGUMENT_BYTES]);
      if (operation[Operation.Count] > 0) pass.dispatchWorkgroups(operation[Operation.Count], rows);
    }
    pass.end();
    this.write(at, cells);
    device.queue.writeBuffer(this.#arguments, 0, allArguments);
    device.queue.submit([encoder.finish()]);
    if (++this.#steps % STEPS_AHEAD === 0) await this.read(0, 1);
  }

  [Symbol.dispose](): void {
    this.device.destroy();
  }
}
