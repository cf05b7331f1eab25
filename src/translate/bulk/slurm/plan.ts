import type { Hardware } from "../identity.ts";

/** What one job array is to do. The submitter writes it, and each task reads it. */
export interface Plan {
  job: string;
  /** A model folder. The weights are the job's. */
  model: string;
  hardware: Hardware;
  /** For each array index, its shards. */
  tasks: number[][];
}

/** Deals the shards out in turn, so that a hard stretch of the corpus is spread over the tasks. */
export function deal(shards: number[], mostTasks: number): number[][] {
  const tasks = Array.from({ length: Math.min(shards.length, mostTasks) }, (): number[] => []);
  shards.forEach((shard, i) => tasks[i % tasks.length].push(shard));
  return tasks;
}
