import { WorkerFunction } from "../worker_function.ts";
import { runStep, type StepCall, Steps } from "./steps.ts";

/** Calls a method of `Steps` on one thread. */
export type Member = <Step extends keyof Steps>(
  step: Step,
  ...parameters: Parameters<Steps[Step]>
) => Promise<Awaited<ReturnType<Steps[Step]>>>;

/** Results that may wait for an earlier one, for each thread. */
const TASKS_AHEAD = 2;

/** The threads of one extraction. A crew of one is the calling thread. */
export class Crew implements Disposable {
  readonly #members: Member[];
  readonly #resources = new DisposableStack();

  constructor(size: number) {
    this.#members = Array.from({ length: size }, () => {
      const call = size === 1 ? this.#local() : this.#inWorker();
      return ((step, ...parameters) => call({ step, parameters })) as Member;
    });
  }

  #local(): (call: StepCall) => Promise<unknown> {
    const steps = this.#resources.adopt(new Steps(), (steps) => steps.close());
    return async (call) => await runStep(steps, call);
  }

  #inWorker(): (call: StepCall) => Promise<unknown> {
    const worker = new WorkerFunction<StepCall, unknown>(new URL("./worker.ts", import.meta.url));
    this.#resources.use(worker);
    return (call) => worker.call(call);
  }

  everyone<T>(run: (member: Member, thread: number) => Promise<T>): Promise<T[]> {
    return Promise.all(this.#members.map(run));
  }

  /** Gives each task to the next free thread, and yields the results in the tasks' order. */
  async *share<Task, T>(
    tasks: Task[],
    run: (member: Member, task: Task) => Promise<T>,
    progress: (done: number, total: number) => void,
  ): AsyncGenerator<T> {
    const idle = [...this.#members];
    const results: Promise<T>[] = [];
    let next = 0;
    const dispatch = (): void => {
      const maxResults = (1 + TASKS_AHEAD) * this.#members.length;
      while (idle.length > 0 && next < tasks.length && results.length < maxResults) {
        const member = idle.pop()!;
        const result = run(member, tasks[next++]);
        results.push(result);
        // A failure stops new tasks here, and is thrown where its result is awaited.
        result.then(() => idle.push(member) && dispatch(), () => next = tasks.length);
      }
    };
    try {
      for (let done = 1; done <= tasks.length; done++) {
        dispatch();
        yield await results[0];
        results.shift();
        progress(done, tasks.length);
      }
    } finally {
      next = tasks.length;
    }
  }

  [Symbol.dispose](): void {
    this.#resources.dispose();
  }
}
