import type { InputLine } from "../text/lines.ts";
import type { Pool } from "./pool.ts";
import { refusal, type Translation } from "./translation.ts";

/**
 * Translates lines in parallel and hands them on in order, each as soon as it and those before it
 * are done. It takes no more input while the pool is full or nobody reads. It closes the pool.
 */
export function inOrder<T, Input extends string | InputLine = string | InputLine>(
  pool: Pool,
  present: (translation: Translation, input: Input) => T,
): Transformer<Input, T> {
  const pending: Promise<void>[] = [];
  let last: Promise<void> = Promise.resolve();
  return {
    transform(input, controller) {
      const { text, problem }: InputLine = typeof input === "string" ? { text: input } : input;
      const translation = problem ? Promise.resolve(refusal(problem)) : pool.translate(text);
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
