import assert from "node:assert/strict";
import { seededRandom } from "../../src/random.ts";
import { isBetter } from "../../src/train/tune/choose_subwords.ts";
import { LIMITED_CHRF, METRICS } from "../../src/train/tune/metrics.ts";
import { trainOn } from "../support/training.ts";

/** Makes up words from these consonants. */
function inventor(consonants: string) {
  const random = seededRandom(consonants.charCodeAt(0));
  const pick = (items) => items[Math.floor(random() * items.length)];
  const word = (syllables = 3) =>
    Array.from({ length: syllables }, () => pick(consonants) + pick("aeiu")).join("");
  return { pick, word };
}

/** The files for `trainOn`, from a function that gives one pair after another. */
function corpusOf(pair: () => string[], pairs: number, devPairs = 100) {
  const [training, development] = [pairs, devPairs].map((length) => Array.from({ length }, pair));
  const side = (set, at) => set.map((each) => each[at]);
  return {
    source: side(training, 0),
    target: side(training, 1),
    devSource: side(development, 0),
    devTarget: side(development, 1),
  };
}

function oldSpelling(devPairs?: number) {
  const { word } = inventor("bdlmnr");
  return corpusOf(
    () => {
      const line = `il ${word()}oit et il ${word()}oit bien`;
      return [line, line.replaceAll("oit", "ait")];
    },
    80,
    devPairs,
  );
}

const QUICK = { iterations: 1, nBest: 5 };

Deno.test("train chooses subwords where they translate better, and says so", async () => {
  const { log, run } = await trainOn(oldSpelling(), QUICK);
  assert.match(log, /with whole words \(--subwords 0\) scores BLEU \d/);
  assert.match(log, /^chose --subwords 1000 /m);
  assert.equal(run("il lulumoit bien"), "il lulumait bien");
});

Deno.test("nothing is tried where the user has chosen, or too few sentences could tell", async () => {
  for (
    const [files, options] of [
      [oldSpelling(), { subwords: 0 }],
      [oldSpelling(), { tokenized: true }],
      [oldSpelling(30), {}],
    ]
  ) {
    const { log, run } = await trainOn(files, { ...QUICK, ...options });
    assert.doesNotMatch(log, /quick model/);
    assert.equal(run("il lulumoit bien"), "il lulumoit bien");
  }
});

Deno.test("only a side with many unseen words is tried, and BLEU near 0 gives way to chrF", async () => {
  const [ours, theirs] = [inventor("bdlmnr"), inventor("kpstvz")];
  const words = Array.from({ length: 30 }, () => [ours.word(), theirs.word(2)]);
  // Every other word is new, so no two words in a row can be right.
  const files = corpusOf(() => {
    const known = [ours.pick(words), ours.pick(words)];
    const fresh = [() => ours.word(4), () => theirs.pick(words)[1]];
    return [0, 1].map((side) => known.map((pair) => `${pair[side]} ${fresh[side]()}`).join(" "));
  }, 150);
  const { log } = await trainOn(files, QUICK);
  assert.match(log, /with --subwords 3000 --rare-words source scores/);
  assert.doesNotMatch(log, /--rare-words target/);
  assert.match(log, /BLEU is too low to tune for[^]*chrF [\d.]+ on the development set/);
  const asked = await trainOn(files, { ...QUICK, subwords: 0, metric: "bleu" });
  assert.match(asked.log, /BLEU [\d.]+ on the development set/);
});

Deno.test("a rival must gain beyond chance, and not by length alone", () => {
  const { word } = inventor("bdlmnr");
  const references = Array.from({ length: 200 }, () => Array.from({ length: 8 }, () => word()));
  /** Gets wrong the words that `isWrong` names by sentence and place. */
  const output = (isWrong, extra = "") =>
    references.map((words, line) =>
      words.map((each, at) => isWrong(line, at) ? "xxxxxx" : each).join(" ") + extra
    );
  const holder = output((line, at) => line < 100 && at === 0), set = [output(() => false)];
  const wins = (rival, { judges } = METRICS.bleu) => isBetter(rival, holder, set, judges);
  assert.ok(wins(output((line, at) => line < 70 && at === 0)));
  // It is right in three more sentences, but wrong in other ones.
  assert.ok(!wins(output((line, at) => line > 102 && at === 0)));
  assert.ok(!wins(holder));
  const wordy = output(() => false, " x x x x");
  assert.deepEqual(
    [METRICS.bleu, LIMITED_CHRF, METRICS.chrf].map((metric) => wins(wordy, metric)),
    [false, false, true],
  );
});
