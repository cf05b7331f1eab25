/** Sentences in the network's own words, held in memory for the passes over them. */
import { List } from "../../arrays.ts";
import { Affiliation, type Queries } from "../../features/neural/queries.ts";
import { addSource, addTarget, type View } from "../../features/neural/views.ts";
import type { NumberedPair } from "../align/aligned_text.ts";

export const LONGEST_SENTENCE = 250;

/** Sentence pairs, each as its lengths, its words and their affiliations. Prose has no source. */
export class SentencePairs {
  readonly #numbers = new List(new Int16Array(256));
  readonly #affiliation = new Affiliation();
  /** A pair's place among the numbers. */
  readonly starts: number[] = [];
  /** Of both sides. */
  words = 0;

  add({ source, target, links }: NumberedPair): void {
    if (Math.max(source.length, target.length) > LONGEST_SENTENCE) return;
    const affiliation = this.#affiliation;
    affiliation.begin(source.length, target.length);
    for (let at = 0; at < links.length; at += 2) affiliation.link(links[at], links[at + 1]);
    affiliation.finish(source.length, target.length);
    this.starts.push(this.#numbers.length);
    this.words += source.length + target.length;
    const { targetAt, sourceAt } = affiliation, lengths = [source.length, target.length];
    for (
      const part of [
        lengths,
        source,
        targetAt.subarray(0, source.length),
        target,
        sourceAt.subarray(0, target.length),
      ]
    ) {
      const first = this.#numbers.extend(part.length);
      this.#numbers.items.set(part, first);
    }
  }

  pairAt(start: number): Record<"source" | "targetAt" | "target" | "sourceAt", Int16Array> {
    const { items } = this.#numbers, sourceLength = items[start], targetLength = items[start + 1];
    let end = start + 2;
    const next = (length: number): Int16Array => items.subarray(end, end += length);
    return {
      source: next(sourceLength),
      targetAt: next(sourceLength),
      target: next(targetLength),
      sourceAt: next(targetLength),
    };
  }

  ask(start: number, view: View, queries: Queries): void {
    const pair = this.pairAt(start);
    addSource(view, queries, pair.source);
    addTarget(view, queries, pair.target, pair.target.length, pair);
  }
}
