import { causeOf, InputError, type Location } from "../../text/input_error.ts";

type Reply<Result> = { result: Result } | { failure: string; isInputError: boolean; at?: Location };

/** A function that runs in a worker whose module calls {@link serve}. One call at a time. */
export class WorkerFunction<Request, Result> implements Disposable {
  readonly #worker: Worker;

  /** An abort rejects the call that is running. */
  constructor(module: URL, readonly signal?: AbortSignal) {
    this.#worker = new Worker(module, { type: "module" });
  }

  call(request: Request): Promise<Result> {
    const { signal } = this, settled = new AbortController();
    return new Promise<Result>((resolve, reject) => {
      signal?.throwIfAborted();
      signal?.addEventListener("abort", () => reject(signal.reason), { signal: settled.signal });
      this.#worker.onmessage = ({ data }: MessageEvent<Reply<Result>>) => {
        if ("result" in data) resolve(data.result);
        else {reject(
            data.isInputError ? new InputError(data.failure, data.at) : new Error(data.failure),
          );}
      };
      this.#worker.onerror = (event) => {
        event.preventDefault();
        reject(new Error(event.message));
      };
      this.#worker.postMessage(request);
    }).finally(() => settled.abort());
  }

  [Symbol.dispose](): void {
    this.#worker.terminate();
  }
}

/** Answers the calls of a {@link WorkerFunction}, from inside its worker. */
export function serve<Request, Result>(run: (request: Request) => Result | Promise<Result>): void {
  const scope = self as unknown as Pick<Worker, "onmessage" | "postMessage">;
  scope.onmessage = async ({ data }) => {
    try {
      scope.postMessage({ result: await run(data) });
    } catch (error) {
      const reply: Reply<Result> = error instanceof InputError
        ? {
          failure: error.reason,
          isInputError: true,
          at: error.file === undefined ? undefined : { file: error.file, line: error.line },
        }
        : { failure: causeOf(error), isInputError: false };
      scope.postMessage(reply);
    }
  };
}
