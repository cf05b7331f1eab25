/** Whether a text or a language model has the words that it should have. */
import { count } from "../../maps.ts";
import { lmWord, type NgramTable, UNKNOWN_WORD } from "../../model/lm/table.ts";
import { seededRandom } from "../../random.ts";
import { type ReadOptions, scanLines, splitTokens } from "../../text/lines.ts";
import type { Side } from "../corpus/read_sides.ts";

const SAMPLE_LINES = 1000;

/** A random sample of a file's lines that are not empty. */
export async function sampleLines(file: string, options: ReadOptions): Promise<string[]> {
  const lines: string[] = [], random = seededRandom(1), decoder = new TextDecoder();
  let seen = 0;
  await scanLines(file, (bytes, start, end) => {
    if (start === end) return;
    const at = seen++ < SAMPLE_LINES ? lines.length : Math.floor(random() * seen);
    if (at < SAMPLE_LINES) lines[at] = decoder.decode(bytes.subarray(start, end)).normalize();
  }, options);
  return lines;
}

const percent = (share: number): string => `${Math.round(100 * share)}%`;

/** Each word's share of some tokenised lines. Numbers and punctuation tell no language. */
function wordShares(lines: string[]): { shares: Map<string, number>; total: number } {
  const words = lines.flatMap(splitTokens).filter((token) => /\p{L}/u.test(token));
  const shares = new Map<string, number>();
  for (const word of words) count(shares, word, 1 / words.length);
  return { shares, total: words.length };
}

/** The share of their words that two texts have in common. */
function overlap(a: Map<string, number>, b: Map<string, number>): number {
  return a.entries().reduce((sum, [word, share]) => sum + Math.min(share, b.get(word) ?? 0), 0);
}

/** Fewer words cannot show that a text is unlike another. */
const LEAST_WORDS = 300;
/** Two subjects in one language have more in common, beside what two samples of one text have. */
const LEAST_OVERLAP = 0.1;

/** What is wrong with tokenised `lines` that should be in the language of one side of `samples`. */
export function describeForeignText(
  lines: string[],
  side: Side,
  samples: Record<Side, string[]>,
): string | undefined {
  const { shares, total } = wordShares(lines), other = side === "source" ? "target" : "source";
  const [own, others] = [samples[side], samples[other]].map(wordShares);
  const common = overlap(shares, own.shares);
  if (overlap(shares, others.shares) > 2 * common + LEAST_OVERLAP) {
    return `should be in the ${side} language, but has the words of the corpus's ${other} side`;
  }
  const [even, odd] = [0, 1].map((half) =>
    wordShares(samples[side].filter((_, at) => at % 2 === half)).shares
  );
  if (Math.min(total, own.total) < LEAST_WORDS) return undefined;
  if (common >= LEAST_OVERLAP * overlap(even, odd)) return undefined;
  return `has only ${percent(common)} of its words in common with the corpus's ${side} side; ` +
    "is it in another language or spelling?";
}

/** A model that is made from other text, but with the same tokens, lacks fewer. */
const MOST_UNKNOWN = 0.2;

/** What is wrong with a language model for these tokenised lines of the target side. */
export function describeUnknownWords(table: NgramTable, lines: string[]): string | undefined {
  const isKnown = (word: string): boolean => lmWord(table, word) !== UNKNOWN_WORD;
  const tokens = lines.flatMap(splitTokens), unknown = new Map<string, number>();
  for (const token of tokens) if (!isKnown(token)) count(unknown, token, 1 / tokens.length);
  const share = unknown.values().reduce((a, b) => a + b, 0);
  if (share <= MOST_UNKNOWN) return undefined;
  const examples = [...unknown].sort(([, a], [, b]) => b - a).slice(0, 3).map(([word]) => {
    const variant = [word.toLowerCase(), word.toUpperCase()].find(isKnown);
    return variant ? `"${word}" (it has "${variant}")` : `"${word}"`;
  });
  return `lacks ${percent(share)} of the target text's words, such as ${examples.join(", ")}; ` +
    "make it from tokens like those in stages/corpus/target.txt, or give its text as --monolingual";
}
