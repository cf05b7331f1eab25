/**
 * A WebGPU device with a model's tables on it, the kernels compiled for them, and their buffers.
 */
import { InputError } from "../../text/input_error.ts";
import type { DeviceModel } from "./device_model.ts";
import { Dispatch, Status } from "./layout.ts";
import { programText } from "./program.ts";
import { uploadTables } from "./tables.ts";

const ENTRY_POINTS = ["searchNode", "finish", "scoreListed"] as const;
const NETWORK_ENTRY_POINTS = ["projectWindow", "scoreQuery"] as const;
const MAX_ARENA_BYTES = 2 ** 28;
/** A driver's watchdog times a whole submission. */
const DISPATCHES_PER_SUBMISSION = 16;

export interface Launch {
  kernel: typeof ENTRY_POINTS[number] | typeof NETWORK_ENTRY_POINTS[number];
  workgroups: number;
  /** The fields of `Dispatch`. */
  arguments: number[];
}

/** What the buffers must hold, in integers. */
export interface Sizes {
  arena: number;
  atomics: number;
  /** The first atomics start at zero, and are read back. */
  counters: number;
}

export type Range = [address: number, length: number];

/** A buffer that is replaced when it is too small. */
class GrowingBuffer {
  #buffer?: GPUBuffer;

  constructor(readonly device: GPUDevice, readonly usage: number, readonly maxInts = Infinity) {}

  holding(ints: number): GPUBuffer {
    if (this.#buffer && this.#buffer.size >= 4 * ints) return this.#buffer;
    this.#buffer?.destroy();
    const size = 4 * Math.max(Math.min(2 ** Math.ceil(Math.log2(ints + 1)), this.maxInts), ints);
    return this.#buffer = this.device.createBuffer({ size, usage: this.usage });
  }
}

export class Kernels {
  readBacks = 0;
  /** Both directions, without the tables. */
  bytes = 0;
  /** The most integers in the arena. */
  readonly arenaLimit: number;
  readonly #arena: GrowingBuffer;
  readonly #atomics: GrowingBuffer;
  readonly #arguments: GrowingBuffer;
  readonly #readBack: GrowingBuffer;
  readonly #pipelines: Map<string, GPUComputePipeline>;
  readonly #tables: GPUBindGroup;
  readonly #layout: GPUBindGroupLayout;
  #stamp = 0;

  static async open(adapter: GPUAdapter, model: DeviceModel): Promise<Kernels> {
    const { maxStorageBuffersPerShaderStage, maxStorageBufferBindingSize, maxBufferSize } =
      adapter.limits;
    const device = await adapter.requestDevice({
      requiredLimits: {
        maxStorageBuffersPerShaderStage,
        maxStorageBufferBindingSize,
        maxBufferSize,
      },
    });
    device.pushErrorScope("out-of-memory");
    device.pushErrorScope("validation");
    // Most nodes have a few dozen candidates, but a wide search needs more lanes for its largest.
    // A software adapter pays for its idle lanes.
    const few = adapter.info.isFallbackAdapter ? 16 : 32;
    const { popLimit, workgroupSize = popLimit > 300 ? 128 : few } = model.settings;
    const kernels = new Kernels(device, model, workgroupSize);
    const invalid = await device.popErrorScope(), failure = await device.popErrorScope() ?? invalid;
    if (failure) throw new InputError(`the GPU cannot take this model: ${failure.message}`);
    return kernels;
  }

