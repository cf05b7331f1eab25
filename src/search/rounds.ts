/**
 * Searches many charts at once, for a scorer that wants few and large batches. All cells of a chart's
 * current stage are open together, and each round scores what every open cell is waiting for.
 */
import type { Model } from "../model/model.ts";
import type { Chart } from "./chart.ts";
import { Cube } from "./cube.ts";
import { Recombiner } from "./recombine.ts";

interface Progress {
  chart: Chart;
  nextCell: number;
  open: Cube[];
  done: () => void;
}

export class SearchInRounds {
  readonly #recombiner = new Recombiner();
  readonly #spareCubes: Cube[] = [];
  #searches: Progress[] = [];
  #isRunning = false;

  /** `score` gives a score and a state to every candidate that the cubes are waiting for. */
  constructor(readonly model: Model, readonly score: (cubes: Cube[]) => Promise<void>) {}

  /** The chart joins the next round. */
  search(chart: Chart): Promise<void> {
    return new Promise((done) => {
      this.#searches.push({ chart, nextCell: 0, open: [], done });
      if (!this.#isRunning) this.#run();
    });
  }

  async #run(): Promise<void> {
    this.#isRunning = true;
    // Charts that arrive together start together.
    await new Promise((resolve) => setTimeout(resolve));
    while (this.#searches.length > 0) {
      this.#searches = this.#searches.filter((search) => this.#advance(search));
      const cubes = this.#searches.flatMap(({ open }) => open);
      if (cubes.length > 0) await this.score(cubes);
    }
    this.#isRunning = false;
  }

  /** Returns whether the search goes on. */
  #advance(search: Progress): boolean {
    const { chart, open } = search, { cells, cellCount } = chart.plan, { stages } = chart.forest;
    let stillOpen = 0;
    for (const cube of open) {
      cube.advance();
      if (cube.isWaiting) open[stillOpen++] = cube;
      else this.#spareCubes.push(cube);
    }
    open.length = stillOpen;
    while (open.length === 0 && search.nextCell < cellCount) {
      const stage = stages[cells[search.nextCell]];
      while (search.nextCell < cellCount && stages[cells[search.nextCell]] === stage) {
        const cube = this.#spareCubes.pop() ?? new Cube(this.model, this.#recombiner);
        cube.open(chart, cells[search.nextCell++]);
        (cube.isWaiting ? open : this.#spareCubes).push(cube);
      }
    }
    if (open.length === 0) search.done();
    return open.length > 0;
  }
}
