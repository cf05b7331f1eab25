import type { Model } from "../model/model.ts";
import { CpuScorer } from "../score/cpu.ts";
import type { Chart } from "./chart.ts";
import { Cube } from "./cube.ts";

/** Searches on the CPU, finishing one cell before the next so that its candidates stay in cache. */
export class CellByCellSearch {
  readonly #cube: Cube;
  readonly #scorer: CpuScorer;

  constructor(model: Model) {
    this.#cube = new Cube(model);
    this.#scorer = new CpuScorer(model);
  }

  search(chart: Chart): void {
    const cube = this.#cube, { cells, cellCount } = chart.plan;
    for (let i = 0; i < cellCount; i++) {
      for (cube.open(chart, cells[i]); cube.isWaiting; cube.advance()) {
        this.#scorer.score(cube.batch, chart.states);
      }
    }
  }
}
