import { causeOf, InputError } from "../text/input_error.ts";

type Reply<Result> = { result: Result } | { failure: string; isInputError: boolean };

/** A function that runs in a worker whose module calls {@link serve}. One call at a time. */
export class WorkerFunction<Request, Result> implements Disposable {
  readonly #worker: Worker;

  constructor(module: URL) {
    this.#worker = new Worker(module, { type: "module" });
  }

  call(request: Request): Promise<Result> {
    return new Promise((resolve, reject) => {
      this.#worker.onmessage = ({ data }: MessageEvent<Reply<Result>>) => {
        if ("result" in data) resolve(data.result);
        else reject(new (data.isInputError ? InputError : Error)(data.failure));
      };
      this.#worker.onerror = (event) => {
        event.preventDefault();
        reject(new Error(event.message));
      };
      this.#worker.postMessage(request);
    });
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
      const failure = causeOf(error);
      scope.postMessage({ failure, isInputError: error instanceof InputError });
    }
  };
}
