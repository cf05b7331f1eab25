/**
 * Searches many plans on the device at once. The host knows every node's stage, so it submits the
 * whole search in advance and takes no part in it. The arena holds, in this order: the sentences, the
 * tasks by stage, the plans, each sentence's hypotheses and arcs, and the results. After the counters,
 * the atomics are scratch that every dispatch uses afresh for its candidates.
 */
import { Candidate, Child, Hypothesis, Outcome, Plan, PlanNode } from "../layout.ts";
import { even, type Kernels, type Launch, type Range } from "./kernels.ts";
import { Counter, Dispatch, Sentence, Status, Task } from "./layout.ts";

/** The least that WebGPU promises. */
const MAX_WORKGROUPS = 65_535;
/** Small plans vary most, so every plan is given the room of so many more edges. */
const SPARE_EDGES = 256;
/** A small batch can afford so many times the room that it is likely to need. */
const MOST_SCALE = 4;

/** A generous estimate of the candidates for each edge. */
function candidatesPerEdge(plan: Int32Array): number {
  return Math.min(12 + plan[Plan.Pops] / 12, 200);
}

/** The integers that a plan takes itself, and that its regions should get. */
interface Room {
  own: number;
  hypotheses: number;
  /** 0 if all arcs are kept, and so go to the result. */
  arcs: number;
  result: number;
}

function roomFor(plan: Int32Array, stateSize: number): Room {
  const candidates = (plan[Plan.EdgeCount] + SPARE_EDGES) * candidatesPerEdge(plan);
  const own = Sentence.Size + plan[Plan.NodeCount] * Task.Size + plan.length;
  const hypotheses = candidates / 4 * (Hypothesis.State + stateSize), arcs = 1.5 * candidates;
  // A derivation is smaller than its plan.
  return plan[Plan.KeepsAllArcs]
    ? { own, hypotheses, arcs: 0, result: 4 * arcs }
    : { own, hypotheses, arcs, result: plan.length };
}

function together(a: Room, b: Room): Room {
  return {
    own: a.own + b.own,
    hypotheses: a.hypotheses + b.hypotheses,
    arcs: a.arcs + b.arcs,
    result: a.result + b.result,
  };
}

/** How many times their room the regions can get. A tenth of each buffer is left for counters and rounding. */
function scaleFor({ own, hypotheses, arcs, result }: Room, arenaSize: number): number {
  const size = 0.9 * arenaSize;
  return Math.min((size - own) / (hypotheses + arcs + result), size / 2 / result, MOST_SCALE);
}

/** An outcome for each plan, or undefined for one that the device cannot search. */
export async function searchPlans(
  kernels: Kernels,
  stateSize: number,
  plans: Int32Array[],
): Promise<(Int32Array | undefined)[]> {
  const { arenaSize } = kernels, rooms = plans.map((plan) => roomFor(plan, stateSize));
  const outcomes: (Int32Array | undefined)[] = [];
  while (outcomes.length < plans.length) {
    const first = outcomes.length;
    let end = first + 1, room = rooms[first];
    while (end < plans.length && scaleFor(together(room, rooms[end]), arenaSize) >= 1) {
      room = together(room, rooms[end++]);
    }
    if (room.own > arenaSize / 2) outcomes.push(undefined);
    else {
      const batch = new Batch(plans.slice(first, end), stateSize, arenaSize / 2);
      outcomes.push(
        ...await batch.search(kernels, rooms.slice(first, end), scaleFor(room, arenaSize)),
      );
    }
  }
  return outcomes;
}

const countersOf = (sentence: number): number => Status.Size + sentence * Counter.Size;

class Batch {
  /** The sentences and the tasks. */
  readonly #head: Int32Array;
  readonly #firstTask: number;
  /** By task, the scratch that it is expected to need. */
  readonly #needs: Float64Array;
  /** By stage, where its tasks end. */
  #stageEnds: number[] = [];

  constructor(readonly plans: Int32Array[], readonly stateSize: number, readonly atomics: number) {
    const nodeCount = plans.reduce((sum, plan) => sum + plan[Plan.NodeCount], 0);
    this.#firstTask = plans.length * Sentence.Size;
    this.#head = new Int32Array(this.#firstTask + nodeCount * Task.Size);
    this.#needs = new Float64Array(nodeCount);
  }

