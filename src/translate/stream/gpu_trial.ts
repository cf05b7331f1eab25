/**
 * Decides, for `auto`, whether a GPU raises the rate. It compares windows of time in which input was
 * always waiting: first without the device, and then with it for as long as it is kept.
 */

/** A run must be this many windows long before a GPU is tried, so that a failed trial costs little. */
const WINDOWS_BEFORE_TRIAL = 8;
/** The rate must rise by this much, since it wavers. */
const LEAST_GAIN = 1.05;
/** The device's first window fills its batches, and need only reach this much of the old rate. */
const LEAST_WHILE_SETTLING = 0.5;
/** After that, the mean of up to so many windows counts, as its results come in bursts. */
const WINDOWS_IN_MEAN = 3;

export type Verdict = "wait" | "try" | "drop";

function mean(rates: number[]): number {
  return rates.reduce((sum, rate) => sum + rate, 0) / rates.length;
}

export class GpuTrial {
  readonly #without: number[] = [];
  /** Absent until the device is at work. */
  #with?: number[];
  #hasSettled = false;

  /** Call it when the device that a verdict asked for is ready. */
  begin(): void {
    this.#with = [];
  }

  /** Takes the rate of a window in which the workers never lacked input. */
  judge(rate: number): Verdict {
    if (!this.#with) {
      if (this.#without.length === WINDOWS_BEFORE_TRIAL) return "wait";
      return this.#without.push(rate) === WINDOWS_BEFORE_TRIAL ? "try" : "wait";
    }
    // The first windows were slowed by compiling.
    const old = mean(this.#without.slice(WINDOWS_BEFORE_TRIAL / 2));
    if (!this.#hasSettled) {
      this.#hasSettled = true;
      return rate >= LEAST_WHILE_SETTLING * old ? "wait" : "drop";
    }
    this.#with = [...this.#with, rate].slice(-WINDOWS_IN_MEAN);
    return mean(this.#with) >= LEAST_GAIN * old ? "wait" : "drop";
  }
}
