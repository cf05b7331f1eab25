import type { Observer } from "../bulk/executor.ts";
import { warn } from "./report.ts";

const REDRAW_EVERY_MS = 200, LOG_EVERY_MS = 10_000, LOG_SHARE = 1 / 20;

function clock(seconds: number): string {
  const whole = Math.ceil(seconds);
  const sixtieths = [Math.floor(whole / 60) % 60, whole % 60].map((n) => `${n}`.padStart(2, "0"));
  return [Math.floor(whole / 3600), ...sixtieths].join(":");
}

/** The rate counts only the `fresh` lines, translated in `seconds`. A stream's `total` is Infinity. */
export function describeProgress(
  done: number,
  total: number,
  fresh: number,
  seconds: number,
): string {
  const isKnown = total < Infinity;
  const count = isKnown ? `${done} of ${total} lines` : `${done} lines`, rate = fresh / seconds;
  if (fresh === 0) return count;
  const left = isKnown && done < total ? `, ${clock((total - done) / rate)} left` : "";
  return `${count}, ${rate.toFixed(rate < 100 ? 1 : 0)} a second${left}`;
}

/** One line that is redrawn on a terminal, and a line now and then in a log. */
export class Progress implements Observer {
  readonly #start = performance.now();
  readonly #isTerminal = Deno.stderr.isTerminal();
  #due = this.#isTerminal ? REDRAW_EVERY_MS : LOG_EVERY_MS;
  #isVisible = false;

  constructor(readonly total: number = Infinity, readonly doneBefore: number = 0) {}

  describe(done: number): string {
    const seconds = (performance.now() - this.#start) / 1000;
    return describeProgress(done, this.total, done - this.doneBefore, seconds);
  }

  progress = (done: number, status?: string): void => {
    const elapsed = performance.now() - this.#start;
    if (elapsed < this.#due) return;
    this.#due = elapsed +
      (this.#isTerminal ? REDRAW_EVERY_MS : Math.max(LOG_EVERY_MS, elapsed * LOG_SHARE));
    const text = this.describe(done) + (status ? `; ${status}` : "");
    if (this.#isTerminal) this.#draw(text);
    else warn(text);
  };

  warn = (message: string): void => {
    this.hide();
    warn(message);
  };

  /** Makes way for other output. */
  hide(): void {
    if (this.#isVisible) this.#draw("");
  }

  [Symbol.dispose](): void {
    this.hide();
  }

  /** With wrapping off, since a wrapped line could not be drawn over. */
  #draw(text: string): void {
    this.#isVisible = text !== "";
    Deno.stderr.writeSync(new TextEncoder().encode(`\r\x1b[K\x1b[?7l${text}\x1b[?7h`));
  }
}
