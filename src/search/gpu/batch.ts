/**
 * Searches many plans on the device at once. The host knows every node's stage, so it submits the
 * whole search in advance and takes no part in it. The arena holds, in this order: the sentences, the
 * tasks by stage, the plans, the scratch region that every dispatch uses afresh for its candidates,
 * and two regions for each sentence.
 */
import { Candidate, Plan, PlanNode } from "../layout.ts";
import type { Kernels, Launch, Range } from "./kernels.ts";
import { Counter, Dispatch, INTS_PER_SLOT, Sentence, Status, Task } from "./layout.ts";

/** The least that WebGPU promises. */
const MAX_WORKGROUPS = 65_535;
/** How much of the arena may be scratch. */
const SCRATCH_SHARE = 1 / 4;
/** Small plans vary most, so every plan is given the room of so many more edges. */
const SPARE_EDGES = 256;

/** A generous estimate of the candidates for each edge. */
function candidatesPerEdge(plan: Int32Array): number {
  return Math.min(12 + plan[Plan.Pops] / 12, 200);
}

/** The integers that a plan's two regions get, at least. */
function roomFor(plan: Int32Array): { hypotheses: number; outcome: number } {
  const candidates = (plan[Plan.EdgeCount] + SPARE_EDGES) * candidatesPerEdge(plan);
  const hypotheses = Math.ceil(1.5 * candidates);
  return { hypotheses, outcome: plan[Plan.KeepsAllArcs] ? 4 * hypotheses : hypotheses };
}

function ownSize(plan: Int32Array): number {
  return Sentence.Size + plan[Plan.NodeCount] * Task.Size + plan.length;
}

function wantedSize(plan: Int32Array): number {
  const { hypotheses, outcome } = roomFor(plan);
  return ownSize(plan) + hypotheses + outcome;
}

/** An outcome for each plan, or undefined for one that the device cannot search. */
export async function searchPlans(
  kernels: Kernels,
  plans: Int32Array[],
): Promise<(Int32Array | undefined)[]> {
  const room = kernels.arenaLimit * (1 - SCRATCH_SHARE), outcomes: (Int32Array | undefined)[] = [];
  while (outcomes.length < plans.length) {
    const first = outcomes.length;
    let end = first + 1, size = wantedSize(plans[first]);
    while (end < plans.length && (size += wantedSize(plans[end])) <= room) end++;
    const fits = ownSize(plans[first]) < room / 2;
    if (fits) outcomes.push(...await new Batch(kernels, plans.slice(first, end)).search());
    else outcomes.push(undefined);
  }
  return outcomes;
}

class Batch {
  /** The sentences and the tasks. */
  readonly #head: Int32Array;
  readonly #firstTask: number;
  readonly #scratch: number;
  readonly #scratchSize: number;
  readonly #arenaSize: number;
  /** By task, the scratch that it is expected to need. */
  readonly #needs: Float64Array;
  /** By stage, where its tasks end. */
  #stageEnds: number[] = [];

  constructor(readonly kernels: Kernels, readonly plans: Int32Array[]) {
    const sum = (size: (plan: Int32Array) => number): number =>
      plans.reduce((total, plan) => total + size(plan), 0);
    const { arenaLimit } = kernels, nodeCount = sum((plan) => plan[Plan.NodeCount]);
    this.#firstTask = plans.length * Sentence.Size;
    this.#head = new Int32Array(this.#firstTask + nodeCount * Task.Size);
    this.#needs = new Float64Array(nodeCount);
    this.#scratch = sum(ownSize);
    const wanted = sum(wantedSize) - this.#scratch;
    this.#scratchSize = Math.floor(Math.min(arenaLimit * SCRATCH_SHARE, 16 * wanted));
    // A small batch can afford more room than it is likely to need.
    const scale = Math.min((arenaLimit - this.#scratch - this.#scratchSize) / wanted, 4);
    this.#arenaSize = this.#placeSentences(scale);
    this.#listTasks();
  }

  async search(): Promise<(Int32Array | undefined)[]> {
    const { kernels, plans } = this, launches = this.#launches();
    const counters = this.#countersOf(plans.length) + launches.length;
    for (const launch of launches) launch.arguments[Dispatch.Tables] = counters;
    const atomics = counters + Math.ceil(this.#scratchSize / INTS_PER_SLOT);
    const sizes = { arena: this.#arenaSize, atomics, counters };
    const after = await kernels.run([this.#head, ...plans], launches, sizes);
    const ranges = plans.map((_, i): Range => {
      const at = this.#countersOf(i);
      if (!after || after[at + Counter.GaveUp]) return [0, 0];
      return [after[at + Counter.Result], after[at + Counter.ResultLength]];
    });
    const all = await kernels.read(ranges.filter(([, length]) => length > 0));
    let end = 0;
    return ranges.map(([, length]) => length > 0 ? all.subarray(end, end += length) : undefined);
  }

  #countersOf(sentence: number): number {
    return Status.Size + sentence * Counter.Size;
  }

  /** Returns where the last one's regions end. */
  #placeSentences(scale: number): number {
    const head = this.#head;
    let planAt = head.length, end = this.#scratch + this.#scratchSize;
    this.plans.forEach((plan, i) => {
      const at = i * Sentence.Size, { hypotheses, outcome } = roomFor(plan);
      head[at + Sentence.Plan] = planAt;
      planAt += plan.length;
      head[at + Sentence.Hypotheses] = end;
      end += head[at + Sentence.HypothesisRoom] = Math.floor(scale * hypotheses);
      head[at + Sentence.Outcome] = end;
      end += head[at + Sentence.OutcomeRoom] = Math.floor(scale * outcome);
      head[at + Sentence.Counters] = this.#countersOf(i);
    });
    return end;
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
      const perEdge = 2 * candidatesPerEdge(plan) * (2 * Candidate.State);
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
      values[Dispatch.Scratch] = this.#scratch;
      values[Dispatch.ScratchSize] = this.#scratchSize;
      values[Dispatch.Counter] = this.#countersOf(this.plans.length) + launches.length;
      launches.push({ kernel, workgroups, arguments: values });
    };
    let task = 0;
    for (const stageEnd of this.#stageEnds) {
      while (task < stageEnd) {
        const first = task, end = Math.min(stageEnd, first + MAX_WORKGROUPS);
        let need = needs[task++];
        while (task < end && (need += needs[task]) <= this.#scratchSize) task++;
        add("searchNode", this.#firstTask + first * Task.Size, task - first);
      }
    }
    add("finish", 0, this.plans.length);
    return launches;
  }
}
