import { setImmediate } from "node:timers/promises";
import { InputError } from "../../text/input_error.ts";
import type { Runner } from "./work.ts";
import type { Reply } from "./worker.ts";

/** Results that may wait for an earlier one, for each thread. */
const TASKS_AHEAD = 2;

type Thread<Task, Result> = (task: Task) => Promise<Result>;

/** One call at a time. An abort rejects the one that is running. */
function call(worker: Worker, request: unknown, signal?: AbortSignal): Promise<unknown> {
  const settled = new AbortController();
  return new Promise((resolve, reject) => {
    signal?.throwIfAborted();
    signal?.addEventListener("abort", () => reject(signal.reason), { signal: settled.signal });
    worker.onmessage = ({ data }: MessageEvent<Reply>) => {
      if ("result" in data) return resolve(data.result);
      reject(data.isInputError ? new InputError(data.failure, data.at) : new Error(data.failure));
    };
    worker.onerror = (event) => {
      event.preventDefault();
      reject(new Error(event.message));
    };
    worker.postMessage(request);
  }).finally(() => settled.abort());
}

/** Runs each work on workers of its own, whose memory goes with them, or on the calling thread. */
export function onThreads(threads: number, signal?: AbortSignal): Runner {
  return async function* (work, input, tasks, tick) {
    type Own = Thread<typeof tasks[0], ReturnType<Awaited<ReturnType<typeof work.open>>>>;
    using workers = new DisposableStack();
    const size = Math.min(threads, tasks.length);
    const inWorker = async (): Promise<Own> => {
      const worker = new Worker(new URL("./worker.ts", import.meta.url), { type: "module" });
      workers.defer(() => worker.terminate());
      await call(worker, [work.module, input], signal);
      return ((task) => call(worker, task, signal)) as Own;
    };
    const here = async (): Promise<Own> => {
      const doTask = await work.open(input);
      // The pause lets an abort arrive.
      return (task) => setImmediate().then(() => doTask(task));
    };
    const pool = await Promise.all(Array.from({ length: size }, size > 1 ? inWorker : here));
    let done = 0;
    for await (const result of share(pool, tasks)) {
      yield result;
      tick(++done / tasks.length);
    }
  };
}

/** Gives each task to the next free thread, and yields the results in the tasks' order. */
async function* share<Task, Result>(
  pool: Thread<Task, Result>[],
  tasks: Task[],
): AsyncGenerator<Result> {
  const idle = [...pool], results: Promise<Result>[] = [];
  // The calling thread starts nothing that could outlive a failure.
  const mostResults = pool.length === 1 ? 1 : (1 + TASKS_AHEAD) * pool.length;
  let next = 0;
  const dispatch = (): void => {
    while (idle.length > 0 && next < tasks.length && results.length < mostResults) {
      const thread = idle.pop()!, result = thread(tasks[next++]);
      results.push(result);
      // A failure stops new tasks here, and is thrown where its result is awaited.
      result.then(() => idle.push(thread) && dispatch(), () => next = tasks.length);
    }
  };
  try {
    for (const _ of tasks) {
      dispatch();
      yield await results[0];
      results.shift();
    }
  } finally {
    next = tasks.length;
  }
}
