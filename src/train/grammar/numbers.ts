/**
 * Keeps invented numbers out of the rules. A wrong link or a loose translation would teach that a word
 * means 350. So a target number counts only where its links lead to the same figures, or to words that
 * the corpus shows to stand for it, as "twelve" does for 12.
 */
import { sharedArray } from "../../arrays.ts";
import { count } from "../../maps.ts";
import { figuresOf } from "../../text/reversible/numbers.ts";
import type { SideSettings } from "../../text/reversible/settings.ts";
import { parseToken } from "../../text/reversible/tokens.ts";
import { vocabularySize } from "../../text/vocabulary.ts";
import { rowCount } from "../scratch/row_file.ts";
import { type NumberedCorpus, withoutWords } from "./corpus.ts";
import { scanPairs } from "./job.ts";
import type { Place } from "./placeholders.ts";
import { linkSource, linkTarget, type SentencePair } from "./rule.ts";
import { speller } from "./symbols.ts";

/** Words stand for a number if this share of their occurrences is linked to it: more than once, or once. */
const LEAST_SHARE = 0.1, LEAST_SHARE_ONCE = 0.5;
/** One occurrence is believed only of the numbers that languages have a word for. */
const HAS_WORD = /^(?:\d{0,2}|10+)$/;

/** A target number whose links do not lead to its figures. */
interface Doubt extends Place {
  /** Present if its linked words may stand for it. */
  claim?: { key: string; words: number[]; isPlain: boolean };
}

class NumberLinks {
  readonly doubts: Doubt[] = [];
  readonly #claims = new Map<string, number>();
  readonly #sourceCounts: Int32Array;
  readonly #spell: (word: number) => string;
  readonly #figures: Record<"source" | "target", string[][]> = { source: [], target: [] };

  constructor(corpus: NumberedCorpus, readonly text: Record<"source" | "target", SideSettings>) {
    this.#spell = speller(corpus.words);
    this.#sourceCounts = new Int32Array(vocabularySize(corpus.words));
  }

  figures(side: "source" | "target", word: number): string[] {
    return this.#figures[side][word] ??= /\p{Nd}/u.test(this.#spell(word))
      ? figuresOf(parseToken(this.#spell(word)), this.text[side])
      : [];
  }

  add({ index, source, target, links }: SentencePair): void {
    for (const word of source) this.#sourceCounts[word]++;
    const figuresIn = (side: "source" | "target", words: Iterable<number>): Set<string> =>
      new Set([...words].flatMap((word) => this.figures(side, word)));
    for (let at = 0; at < target.length; at++) {
      if (this.figures("target", target[at]).length === 0) continue;
      const own = figuresIn("target", [target[at]]);
      const places = [...links].filter((link) => linkTarget(link) === at).map(linkSource);
      const linked = places.map((place) => source[place]);
      if (own.isSubsetOf(figuresIn("source", linked))) continue;
      const doubt: Doubt = { index, at }, inSource = figuresIn("source", source);
      this.doubts.push(doubt);
      const isChanged = linked.some((word) => parseToken(this.#spell(word)).kind === "number");
      if (linked.length === 0 || isChanged || own.isSubsetOf(inSource)) continue;
      const isPlain = [...own].every((figure) => HAS_WORD.test(figure)) &&
        inSource.isSubsetOf(figuresIn("target", target)) &&
        links.filter((link) => places.includes(linkSource(link))).length === places.length;
      doubt.claim = { key: `${linked} ${[...own]}`, words: linked, isPlain };
      count(this.#claims, doubt.claim.key);
    }
  }

  holds({ claim }: Doubt): boolean {
    if (!claim) return false;
    const times = this.#claims.get(claim.key)!;
    const share = times / Math.min(...claim.words.map((word) => this.#sourceCounts[word]));
    return times > 1 ? share >= LEAST_SHARE : claim.isPlain && share >= LEAST_SHARE_ONCE;
  }
}

/** The corpus with a word that no rule can hold in the place of each invented number. */
export async function withoutInventedNumbers(
  corpus: NumberedCorpus,
  text: Record<"source" | "target", SideSettings>,
): Promise<NumberedCorpus> {
  const numbers = new NumberLinks(corpus, text), to = rowCount(corpus.target);
  scanPairs({ ...corpus, trees: undefined }, { from: 0, to }, (pair) => numbers.add(pair));
  const numeric = sharedArray<Uint8Array>(Uint8Array, vocabularySize(corpus.words));
  numeric.forEach((_, word) => numeric[word] = Number(numbers.figures("target", word).length > 0));
  const invented = numbers.doubts.filter((doubt) => !numbers.holds(doubt));
  const target = await withoutWords(corpus.target, invented, corpus.unwritable);
  return { ...corpus, target, numeric };
}
