// One measurement of Chartloom. It is a program of its own, so that its memory and its compiled
// code owe nothing to the settings measured before. It reads a Trial and writes a TrialResult.
import { MIB } from "../../arrays.ts";
import { peakMemory } from "../../machine.ts";
import type { Model } from "../../model/model.ts";
import { causeOf } from "../../text/input_error.ts";
import { loadModel } from "../../translate/load_model.ts";
import type { DeviceChoice } from "../../translate/options.ts";
import { Pool } from "../../translate/stream/pool.ts";
import { type Measurement, percentile } from "./results.ts";

export interface Trial {
  config?: string;
  weightsFile?: string;
  input: string[];
  popLimit: number;
  threads: number;
  device: DeviceChoice;
  /** Also report each sentence's untuneable features. This costs time, so ignore the timings. */
  explain?: boolean;
}

export interface TrialResult extends Measurement {
  weights: [string, number[]][];
  unprinted: [string, number][][];
}

const LATENCY_SAMPLE = 200;

/** Times sentences one at a time, so that none waits behind another. */
async function measureLatency(pool: Pool, input: string[]): Promise<Measurement["latencyMs"]> {
  const lines = input.filter((line) => line.trim() !== "");
  const count = Math.min(lines.length, LATENCY_SAMPLE);
  const times: number[] = [];
  for (let i = 0; i < count; i++) {
    const started = performance.now();
    await pool.translate(lines[Math.floor(i * lines.length / count)]);
    times.push(performance.now() - started);
  }
  return { median: percentile(times, 50, Number), p99: percentile(times, 99, Number) };
}

function weighUntuneable({ features, weights }: Model, values: number[]): [string, number][] {
  return features.filter(({ tuneable }) => !tuneable).map(({ name, offset, size }) => [
    name,
    values.slice(offset, offset + size).reduce((sum, x, i) => sum + x * weights[offset + i], 0),
  ]);
}

async function runTrial(trial: Trial): Promise<TrialResult> {
  const { input, popLimit, threads, device, explain } = trial;
  const model = await loadModel(trial.config, { weightsFile: trial.weightsFile });
  const pool = new Pool(model, { popLimit, threads, device, nBest: explain ? 1 : 0 });
  try {
    await pool.ready;
    const loaded = performance.now();
    const scores = new Array<number | null>(input.length);
    const unprinted: TrialResult["unprinted"] = [];
    let candidates = 0;
    await Promise.all(input.map(async (line, sentence) => {
      const translation = await pool.translate(line);
      scores[sentence] = translation.error || line.trim() === "" ? null : translation.score;
      candidates += translation.candidates;
      if (explain) {
        unprinted[sentence] = weighUntuneable(model, translation.nBest[0]?.features ?? []);
      }
    }));
    const gpu = pool.gpuStats;
    const weightsAt = (at: number, size: number) => [...model.weights.slice(at, at + size)];
    return {
      loadSeconds: loaded / 1000,
      decodeSeconds: (performance.now() - loaded) / 1000,
      gpuHostSeconds: gpu.adapter ? gpu.hostSeconds : null,
      gpuRounds: gpu.adapter ? gpu.rounds : null,
      scores,
      candidates,
      latencyMs: explain ? null : await measureLatency(pool, input),
      peakMegabytes: peakMemory() / MIB,
      weights: model.features.map(({ name, offset, size }) => [name, weightsAt(offset, size)]),
      unprinted,
    };
  } finally {
    pool.close();
  }
}

if (import.meta.main) {
  try {
    const trial = await new Response(Deno.stdin.readable).json();
    console.log("%s", JSON.stringify(await runTrial(trial)));
  } catch (error) {
    console.error("%s", causeOf(error));
    Deno.exit(1);
  }
}
