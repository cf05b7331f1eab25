import type { Level } from "./kneser_ney.ts";

function log10Text(probability: number): string {
  return String(Math.round(Math.log10(probability) * 1e6) / 1e6);
}

function spell(levels: Level[], level: number, ngram: number, vocabulary: string[]): string {
  let text = vocabulary[levels[level].ngrams.firstWord(ngram)];
  while (level > 0) {
    ngram = levels[level--].ngrams.suffix(ngram);
    text += ` ${vocabulary[levels[level].ngrams.firstWord(ngram)]}`;
  }
  return text;
}

/** The number of n-grams of each order in the model. */
export function keptCounts(levels: Level[]): number[] {
  return levels.map(({ kept }) => kept.reduce((sum, flag) => sum + flag, 0));
}

/** The lines of an ARPA file. */
export function* arpaLines(levels: Level[], vocabulary: string[]): Generator<string> {
  yield "\\data\\";
  yield* keptCounts(levels).map((count, level) => `ngram ${level + 1}=${count}`);
  for (const [level, { kept, probabilities, backoffs }] of levels.entries()) {
    yield `\n\\${level + 1}-grams:`;
    for (let n = 0; n < kept.length; n++) {
      if (!kept[n]) continue;
      const entry = `${log10Text(probabilities[n])}\t${spell(levels, level, n, vocabulary)}`;
      yield backoffs ? `${entry}\t${log10Text(backoffs[n])}` : entry;
    }
  }
  yield "\n\\end\\";
}
