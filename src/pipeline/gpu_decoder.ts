/**
 * Translates many lines at once with the GPU scorer. The lines are dealt to a few lanes, each with
 * one round in flight, so that the host prepares one lane's round while the others' run.
 */
import { CpuScorer } from "../score/cpu.ts";
import { GpuRound, type Kernel, type Waiting } from "../score/gpu_round.ts";
import type { Chart } from "../search/chart.ts";
import { SearchInRounds } from "../search/rounds.ts";
import { causeOf, type Warn } from "../text/input_error.ts";
import type { Decoder } from "./decoder.ts";
import { gpuCapacity } from "./devices.ts";
import type { Translation } from "./translation.ts";

const LANES = 8;

interface Lane {
  rounds: SearchInRounds;
  lines: number;
}

export class GpuDecoder {
  readonly #lanes: Lane[];
  readonly #linesPerLane: number;
  readonly #spareCharts: Chart[] = [];
  /** Takes over when the device is lost. States are the same on both, so no work is repeated. */
  #fallback?: CpuScorer;

  constructor(readonly decoder: Decoder, kernel: Kernel, readonly warn: Warn) {
    this.#linesPerLane = gpuCapacity(decoder.model, decoder.options) / LANES;
    this.#lanes = Array.from({ length: LANES }, () => {
      const round = new GpuRound(kernel);
      return {
        rounds: new SearchInRounds(decoder.model, (cubes) => this.#score(round, cubes)),
        lines: 0,
      };
    });
  }

  /** Each call holds a chart until it ends; the caller keeps their number within `gpuCapacity`. */
  async translate(line: string): Promise<Translation> {
    const lane = this.#lanes.find(({ lines }) => lines < this.#linesPerLane) ?? this.#lanes[0];
    const chart = this.#spareCharts.pop() ?? this.decoder.newChart();
    const steps = this.decoder.steps(line, chart);
    lane.lines++;
    try {
      for (let step = steps.next();; step = steps.next()) {
        if (step.done) return step.value;
        await lane.rounds.search(chart);
      }
    } finally {
      lane.lines--;
      this.#spareCharts.push(chart);
    }
  }

  async #score(round: GpuRound, waiting: Waiting[]): Promise<void> {
    try {
      if (!this.#fallback) return await round.score(waiting);
    } catch (error) {
      const cause = causeOf(error);
      if (!this.#fallback) this.warn(`the GPU was lost (${cause}); its sentences go on on the CPU`);
      this.#fallback ??= new CpuScorer(this.decoder.model);
    }
    for (const { batch, chart } of waiting) this.#fallback.score(batch, chart.states);
  }
}
