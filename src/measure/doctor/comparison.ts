/** Translates the same lines on the CPU and on the GPU, in batches of several sizes. */
import { isDeepStrictEqual } from "node:util";
import type { Model } from "../../model/model.ts";
import { seededRandom } from "../../random.ts";
import { vocabularySize, wordOf } from "../../text/vocabulary.ts";
import { Pool, type PoolOptions } from "../../translate/stream/pool.ts";
import type { Translation } from "../../translate/translation.ts";

/** Batches of one size are repeated for so long, and none larger follows one that took so long. */
const LEAST_SECONDS = 0.5, MOST_SECONDS = 8;

export interface Row {
  batchSize: number;
  lines: number;
  differing: number;
  /** Sentences a second. */
  cpuRate: number;
  gpuRate: number;
  /** Of the candidates, since the rest were left to the CPU. */
  gpuShare: number;
}

/** Lines of 3 to 20 of the model's words. Those that it numbered first are the commoner, and are drawn more. */
export function madeUpLines({ grammar: { sourceWords } }: Model, count: number): string[] {
  const random = seededRandom(1), size = vocabularySize(sourceWords);
  const word = (): string => wordOf(sourceWords, Math.floor(size ** random()));
  return Array.from(
    { length: count },
    (_, i) =>
      Array.from({ length: 3 + 7 * i % 18 }, word).filter((each) => !/^<\/?s>$/.test(each))
        .join(" "),
  );
}

async function timed(pool: Pool, lines: string[]): Promise<[Translation[], seconds: number]> {
  const start = performance.now();
  const translations = await Promise.all(lines.map((line) => pool.translate(line)));
  return [translations, (performance.now() - start) / 1000];
}

export async function* compareDevices(
  model: Model,
  options: PoolOptions,
  lines: string[],
  batchSizes: number[],
): AsyncGenerator<Row> {
  const cpu = new Pool(model, { ...options, device: "cpu" });
  // The pool's own check would mend a difference before it could be counted here.
  const gpu = new Pool(model, { ...options, device: "gpu", gpuOverrides: { trusts: true } });
  try {
    for (const pool of [cpu, gpu]) await timed(pool, lines.slice(0, 4));
    for (const batchSize of batchSizes) {
      const before = gpu.gpuStats.candidates;
      let count = 0, differing = 0, candidates = 0, cpuSeconds = 0, gpuSeconds = 0;
      while (cpuSeconds + gpuSeconds < LEAST_SECONDS) {
        const batch = Array.from({ length: batchSize }, () => lines[count++ % lines.length]);
        const [expected, onCpu] = await timed(cpu, batch), [found, onGpu] = await timed(gpu, batch);
        differing += found.filter((each, i) => !isDeepStrictEqual(each, expected[i])).length;
        candidates += found.reduce((sum, each) => sum + each.candidates, 0);
        cpuSeconds += onCpu;
        gpuSeconds += onGpu;
      }
      const gpuShare = (gpu.gpuStats.candidates - before) / Math.max(candidates, 1);
      const [cpuRate, gpuRate] = [count / cpuSeconds, count / gpuSeconds];
      yield { batchSize, lines: count, differing, cpuRate, gpuRate, gpuShare };
      if (gpuSeconds > MOST_SECONDS) break;
    }
  } finally {
    cpu.close();
    gpu.close();
  }
}
