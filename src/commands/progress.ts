import { describeProgress } from "../progress.ts";
import type { Observer } from "../translate/bulk/executor.ts";
import { warn } from "./report.ts";

const REDRAW_EVERY_MS = 200, LOG_EVERY_MS = 10_000, LOG_SHARE = 1 / 20;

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
