import { networksOf } from "../../features/builtin/neural.ts";
import { GIB, threadsThatFit } from "../../machine.ts";
import type { Model } from "../../model/model.ts";
import type { Warn } from "../../text/input_error.ts";

/** The addresses that V8 reserves for a worker itself, and for each of its WebAssembly memories. */
const FOR_A_WORKER = GIB, FOR_A_MEMORY = 4 * GIB;

/** As many of the workers as `ulimit -v` has room for. Each has a chart, and a memory for each network. */
export function workersThatFit(model: Model, wanted: number, warn: Warn): number {
  const networks = networksOf(model) ?? [];
  const bytesEach = FOR_A_WORKER + (1 + networks.length) * FOR_A_MEMORY;
  const fitting = threadsThatFit(bytesEach);
  if (wanted <= fitting) return wanted;
  warn(
    `ulimit -v leaves room for ${fitting} of ${wanted} threads; ` +
      `each reserves ${bytesEach / GIB} GiB of addresses, and uses little of that as memory`,
  );
  return fitting;
}
