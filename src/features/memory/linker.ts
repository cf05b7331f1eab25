/** Gives tokens and links to the pairs that came without. */
import { cached } from "../../maps.ts";
import {
  linkedAt,
  type LinkedPair,
  pairCount,
  type Pairs,
  PairsBuilder,
  sourceAt,
  targetAt,
} from "../../model/memory/pairs.ts";
import type { Model } from "../../model/model.ts";
import { subwordsOf, textProcessingOf } from "../../model/text.ts";
import { asLine } from "../../text/encodings.ts";
import type { TextProcessing } from "../../text/reading.ts";
import { joinUnits, type Subwords } from "../../text/subwords.ts";
import { PairAligner } from "../pair_aligner.ts";
import { partsOf, withParts } from "./model.ts";

/** Of each part, in one thread. */
const MOST_REMEMBERED = 2 ** 14;
/** The aligner's work grows with the product of the lengths. */
const MOST_LINKED = 300;

/** From a pair in subwords. */
export function inWholeWords({ source, target, links }: LinkedPair): LinkedPair {
  const [from, to] = [source, target].map(joinUnits), found = new Map<string, [number, number]>();
  for (const [i, j] of links) {
    const link: [number, number] = [from.wordAt[i], to.wordAt[j]];
    if (!link.includes(-1)) found.set(link.join(), link);
  }
  return { source: from.words, target: to.words, links: [...found.values()] };
}

export class Linker {
  readonly subwords?: [source: Subwords, target: Subwords];
  readonly #aligner: PairAligner;
  readonly #remembered = new WeakMap<Pairs, Map<number, LinkedPair>>();

  constructor(model: Model, readonly text: TextProcessing) {
    this.subwords = subwordsOf(model);
    this.#aligner = new PairAligner(model);
  }

  /** From words, in the tokens that the rules see. */
  inUnits(...words: [source: string[], target: string[]]): LinkedPair {
    const [source, target] = words.map((side, at) =>
      this.subwords ? side.flatMap((word) => this.subwords![at].split(word)) : side
    );
    const isShort = Math.max(source.length, target.length) <= MOST_LINKED;
    return { source, target, links: isShort ? this.#aligner.align(source, target) : [] };
  }

  link(part: Pairs, pair: number): LinkedPair {
    const stored = linkedAt(part, pair), { text } = this;
    if (stored) return stored;
    if ((this.#remembered.get(part)?.size ?? MOST_REMEMBERED) >= MOST_REMEMBERED) {
      this.#remembered.set(part, new Map());
    }
    return cached(this.#remembered.get(part)!, pair, () => {
      const [source, target] = [sourceAt, targetAt].map((at) => asLine(at(part, pair)));
      const linked = this.inUnits(text.read([source]).tokens, text.encodeTarget(target));
      return this.subwords ? inWholeWords(linked) : linked;
    });
  }
}

/** The same model with links for all pairs of its memory, which no translation then waits for. */
export function withLinkedMemory(model: Model): Model {
  const parts = partsOf(model);
  if (parts.length === 0) return model;
  const linker = new Linker(model, textProcessingOf(model));
  return withParts(
    model,
    parts.map((part) => {
      const builder = new PairsBuilder();
      for (let pair = 0; pair < pairCount(part); pair++) {
        builder.add(
          { source: sourceAt(part, pair), target: targetAt(part, pair) },
          linker.link(part, pair),
        );
      }
      return builder.finish();
    }),
  );
}