  private constructor(
    readonly device: GPUDevice,
    model: DeviceModel,
    readonly workgroupSize: number,
  ) {
    const { maxStorageBufferBindingSize, maxBufferSize } = device.limits;
    const { arenaBytes = MAX_ARENA_BYTES } = model.settings;
    this.arenaLimit = Math.min(arenaBytes, maxStorageBufferBindingSize, maxBufferSize) >>> 2;
    const { STORAGE, UNIFORM, COPY_DST, COPY_SRC, MAP_READ } = GPUBufferUsage;
    this.#arena = new GrowingBuffer(device, STORAGE | COPY_DST | COPY_SRC, this.arenaLimit);
    this.#atomics = new GrowingBuffer(device, STORAGE | COPY_DST | COPY_SRC);
    this.#arguments = new GrowingBuffer(device, UNIFORM | COPY_DST);
    this.#readBack = new GrowingBuffer(device, MAP_READ | COPY_DST, this.arenaLimit);

    const { pages, directory, declarations } = uploadTables(device, model);
    const tablesLayout = this.#groupLayout([
      ...pages.map(() => ({ type: "read-only-storage" as const })),
      { type: "uniform" },
    ]);
    this.#tables = this.#group(tablesLayout, [...pages, directory].map((buffer) => ({ buffer })));
    this.#layout = this.#groupLayout([
      { type: "storage" },
      { type: "storage" },
      { type: "uniform", hasDynamicOffset: true },
    ]);
    const code = programText(model.settings, workgroupSize, declarations);
    const module = device.createShaderModule({ code });
    const layout = device.createPipelineLayout({ bindGroupLayouts: [tablesLayout, this.#layout] });
    const entryPoints = [
      ...ENTRY_POINTS,
      ...model.settings.networks ? NETWORK_ENTRY_POINTS : [],
    ];
    this.#pipelines = new Map(entryPoints.map((entryPoint) => [
      entryPoint,
      device.createComputePipeline({ layout, compute: { module, entryPoint } }),
    ]));
  }

  /**
   * Writes `parts` to the arena, end to end, and runs the launches in order. Returns the counters,
   * or undefined if the adapter cut a loop short. Rejects if the device has failed.
   */
  async run(
    parts: Int32Array[],
    launches: Launch[],
    sizes: Sizes,
  ): Promise<Int32Array | undefined> {
    const { device, device: { queue } } = this;
    const arena = this.#arena.holding(sizes.arena), atomics = this.#atomics.holding(sizes.atomics);
    parts.reduce((at, part) => at + this.#write(arena, at, part), 0);
    const counters = new Int32Array(sizes.counters);
    counters[Status.Stamp] = ++this.#stamp;
    this.#write(atomics, 0, counters);
    const allArguments = new Int32Array(launches.length * Dispatch.Size);
    launches.forEach((launch, i) => {
      allArguments.set(launch.arguments, i * Dispatch.Size);
      allArguments[i * Dispatch.Size + Dispatch.TestTurns] = 4;
    });
    const buffer = this.#arguments.holding(allArguments.length);
    this.#write(buffer, 0, allArguments);
    const bindings = [{ buffer: arena }, { buffer: atomics }, { buffer, size: 4 * Dispatch.Size }];
    const group = this.#group(this.#layout, bindings);

    device.pushErrorScope("validation");
    for (let first = 0; first < launches.length; first += DISPATCHES_PER_SUBMISSION) {
      const encoder = device.createCommandEncoder(), pass = encoder.beginComputePass();
      pass.setBindGroup(0, this.#tables);
      launches.slice(first, first + DISPATCHES_PER_SUBMISSION).forEach((launch, i) => {
        pass.setPipeline(this.#pipelines.get(launch.kernel)!);
        pass.setBindGroup(1, group, [4 * (first + i) * Dispatch.Size]);
        pass.dispatchWorkgroups(launch.workgroups);
      });
      pass.end();
      queue.submit([encoder.finish()]);
    }
    const refusal = await device.popErrorScope();
    if (refusal) throw new Error(refusal.message);
    const after = await this.#read(atomics, [[0, sizes.counters]]);
    if (after[Status.Stamp] !== this.#stamp) throw new Error("a batch came back untouched");
    return after[Status.LoopsWereCut] ? undefined : after;
  }

  /** Parts of the arena, end to end. */
  read(ranges: Range[]): Promise<Int32Array> {
    return this.#read(this.#arena.holding(0), ranges);
  }

  async #read(source: GPUBuffer, ranges: Range[]): Promise<Int32Array> {
    const total = ranges.reduce((sum, [, length]) => sum + length, 0);
    if (total === 0) return new Int32Array(0);
    const buffer = this.#readBack.holding(total), encoder = this.device.createCommandEncoder();
    let at = 0;
    for (const [address, length] of ranges) {
      encoder.copyBufferToBuffer(source, 4 * address, buffer, 4 * at, 4 * length);
      at += length;
    }
    this.device.queue.submit([encoder.finish()]);
    await buffer.mapAsync(GPUMapMode.READ, 0, 4 * total);
    const ints = new Int32Array(buffer.getMappedRange(0, 4 * total)).slice();
    buffer.unmap();
    this.readBacks++;
    this.bytes += 4 * total;
    return ints;
  }

  #write(buffer: GPUBuffer, at: number, ints: Int32Array): number {
    this.device.queue.writeBuffer(buffer, 4 * at, ints as Int32Array<ArrayBuffer>);
    this.bytes += ints.byteLength;
    return ints.length;
  }

  #groupLayout(buffers: GPUBufferBindingLayout[]): GPUBindGroupLayout {
    const visibility = GPUShaderStage.COMPUTE;
    const entries = buffers.map((buffer, binding) => ({ binding, visibility, buffer }));
    return this.device.createBindGroupLayout({ entries });
  }

  #group(layout: GPUBindGroupLayout, resources: GPUBufferBinding[]): GPUBindGroup {
    const entries = resources.map((resource, binding) => ({ binding, resource }));
    return this.device.createBindGroup({ layout, entries });
  }
}
