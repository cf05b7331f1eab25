/**
 * A WebGPU device with a model's tables on it, the kernels compiled for them, and their buffers.
 */
import { setImmediate } from "node:timers/promises";
import { InputError } from "../../text/input_error.ts";
import { caught, openDevice } from "./adapter.ts";
import { allocate, type Buffers } from "./buffers.ts";
import type { DeviceModel } from "./device_model.ts";
import { Dispatch, Status } from "./layout.ts";
import { programText } from "./program.ts";
import { type Pages, tableDeclarations, uploadTables } from "./tables.ts";

const ENTRY_POINTS = ["searchNode", "finish"] as const;
const NETWORK_ENTRY_POINTS = ["projectWindow", "scoreQuery"] as const;
/** A driver's watchdog times a whole submission. */
const DISPATCHES_PER_SUBMISSION = 16;

export interface Launch {
  kernel: typeof ENTRY_POINTS[number] | typeof NETWORK_ENTRY_POINTS[number];
  workgroups: number;
  /** The fields of `Dispatch`. */
  arguments: number[];
}

/** Both are in integers, and the address is even. */
export type Range = [address: number, length: number];

export interface Work {
  /** These are written to the start of the arena, end to end. */
  parts: Int32Array[];
  launches: Launch[];
  /** So many of the first atomics start at zero, and are read back. */
  counters: number;
  /** The part of the arena that is read back with them. */
  results: Range;
  /** What the host needs of that part. */
  wanted(counters: Int32Array): Range[];
}

export const even = (ints: number): number => 2 * Math.ceil(ints / 2);

export class Kernels {
  readBacks = 0;
  /** Both directions, without the tables. */
  bytes = 0;
  /** The integers of the arena. The atomics have half as many, and so has a read-back. */
  readonly arenaSize: number;
  readonly workgroupSize: number;
  readonly #pipelines: Map<string, GPUComputePipeline>;
  readonly #tables: GPUBindGroup;
  readonly #layout: GPUBindGroupLayout;
  #reading: Promise<unknown> = Promise.resolve();

  static async open(adapter: GPUAdapter, model: DeviceModel): Promise<Kernels> {
    const device = await openDevice(adapter), { isFallbackAdapter } = adapter.info;
    const { pages, buffers, notice } = await allocate(device, model);
    const [kernels, failure] = await caught(
      device,
      () => new Kernels(device, model, pages, buffers, isFallbackAdapter, notice),
    );
    if (failure) throw new InputError(`the GPU cannot take this model: ${failure}`);
    return kernels;
  }

