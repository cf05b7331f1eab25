import type { Tick } from "../../progress.ts";
import type { Level } from "./kneser_ney.ts";

function log10Text(probability: number): string {
  return String(Math.round(Math.log10(probability) * 1e6) / 1e6);
}

/** The number of n-grams of each order in the model. */
export function keptCounts(levels: Level[]): number[] {
  return levels.map(({ probabilities }) =>
    probabilities.reduce((sum, p) => sum + Number(p > 0), 0)
  );
}

/** Spells the n-grams of one order, which must be asked for in rising order. */
function speller(levels: Level[], level: number, vocabulary: string[]): (ngram: number) => string {
  if (level === 0) return (word) => vocabulary[word];
  const spellContext = speller(levels, level - 1, vocabulary);
  const firsts = levels[level - 1].ngrams.firstLonger.items,
    words = levels[level].ngrams.words.items;
  let context = -1, text = "";
  return (ngram) => {
    if (ngram >= firsts[context + 1]) {
      do context++; while (ngram >= firsts[context + 1]);
      text = `${spellContext(context)} `;
    }
    return text + vocabulary[words[ngram]];
  };
}

/** The lines of an ARPA file. */
export function* arpaLines(levels: Level[], vocabulary: string[], tick: Tick): Generator<string> {
  yield "\\data\\";
  yield* keptCounts(levels).map((count, level) => `ngram ${level + 1}=${count}`);
  let done = 0;
  for (const [level, { probabilities, backoffs }] of levels.entries()) {
    const spell = speller(levels, level, vocabulary);
    yield `\n\\${level + 1}-grams:`;
    for (let n = 0; n < probabilities.length; n++) {
      if (probabilities[n] === 0) continue;
      const entry = `${log10Text(probabilities[n])}\t${spell(n)}`;
      yield backoffs ? `${entry}\t${log10Text(backoffs[n])}` : entry;
      if (++done % 4096 === 0) tick(done);
    }
  }
  yield "\n\\end\\";
}
