import type { InputLine } from "../../text/lines.ts";
import type { Translation } from "../translation.ts";
import type { Pool } from "./pool.ts";

/**
 * Translates lines in parallel and hands them on in order, each as soon as it and those before it
 * are done. It takes no more input while the pool is full or nobody reads. It closes the pool.
 * `numberOf` gives a line's number in printed formats.
 */
export function inOrder<T, Input extends string | InputLine = string | InputLine>(
  pool: Pool,
  present: (translation: Translation, input: Input) => T,
  numberOf: (input: Input, index: number) => number = (_, index) => index,
): Transformer<Input, T> {
  const pending: Promise<void>[] = [];
  let last: Promise<void> = Promise.resolve();
  let index = 0;
  return {
    transform(input, controller) {
      const { text, problem }: InputLine = typeof input === "string" ? { text: input } : input;
      const number = numberOf(input, index++);
      const translation = problem ? pool.refuse(problem, number) : pool.translate(text, number);
      last = Promise.all([translation, last])
        .then(([done]) => controller.enqueue(present(done, input)))
        .catch((error) => controller.error(error));
      if (pending.push(last) > pool.appetite) return pending.shift();
    },
    async flush() {
      await last;
      pool.close();
    },
    cancel() {
      pool.close();
    },
  };
}
