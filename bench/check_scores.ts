/** Compares a list with Moses's for the same model, and scores its texts with no code of the decoder's. */
import { scanText } from "../src/text/lines.ts";

export interface ScoreCheck {
  sentences: number;
  /** The share of sentences whose total is at least Moses's, less 0.002. */
  asGood: number;
  /** The mean of Moses's total less ours. */
  deficit: number;
  /** Entries whose `LM0` or `WordPenalty0` is not that of their text, or whose total is more than their features give. */
  unsound: number;
}

interface Entry {
  words: string[];
  features: Map<string, number[]>;
  total: number;
}

const tokensOf = (text: string): string[] => text.split(/[ \t]+/).filter(Boolean);

function namedNumbers(text: string): Map<string, number[]> {
  const named = text.matchAll(/(\S+)=((?:[ \t]+[-+.\de]+(?!\S))+)/g);
  return new Map(named.map(([, name, numbers]) => [name, tokensOf(numbers).map(Number)]));
}

/** The first entry of each sentence. */
function bestEntries(list: string): Entry[] {
  const entries: Entry[] = [];
  for (
    const [id, text, features, total] of list.trim().split("\n").map((line) => line.split("|||"))
  ) {
    entries[Number(id)] ??= {
      words: tokensOf(text),
      features: namedNumbers(features),
      total: Number(total),
    };
  }
  return entries;
}

/** Gives the natural logarithm of a sentence's probability. It keeps only the n-grams over `words`. */
async function readArpa(file: string, words: Set<string>): Promise<(sentence: string[]) => number> {
  const grams = new Map<string, { probability: number; backoff: number }>();
  await scanText(file, (line) => {
    const [probability, gram, backoff = 0] = line.split("\t");
    if (!gram?.split(" ").every((word) => words.has(word))) return;
    grams.set(gram, { probability: Number(probability), backoff: Number(backoff) });
  });
  const log10 = (gram: string[]): number =>
    grams.get(gram.join(" "))?.probability ??
      (grams.get(gram.slice(0, -1).join(" "))?.backoff ?? 0) + log10(gram.slice(1));
  return (sentence) => {
    const known = ["<s>", ...sentence, "</s>"].map((word) => grams.has(word) ? word : "<unk>");
    return Math.LN10 * known.slice(1).reduce((sum, _, i) => sum + log10(known.slice(0, i + 2)), 0);
  };
}

/** `folder` has moses.ini, lm.arpa.gz and Moses's test.1best. */
export async function checkScores(folder: string, list: string): Promise<ScoreCheck> {
  const ours = bestEntries(list),
    theirs = bestEntries(await Deno.readTextFile(`${folder}/test.1best`));
  const weights = namedNumbers(
    (await Deno.readTextFile(`${folder}/moses.ini`)).split("[weight]")[1],
  );
  const vocabulary = new Set(["<s>", "</s>", "<unk>", ...ours.flatMap(({ words }) => words)]);
  const logProbability = await readArpa(`${folder}/lm.arpa.gz`, vocabulary);
  const isSound = ({ words, features, total }: Entry): boolean => {
    const terms = [...features].flatMap(([name, values]) =>
      values.map((x, i) => x * weights.get(name)![i])
    );
    // The penalty of unknown words is not listed, and can only lower the total.
    return Math.abs(features.get("LM0")![0] - logProbability(words)) < 0.01 &&
      features.get("WordPenalty0")![0] === -words.length - 2 &&
      total < terms.reduce((a, b) => a + b) + 0.01;
  };
  const gaps = ours.map(({ total }, id) => theirs[id].total - total);
  return {
    sentences: gaps.length,
    asGood: gaps.filter((gap) => gap <= 0.002).length / gaps.length,
    deficit: gaps.reduce((a, b) => a + b) / gaps.length,
    unsound: ours.filter((entry) => !isSound(entry)).length,
  };
}
