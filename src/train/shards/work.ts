/** Work that falls into tasks, which any thread or any node of a cluster can do. */
import { MIB } from "../../arrays.ts";
import { GIB, threadsThatFit } from "../../machine.ts";
import type { Meter, Tick } from "../../progress.ts";

/**
 * Its module exports it as `work`. Input, tasks and results are plain data and typed arrays. A task
 * may run twice, so it writes files by rename or under names of its own.
 */
export interface Work<Input, Task, Result> {
  /** The URL of that module. */
  module: string;
  open(input: Input): Doer<Task, Result> | Promise<Doer<Task, Result>>;
}

export type Doer<Task, Result> = (task: Task) => Result;

/** Yields the results in the order of the tasks. `tick` gets the share of them that is done. */
export type Runner = <Input, Task, Result>(
  work: Work<Input, Task, Result>,
  input: Input,
  tasks: Task[],
  tick: Tick,
) => AsyncIterable<Result>;

/** A thread's heap and buffers. With less memory, fewer threads run. */
const MEMORY_A_THREAD = 192 * MIB;
/** The addresses that V8 reserves for a thread, and as many again for what it works on. */
const ADDRESSES_A_THREAD = 2 * GIB;

export function affordableThreads(wanted: number, memory: number): number {
  const inMemory = Math.floor(memory / 2 / MEMORY_A_THREAD);
  return Math.max(1, Math.min(wanted, inMemory, threadsThatFit(ADDRESSES_A_THREAD)));
}

export async function openWork(module: string, input: unknown): Promise<Doer<unknown, unknown>> {
  const { work }: { work: Work<unknown, unknown, unknown> } = await import(module);
  return work.open(input);
}

/** The items from `from` up to `to`. */
export interface Range {
  from: number;
  to: number;
}

/** Cuts `length` items into at most `count` ranges of even length. */
export function evenRanges(length: number, count: number): Range[] {
  const ranges = Math.min(length, Math.max(1, Math.ceil(count)));
  const edge = (i: number): number => Math.floor(length * i / ranges);
  return Array.from({ length: ranges }, (_, i) => ({ from: edge(i), to: edge(i + 1) }));
}

/** Cuts items into ranges that end as soon as they weigh `weight`. */
export function rangesOfWeight(
  length: number,
  weightOf: (item: number) => number,
  weight: number,
): Range[] {
  const ranges: Range[] = [];
  for (let from = 0, to = 0; from < length; from = to) {
    for (let sum = 0; to < length && sum < weight;) sum += weightOf(to++);
    ranges.push({ from, to });
  }
  return ranges;
}

/** Starts a step for a runner, which tells only the share that is done. */
export function shareOf(meter: Meter, step: string, total: number, unit: string): Tick {
  const tick = meter(step, total, unit);
  return (share) => tick(share * total);
}

/** What the steps of a stage may use. */
export interface Resources {
  /** For temporary files. A cluster's nodes see it too. */
  folder: string;
  /** In bytes, for all threads together. */
  memory: number;
  threads: number;
  local: Runner;
  /** Takes the work that is worth sending to a cluster. */
  shards: Runner;
  meter: Meter;
}
