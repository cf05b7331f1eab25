/**
 * What the GPU path asks of the bus and of the host thread, which bounds its speed on any GPU. Linux
 * only: the thread's own running time comes from /proc, so a software adapter's work is left out.
 *
 *   deno run -A bench/gpu.ts MODEL INPUT POP_LIMIT
 */
import { loadModel } from "../src/model/load.ts";
import { Decoder } from "../src/pipeline/decoder.ts";
import { gpuCapacity } from "../src/pipeline/devices.ts";
import { GpuDecoder } from "../src/pipeline/gpu_decoder.ts";
import { openKernel, requireAdapter } from "../src/score/gpu.ts";
import { readLines } from "../src/text/lines.ts";

const [path, input, popLimit] = Deno.args;
const model = await loadModel(path), lines = await readLines(input);
const options = { popLimit: Number(popLimit) }, decoder = new Decoder(model, options);
const kernel = await openKernel(await requireAdapter(), model);
const gpu = new GpuDecoder(decoder, kernel, console.error);

function threadMs(): number {
  return Number(Deno.readTextFileSync("/proc/thread-self/schedstat").split(" ")[0]) / 1e6;
}

/** Runs twice, and measures the second run, whose code is warm. */
async function measure(work: () => unknown): Promise<{ wallMs: number; hostMs: number }> {
  await work();
  const wall = performance.now(), host = threadMs();
  await work();
  const perLine = (ms: number): number => Number((ms / lines.length).toFixed(2));
  return { wallMs: perLine(performance.now() - wall), hostMs: perLine(threadMs() - host) };
}

const onCpu = await measure(() => lines.forEach((line) => decoder.translate(line)));
const onGpu = await measure(() => {
  const waiting = lines.values();
  return Promise.all(Array.from({ length: gpuCapacity(model, options) }, async () => {
    for (const line of waiting) await gpu.translate(line);
  }));
});
const { bytes, rounds, candidates } = kernel.stats, sentences = 2 * lines.length;
console.log({
  onCpu,
  onGpu,
  kilobytesPerSentence: Math.round(bytes / sentences / 1000),
  bytesPerCandidate: Math.round(bytes / candidates),
  roundsPerSentence: rounds / sentences,
  candidatesPerRound: Math.round(candidates / rounds),
  hostShare: Number((onGpu.hostMs / onGpu.wallMs).toFixed(2)),
  estimatedCeilingPerSecond: Math.round(1000 / onGpu.hostMs),
});
kernel.device.destroy();
