/**
 * One round trip to the GPU at a time, through buffers that are reused. Both directions start with a
 * `Header`. Requests go on with a `Request` for each candidate and then the children's states;
 * results with each candidate's score and new state.
 */
import { grown, powerOfTwoAtLeast } from "../arrays.ts";
import { type Batch, Candidate } from "./batch.ts";

export const WORKGROUP_SIZE = 64;
/** Keeps a round within the least binding size and dispatch that WebGPU promises. */
const MAX_ROUND_INTS = 2 ** 22;

export enum Header {
  Count,
  /** The kernel echoes it, so a round that never ran cannot pass for one that did. */
  Stamp,
  Size,
}

export enum Request {
  Rule,
  /** Where the states of its children start. */
  States,
  Size,
}

/** A batch with candidates waiting, and the states of their children. */
export interface Waiting {
  batch: Batch;
  chart: { states: Int32Array };
}

export interface Kernel {
  device: GPUDevice;
  pipeline: GPUComputePipeline;
  tables: GPUBindGroup;
  stats: GpuStats;
}

export interface GpuStats {
  candidates: number;
  rounds: number;
  /** Both directions, without the tables. */
  bytes: number;
}

interface Slice extends Waiting {
  first: number;
  end: number;
}

interface Buffers {
  ints: number;
  requests: GPUBuffer;
  results: GPUBuffer;
  readback: GPUBuffer;
  group: GPUBindGroup;
}

export class GpuRound {
  #requests = new Int32Array(1024);
  #buffers?: Buffers;
  #stamp = 0;

  constructor(readonly kernel: Kernel) {}

  /** Rejects if the device is lost; the candidates can then be scored again elsewhere. */
  async score(waiting: Waiting[]): Promise<void> {
    const { stride, stateSize, stateOffset } = waiting[0].batch;
    const most = Math.floor(MAX_ROUND_INTS / (stride + stateOffset * stateSize));
    let slices: Slice[] = [], count = 0;
    for (const { batch, chart } of waiting) {
      for (let first = batch.scored; first < batch.count;) {
        const end = Math.min(batch.count, first + most - count);
        slices.push({ batch, chart, first, end });
        count += end - first;
        first = end;
        if (count < most) continue;
        await this.#run(slices, count);
        [slices, count] = [[], 0];
      }
    }
    if (count > 0) await this.#run(slices, count);
  }

  async #run(slices: Slice[], count: number): Promise<void> {
    const { device, pipeline, tables, stats } = this.kernel;
    const requestInts = this.#pack(slices, count);
    const resultInts = Header.Size + count * (1 + slices[0].batch.stateSize);
    const { requests, results, readback, group } = this.#reserve(Math.max(requestInts, resultInts));
    device.queue.writeBuffer(requests, 0, this.#requests.subarray(0, requestInts));
    const encoder = device.createCommandEncoder(), pass = encoder.beginComputePass();
    pass.setPipeline(pipeline);
    pass.setBindGroup(0, tables);
    pass.setBindGroup(1, group);
    pass.dispatchWorkgroups(Math.ceil(count / WORKGROUP_SIZE));
    pass.end();
    encoder.copyBufferToBuffer(results, 0, readback, 0, 4 * resultInts);
    device.queue.submit([encoder.finish()]);

    await readback.mapAsync(GPUMapMode.READ, 0, 4 * resultInts);
    const answers = new Int32Array(readback.getMappedRange(0, 4 * resultInts));
    if (answers[Header.Stamp] !== this.#stamp) throw new Error("a round came back unscored");
    unpack(answers, slices);
    readback.unmap();
    stats.candidates += count;
    stats.rounds++;
    stats.bytes += 4 * (requestInts + resultInts);
  }

  /** Returns the number of integers written. */
  #pack(slices: Slice[], count: number): number {
    const { stride, stateSize, stateOffset } = slices[0].batch;
    let request = Header.Size, next = Header.Size + count * Request.Size;
    const most = next + count * (stateOffset - Candidate.Children) * stateSize;
    if (this.#requests.length < most) this.#requests = grown(this.#requests, most);
    const requests = this.#requests;
    requests[Header.Count] = count;
    requests[Header.Stamp] = ++this.#stamp;
    for (const { batch: { records }, chart: { states }, first, end } of slices) {
      for (let at = first * stride; at < end * stride; at += stride, request += Request.Size) {
        requests[request + Request.Rule] = records[at + Candidate.Rule];
        requests[request + Request.States] = next;
        for (let child = 0; child < records[at + Candidate.Rank]; child++) {
          const state = records[at + Candidate.Children + child] * stateSize;
          for (let i = 0; i < stateSize; i++) requests[next++] = states[state + i];
        }
      }
    }
    return next;
  }

  #reserve(needed: number): Buffers {
    const old = this.#buffers, { device, pipeline } = this.kernel;
    if (old && old.ints >= needed) return old;
    if (old) { for (const buffer of [old.requests, old.results, old.readback]) buffer.destroy(); }
    const ints = powerOfTwoAtLeast(Math.max(needed, 2 ** 14));
    const { STORAGE, COPY_DST, COPY_SRC, MAP_READ } = GPUBufferUsage;
    const [requests, results, readback] = [
      STORAGE | COPY_DST,
      STORAGE | COPY_SRC,
      MAP_READ | COPY_DST,
    ]
      .map((usage) => device.createBuffer({ size: 4 * ints, usage }));
    const group = device.createBindGroup({
      layout: pipeline.getBindGroupLayout(1),
      entries: [requests, results].map((buffer, binding) => ({ binding, resource: { buffer } })),
    });
    return this.#buffers = { ints, requests, results, readback, group };
  }
}

function unpack(results: Int32Array, slices: Slice[]): void {
  let next = Header.Size;
  for (const { batch: { records, stride, stateOffset, stateSize }, first, end } of slices) {
    for (let at = first * stride; at < end * stride; at += stride) {
      records[at + Candidate.Score] = results[next++];
      for (let i = 0; i < stateSize; i++) records[at + stateOffset + i] = results[next++];
    }
  }
}
