/**
 * Keeps rules from adding or dropping a placeholder. Each is linked to its copy and to nothing else,
 * so no phrase can hold one without the other. One that has no copy is kept out of the rules.
 */
import { isPlaceholder } from "../../text/reversible/marks.ts";
import { parseToken } from "../../text/reversible/tokens.ts";
import type { Vocabulary } from "../../text/vocabulary.ts";
import { linkSource, linkTarget, packLink } from "./rule.ts";
import { speller } from "./symbols.ts";

/** A word of the pair `index`. */
export interface Place {
  index: number;
  at: number;
}

export class PlaceholderLinks {
  readonly unpaired: Record<"source" | "target", Place[]> = { source: [], target: [] };
  readonly #spell: (word: number) => string;
  /** By word, the placeholder without its signs of spacing, or "". */
  readonly #texts: string[] = [];

  constructor(words: Vocabulary) {
    this.#spell = speller(words);
  }

  #textOf(word: number): string {
    const parsed = parseToken(this.#spell(word));
    return isPlaceholder(parsed) ? parsed.text : "";
  }

  /** Placeholders that look alike take their values in order, so they pair up in order. */
  relink(index: number, source: Int32Array, target: Int32Array, links: number[]): number[] {
    const textOf = (word: number): string => this.#texts[word] ??= this.#textOf(word);
    if (links.length === 0 || (!source.some(textOf) && !target.some(textOf))) return links;
    const [sources, targets] = [source, target].map((words) =>
      Map.groupBy(words.keys().filter((at) => textOf(words[at])), (at) => textOf(words[at]))
    );
    links = links.filter((link) =>
      !textOf(source[linkSource(link)]) && !textOf(target[linkTarget(link)])
    );
    for (const text of new Set([...sources.keys(), ...targets.keys()])) {
      const from = sources.get(text) ?? [], to = targets.get(text) ?? [];
      if (from.length === to.length) from.forEach((at, i) => links.push(packLink(at, to[i])));
      else {
        for (const at of from) this.unpaired.source.push({ index, at });
        for (const at of to) this.unpaired.target.push({ index, at });
      }
    }
    return links;
  }
}
