/** Finds the translation that `translate` gives, and enough others to compare it with. */
import type { Model } from "../../model/model.ts";
import { withTarget } from "../../translate/forced/options.ts";
import { MAX_CHART_TOKENS } from "../../translate/input/long_lines.ts";
import type { InputRecord } from "../../translate/input/records.ts";
import { Pool, type PoolOptions } from "../../translate/stream/pool.ts";
import { refusal, type Translation } from "../../translate/translation.ts";
import { type Origins, originsOf } from "./memory.ts";
import { wordText } from "./notation.ts";
import { diagnose, type Diagnosis } from "./reference.ts";

const SENTENCES_AHEAD = 64;

export interface Explained {
  line: number;
  /** The line as it was read; of a tree, its words. */
  input: string;
  translation: Translation;
  origins?: Origins;
  /** A given translation, and what forcing it gave. */
  reference?: Diagnosis & { text: string; forced: Translation };
}

export function rivalOptions(nBest: number): PoolOptions {
  return { nBest, distinct: true, derivations: true, confidence: true };
}

/** The usual search's best stays first, even if the wider search finds a higher score. */
export async function withRivals(
  count: number,
  search: (shortLists: boolean) => Promise<Translation>,
): Promise<Translation> {
  const usual = await search(true), [best] = usual.nBest;
  const isOneChart = usual.source.length > 0 && usual.source.length <= MAX_CHART_TOKENS;
  if (!isOneChart || usual.nBest.length === count) return usual;
  const { nBest } = await search(false);
  const others = nBest.filter(({ tokens }) => tokens.join(" ") !== best.tokens.join(" "));
  return { ...usual, nBest: [best, ...others].slice(0, count) };
}

export class RivalSearch {
  readonly #options: PoolOptions;
  readonly #usual: Pool;
  #wider?: Pool;
  #forcing?: Pool;

  constructor(readonly model: Model, options: PoolOptions, readonly nBest: number) {
    this.#options = { ...options, ...rivalOptions(nBest) };
    this.#usual = new Pool(model, { ...this.#options, shortLists: true });
  }

  get ready(): Promise<void> {
    return this.#usual.ready;
  }

  /** In order, each as soon as it and those before it are done. A blank reference is none. */
  async *explain(
    records: AsyncIterable<InputRecord>,
    references: string[] = [],
  ): AsyncGenerator<Explained> {
    let count = 0;
    const start: Transformer<InputRecord, Promise<Explained>[]> = {
      transform: (record, controller) => {
        const pending = this.#explain(record, references[count++]);
        // Closing rejects those that nobody has waited for yet.
        pending.catch(() => {});
        controller.enqueue([pending]);
      },
    };
    const ahead = new TransformStream(start, {}, { highWaterMark: SENTENCES_AHEAD });
    for await (const [pending] of ReadableStream.from(records).pipeThrough(ahead)) yield pending;
  }

  async #explain({ line, text, problem }: InputRecord, given = ""): Promise<Explained> {
    const translation = problem ? refusal(problem) : await this.#translate(text);
    const isTree = (this.#options.inputFormat ?? "text") !== "text" && !translation.error;
    const explained = {
      line,
      input: isTree ? translation.source.map(wordText).join(" ") : text,
      translation,
      origins: originsOf(this.model, translation),
    };
    if (translation.error || given.trim() === "") return explained;
    this.#forcing ??= new Pool(this.model, { ...this.#options, nBest: 1, force: "reference" });
    const forced = await this.#forcing.translate(withTarget(text, given));
    return {
      ...explained,
      reference: { text: given, forced, ...diagnose(translation, forced, this.model) },
    };
  }

  #translate(sentence: string): Promise<Translation> {
    const wider = (): Pool => this.#wider ??= new Pool(this.model, this.#options);
    return withRivals(
      this.nBest,
      (isUsual) => (isUsual ? this.#usual : wider()).translate(sentence),
    );
  }

  [Symbol.dispose](): void {
    this.#usual.close();
    this.#wider?.close();
    this.#forcing?.close();
  }
}
