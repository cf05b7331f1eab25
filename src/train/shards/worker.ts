import { type Doer, openWork } from "./work.ts";
import { serve } from "./worker_function.ts";

/** The first call opens the work, and each later one is a task. */
let doTask: Doer<unknown, unknown> | undefined;

serve(async (request: unknown) => {
  if (doTask) return doTask(request);
  doTask = await openWork(...request as [module: string, input: unknown]);
});
