/** Progress in words: how much is done, how fast, and how long the rest will take. */

const FIRST_REPORT_MS = 3000, LEAST_PAUSE_MS = 5000, PAUSE_SHARE = 1 / 10;

function clock(seconds: number): string {
  const whole = Math.ceil(seconds);
  const sixtieths = [Math.floor(whole / 60) % 60, whole % 60].map((n) => `${n}`.padStart(2, "0"));
  return [Math.floor(whole / 3600), ...sixtieths].join(":");
}

/** The rate counts only the `fresh` units, done in `seconds`. A stream's `total` is Infinity. */
export function describeProgress(
  done: number,
  total: number,
  fresh: number,
  seconds: number,
  unit: string = "lines",
): string {
  const isKnown = total < Infinity, rate = fresh / seconds;
  const count = `${Math.floor(done)}${isKnown ? ` of ${Math.ceil(total)}` : ""} ${unit}`;
  if (fresh === 0) return count;
  const left = isKnown && done < total ? `, ${clock((total - done) / rate)} left` : "";
  return `${count}, ${rate.toFixed(rate < 100 ? 1 : 0)} a second${left}`;
}

/** Takes how many of a step's units are done. It may throw, to stop the work. */
export type Tick = (done: number) => void;

/** Starts a step of `total` units. */
export type Meter = (step: string, total: number, unit: string) => Tick;

export const UNMETERED: Meter = () => () => {};

/** Reports a step once it has taken a few seconds, and then now and again. */
export function meterTo(
  report: (message: string) => void,
  signal?: AbortSignal,
  now: () => number = () => performance.now(),
): Meter {
  return (step, total, unit) => {
    const start = now();
    let due = FIRST_REPORT_MS;
    return (done) => {
      signal?.throwIfAborted();
      const elapsed = now() - start;
      if (elapsed < due) return;
      due = elapsed + Math.max(LEAST_PAUSE_MS, elapsed * PAUSE_SHARE);
      report(`${step}: ${describeProgress(done, total, done, elapsed / 1000, unit)}`);
    };
  };
}