  private constructor(
    readonly device: GPUDevice,
    model: DeviceModel,
    pages: Pages,
    readonly buffers: Buffers,
    isSoftware: boolean,
    /** What the user should hear of the device's memory. */
    readonly notice?: string,
  ) {
    const { settings } = model;
    // Most nodes have a few dozen candidates, but a wide search needs more lanes for its largest.
    // A software adapter pays for its idle lanes.
    this.workgroupSize = settings.workgroupSize ??
      (settings.popLimit > 300 ? 128 : isSoftware ? 16 : 32);
    this.arenaSize = buffers.arena.size / 4;
    const tables = [...pages.buffers, uploadTables(device, model, pages)];
    const tablesLayout = this.#groupLayout([
      ...pages.buffers.map(() => ({ type: "read-only-storage" as const })),
      { type: "uniform" },
    ]);
    this.#tables = this.#group(tablesLayout, tables.map((buffer) => ({ buffer })));
    this.#layout = this.#groupLayout([
      { type: "storage" },
      { type: "storage" },
      { type: "uniform", hasDynamicOffset: true },
    ]);
    const code = programText(settings, this.workgroupSize, tableDeclarations(model, pages));
    const module = device.createShaderModule({ code });
    const layout = device.createPipelineLayout({ bindGroupLayouts: [tablesLayout, this.#layout] });
    const entryPoints = [...ENTRY_POINTS, ...settings.networks ? NETWORK_ENTRY_POINTS : []];
    this.#pipelines = new Map(entryPoints.map((entryPoint) => [
      entryPoint,
      device.createComputePipeline({ layout, compute: { module, entryPoint } }),
    ]));
  }

  /**
   * Gives the wanted ranges, or undefined if the adapter cut a loop short. Rejects if the device has
   * failed. As many calls may overlap as requests may.
   */
  async run(work: Work): Promise<Int32Array[] | undefined> {
    const { readBacks } = this.buffers, readBack = readBacks.pop()!;
    // The count starts anywhere, so that what an earlier batch left cannot pass for this one's.
    const [start] = crypto.getRandomValues(new Int32Array(1));
    const submitted = caught(this.device, () => this.#submit(work, start, readBack));
    // Mapping blocks Deno's thread, so the batch before must have been handed over by then.
    const reading = this.#reading.then(() => setImmediate()).then(async () => {
      const [, failure] = await submitted;
      if (failure) throw new Error(failure);
      return await this.#read(work, start, readBack);
    });
    this.#reading = reading;
    return await reading.finally(() => readBacks.push(readBack));
  }

  #submit({ parts, launches, counters, results }: Work, start: number, readBack: GPUBuffer): void {
    const { device, device: { queue }, buffers: { arena, atomics } } = this;
    parts.reduce((at, part) => at + this.#write(arena, at, part), 0);
    this.#write(atomics, 0, new Int32Array(counters).with(Status.FinishedWorkgroups, start));
    const allArguments = new Int32Array(launches.length * Dispatch.Size);
    launches.forEach((launch, i) => {
      allArguments.set(launch.arguments, i * Dispatch.Size);
      allArguments[i * Dispatch.Size + Dispatch.TestTurns] = 4;
    });
    const usage = GPUBufferUsage.UNIFORM | GPUBufferUsage.COPY_DST;
    const buffer = device.createBuffer({ size: allArguments.byteLength, usage });
    this.#write(buffer, 0, allArguments);
    const bindings = [{ buffer: arena }, { buffer: atomics }, { buffer, size: 4 * Dispatch.Size }];
    const group = this.#group(this.#layout, bindings);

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
    // The count comes last, so that it vouches for the copy of the results too.
    const encoder = device.createCommandEncoder(), [address, length] = results;
    encoder.copyBufferToBuffer(arena, 4 * address, readBack, 4 * even(counters), 4 * length);
    encoder.copyBufferToBuffer(atomics, 0, readBack, 0, 4 * counters);
    queue.submit([encoder.finish()]);
    buffer.destroy();
  }

  async #read(work: Work, start: number, readBack: GPUBuffer): Promise<Int32Array[] | undefined> {
    const [first, length] = work.results, offset = even(work.counters);
    await readBack.mapAsync(GPUMapMode.READ, 0, 4 * (offset + length));
    this.readBacks++;
    this.bytes += 4 * (offset + length);
    const take = (at: number, ints: number): Int32Array =>
      new Int32Array(ints > 0 ? readBack.getMappedRange(4 * at, 4 * ints).slice(0) : []);
    try {
      const counters = take(0, work.counters);
      const workgroups = work.launches.reduce((sum, launch) => sum + launch.workgroups, 0);
      if (counters[Status.FinishedWorkgroups] !== (start + workgroups | 0)) {
        throw new Error("its driver dropped some of the work");
      }
      if (counters[Status.LoopsWereCut]) return undefined;
      return work.wanted(counters).map(([at, ints]) => take(offset + at - first, ints));
    } finally {
      readBack.unmap();
    }
  }

  #write(buffer: GPUBuffer, at: number, ints: Int32Array): number {
    // Deno panics at an empty array.
    if (ints.length > 0) {
      this.device.queue.writeBuffer(buffer, 4 * at, ints as Int32Array<ArrayBuffer>);
    }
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
