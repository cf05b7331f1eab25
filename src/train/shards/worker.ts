// The program of the workers of `onThreads`. The first call opens the work; each later one is a task.
import { causeOf, InputError, type Location } from "../../text/input_error.ts";
import { type Doer, openWork } from "./work.ts";

export type Reply = { result: unknown } | { failure: string; isInputError: boolean; at?: Location };

function replyTo(error: unknown): Reply {
  if (!(error instanceof InputError)) return { failure: causeOf(error), isInputError: false };
  const { reason, file, line } = error;
  return {
    failure: reason,
    isInputError: true,
    at: file === undefined ? undefined : { file, line },
  };
}

const scope = self as unknown as Pick<Worker, "onmessage" | "postMessage">;
let doTask: Doer<unknown, unknown> | undefined;

scope.onmessage = async ({ data }) => {
  try {
    const result = await doTask?.(data);
    doTask ??= await openWork(...data as [module: string, input: unknown]);
    scope.postMessage({ result });
  } catch (error) {
    scope.postMessage(replyTo(error));
  }
};
