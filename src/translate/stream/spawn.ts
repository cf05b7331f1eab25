/**
 * Starts the workers of a pool. It imports nothing, so that the first can start before all else.
 */

let early: Worker | undefined;

export function spawnWorker(): Worker {
  const worker = early ?? new Worker(new URL("./worker.ts", import.meta.url), { type: "module" });
  early = undefined;
  return worker;
}

/**
 * Starts the next worker now, so that it compiles its code meanwhile. Disposing stops it if no pool
 * took it.
 */
export function spawnEarly(): Disposable {
  early = spawnWorker();
  return { [Symbol.dispose]: () => early?.terminate() };
}
