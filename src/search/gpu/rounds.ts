/**
 * The search of a model with constraints, which only the host can evaluate. It keeps the cubes of
 * many charts, and each round has the device score what all open nodes are waiting for.
 */
import { intList } from "../../arrays.ts";
import type { Chart } from "../chart.ts";
import type { CpuSearch } from "../cpu/search.ts";
import { Candidate, Child, Hypothesis, Plan, PlanNode } from "../layout.ts";
import { Round } from "./layout.ts";

interface Progress {
  chart: Chart;
  search: number;
  /** The nodes that are yet to be opened, by stage, with the next stage last. */
  stages: number[][];
  cubes: number[];
}

/** Gives the scored round, or nothing if the host must score it. */
export type ScoreRound = (round: Int32Array) => Promise<Int32Array | undefined>;

export class SearchInRounds {
  readonly #spareCubes: number[] = [];

  constructor(readonly cpu: CpuSearch, readonly score: ScoreRound) {}

  /** Sets each chart's outcome, and returns how many candidates the device scored. */
  async search(charts: Chart[]): Promise<number> {
    const kernel = this.cpu.kernel.exports;
    let searches = charts.map((chart) => this.#begin(chart, chart.plan)), scored = 0;
    while ((searches = searches.filter((search) => this.#openNext(search))).length > 0) {
      const cubes = searches.flatMap(({ cubes }) => cubes),
        round = await this.score(this.#pack(cubes));
      if (round) this.#unpack(round, cubes);
      else for (const cube of cubes) kernel.score(cube);
      scored += round?.[Round.Count] ?? 0;
      for (const search of searches) {
        search.cubes = search.cubes.filter((cube) => kernel.advance(cube) || this.#spare(cube));
      }
    }
    return scored;
  }

  #spare(cube: number): false {
    this.#spareCubes.push(cube);
    return false;
  }

  #begin(chart: Chart, plan: Int32Array): Progress {
    const search = this.cpu.begin(plan, chart.constraints), stages: number[][] = [];
    for (let i = 0; i < plan[Plan.NodeCount]; i++) {
      const stage = plan[Plan.Size + i * PlanNode.Size + PlanNode.Stage];
      if (stage > 0) (stages[stage - 1] ??= []).push(this.cpu.kernel.exports.nodeOf(search, i));
    }
    return { chart, search, stages: stages.reverse(), cubes: [] };
  }

  /** Opens the next stage if the last is done. Returns whether the search goes on. */
  #openNext({ chart, search, stages, cubes }: Progress): boolean {
    const kernel = this.cpu.kernel.exports;
    if (cubes.length > 0) return true;
    for (const node of stages.pop() ?? []) {
      cubes.push(this.#spareCubes.pop() ?? kernel.newCube());
      kernel.open(cubes.at(-1)!, search, node);
    }
    if (cubes.length === 0) chart.outcome = this.cpu.finish(search);
    return cubes.length > 0;
  }

  /** Calls `visit` with the address of each waiting candidate, in integers. */
  #eachWaiting(cubes: number[], visit: (candidate: number) => void): void {
    const kernel = this.cpu.kernel.exports;
    for (const cube of cubes) {
      const first = kernel.firstWaiting(cube) >>> 2, stride = kernel.strideOf(cube) >>> 2;
      for (let i = 0, count = kernel.countWaiting(cube); i < count; i++) visit(first + i * stride);
    }
  }

  /** The device's records lack the constraints' states. Each candidate brings its own children. */
  #pack(cubes: number[]): Int32Array {
    const { ints, exports: kernel, layout: { lmSize, stateSize } } = this.cpu.kernel,
      round = intList();
    const count = cubes.reduce((sum, cube) => sum + kernel.countWaiting(cube), 0);
    let address = round.extend(Round.Size + count) + Round.Size;
    this.#eachWaiting(cubes, (from) => {
      const rank = ints[from + Candidate.Rank];
      const to = round.extend(Candidate.State + lmSize + rank * (Child.Size + lmSize));
      const { items } = round, children = to + Candidate.State + lmSize;
      items[address++] = to;
      items[to + Candidate.Rule] = ints[from + Candidate.Rule];
      for (let i = 0, state = children + rank * Child.Size; i < rank; i++, state += lmSize) {
        const child = ints[from + Candidate.State + stateSize + i * Child.Size + Child.Hypothesis];
        // Of a hypothesis, only the state is read.
        items[children + i * Child.Size + Child.Hypothesis] = state - Hypothesis.State;
        for (let j = 0; j < lmSize; j++) {
          items[state + j] = ints[(child >>> 2) + Hypothesis.State + j];
        }
      }
    });
    round.items[Round.Length] = round.length;
    round.items[Round.Count] = count;
    return round.items.slice(0, round.length);
  }

  #unpack(round: Int32Array, cubes: number[]): void {
    const { ints, layout: { lmSize, stateSize } } = this.cpu.kernel;
    let address: number = Round.Size;
    this.#eachWaiting(cubes, (to) => {
      const from = round[address++];
      ints[to + Candidate.Fit] = round[from + Candidate.Fit];
      ints[to + Candidate.Score] = round[from + Candidate.Score];
      for (let i = Candidate.State; i < Candidate.State + lmSize; i++) {
        ints[to + i] = round[from + i];
      }
      for (let i = 0; i < ints[to + Candidate.Rank]; i++) {
        const fit = Candidate.State + i * Child.Size + Child.Fit;
        ints[to + stateSize + fit] = round[from + lmSize + fit];
      }
    });
  }
}
