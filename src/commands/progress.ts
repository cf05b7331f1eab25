const REDRAW_EVERY_MS = 200;
const CLEAR_LINE = "\r\x1b[K";

/** A count of sentences on one line of stderr, which makes way for other output. */
export class SentenceCounter {
  #start = performance.now();
  #lastDrawn = performance.now();
  #isVisible = false;

  constructor(readonly isEnabled: boolean) {}

  show(count: number): void {
    if (!this.isEnabled) return;
    const now = performance.now();
    if (now - this.#lastDrawn < REDRAW_EVERY_MS) return;
    this.#lastDrawn = now;
    this.#draw(`${count} sentences, ${(1000 * count / (now - this.#start)).toFixed(1)} a second`);
  }

  hide(): void {
    if (this.#isVisible) this.#draw("");
  }

  #draw(text: string): void {
    Deno.stderr.writeSync(new TextEncoder().encode(CLEAR_LINE + text));
    this.#isVisible = text !== "";
  }
}