  async search(
    kernels: Kernels,
    rooms: Room[],
    scale: number,
  ): Promise<(Int32Array | undefined)[]> {
    const { plans } = this, head = this.#head, results = this.#placeSentences(rooms, scale);
    this.#listTasks();
    const launches = this.#launches(), counters = countersOf(plans.length) + launches.length;
    for (const launch of launches) {
      launch.arguments[Dispatch.Scratch] = counters;
      launch.arguments[Dispatch.ScratchSize] = this.atomics - counters;
    }
    const wanted = (after: Int32Array): Range[] =>
      plans.map((_, i) => [
        head[i * Sentence.Size + Sentence.Result],
        after[countersOf(i) + Counter.GaveUp] ? 0 : after[countersOf(i) + Counter.ResultLength],
      ]);
    const all = await kernels.run({ parts: [head, ...plans], launches, counters, results, wanted });
    if (all?.some((outcome) => outcome.length !== (outcome[Outcome.Length] ?? 0))) {
      throw new Error("it gave a damaged result");
    }
    return plans.map((_, i) => all?.[i].length ? all[i] : undefined);
  }

  /** Returns where the results lie. */
  #placeSentences(rooms: Room[], scale: number): Range {
    const { plans } = this, head = this.#head;
    let end = head.length;
    const place = (i: number, field: Sentence, roomField: Sentence, room: number): void => {
      head[i * Sentence.Size + field] = end = even(end);
      end += head[i * Sentence.Size + roomField] = Math.max(Math.floor(scale * room), Outcome.Size);
    };
    plans.forEach((plan, i) => {
      head[i * Sentence.Size + Sentence.Counters] = countersOf(i);
      head[i * Sentence.Size + Sentence.Plan] = end;
      end += plan.length;
    });
    rooms.forEach(({ hypotheses, arcs }, i) => {
      place(i, Sentence.Hypotheses, Sentence.HypothesisRoom, hypotheses);
      place(i, Sentence.Outcome, Sentence.OutcomeRoom, arcs);
    });
    const first = even(end);
    rooms.forEach(({ arcs, result }, i) => {
      const at = i * Sentence.Size;
      place(i, Sentence.Result, Sentence.ResultRoom, result);
      if (arcs > 0) return;
      head[at + Sentence.Outcome] = head[at + Sentence.Result];
      head[at + Sentence.OutcomeRoom] = head[at + Sentence.ResultRoom];
    });
    return [first, end - first];
  }

  /** A counting sort of all nodes by stage. */
  #listTasks(): void {
    const head = this.#head, counts: number[] = [];
    for (const plan of this.plans) {
      for (let node: number = Plan.Size; node < plan[Plan.Goals]; node += PlanNode.Size) {
        const stage = plan[node + PlanNode.Stage];
        while (counts.length <= stage) counts.push(0);
        counts[stage]++;
      }
    }
    let total = 0;
    const next = this.#stageEnds = counts.map((count) => (total += count) - count);
    this.plans.forEach((plan, i) => {
      // Candidates are moved to twice their room when they outgrow it.
      const stride = Candidate.State + this.stateSize + 4 * Child.Size;
      const perEdge = 2 * candidatesPerEdge(plan) * stride;
      for (let node: number = Plan.Size; node < plan[Plan.Goals]; node += PlanNode.Size) {
        const task = next[plan[node + PlanNode.Stage]]++, at = this.#firstTask + task * Task.Size;
        head[at + Task.Sentence] = i * Sentence.Size;
        head[at + Task.Node] = head[i * Sentence.Size + Sentence.Plan] + node;
        this.#needs[task] = (plan[node + PlanNode.EdgeCount] + 1) * perEdge;
      }
    });
  }

  /** A stage is cut into dispatches whose candidates should fit the scratch region. */
  #launches(): Launch[] {
    const launches: Launch[] = [], needs = this.#needs;
    const add = (kernel: Launch["kernel"], first: number, workgroups: number): void => {
      const values = new Array<number>(Dispatch.TestTurns).fill(0);
      values[Dispatch.First] = first;
      values[Dispatch.Counter] = countersOf(this.plans.length) + launches.length;
      launches.push({ kernel, workgroups, arguments: values });
    };
    let task = 0;
    for (const stageEnd of this.#stageEnds) {
      while (task < stageEnd) {
        const first = task, end = Math.min(stageEnd, first + MAX_WORKGROUPS);
        let need = needs[task++];
        while (task < end && (need += needs[task]) <= this.atomics) task++;
        add("searchNode", this.#firstTask + first * Task.Size, task - first);
      }
    }
    add("finish", 0, this.plans.length);
    return launches;
  }
}
