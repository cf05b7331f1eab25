import { sharedArray } from "../../arrays.ts";
import { type Dictionary, isPlainWord } from "../../features/guess/dictionary.ts";
import { translatesAsItself } from "../../features/guess/guesser.ts";
import { Clue, cluesOf, hasCapital, logOddsOf } from "../../features/guess/names.ts";
import { chanceOf } from "../../features/guess/reliability.ts";
import { guess } from "../../features/registry.ts";
import { writeArchive } from "../../model/archive.ts";
import { FORMAT_VERSION } from "../../model/folder.ts";
import type { Meter } from "../../progress.ts";
import { seededRandom, shuffle } from "../../random.ts";
import { findWord, wordOf } from "../../text/vocabulary.ts";
import {
  type AlignedFiles,
  type AlignedText,
  type NumberedPair,
  pairsOf,
  readAlignedText,
} from "../align/aligned_text.ts";
import { type FeaturePart, featurePart } from "../model/parts.ts";
import { rowCount } from "../scratch/row_file.ts";
import { counted, type Workspace } from "../workspace/workspace.ts";
import { HeldOutWords } from "./held_out.ts";
import { TranslationCounter } from "./translations.ts";

const FILE = "dictionary.bin";

/** Returns the feature that guesses at words without rules. */
export async function buildDictionary(
  workspace: Workspace,
  files: AlignedFiles,
): Promise<FeaturePart> {
  const { file } = await workspace.run({
    name: "dictionary",
    inputs: Object.values(files),
    async run({ file, resources }) {
      const dictionary = learnDictionary(await readAlignedText(files, resources), resources.meter);
      await writeArchive(file(FILE), FORMAT_VERSION, dictionary);
      return dictionary.logCounts.length;
    },
    summarize: (words) => counted(words, "word"),
  });
  return featurePart(guess, "Guess0", { path: file(FILE) });
}

/** Words that are seen this often or less stand in for unseen ones. */
const RARE = 2, MOST_EXAMPLES = 100_000;
const WEIGHTS_AN_EXAMPLE = 4, MOST_WEIGHTS = 2 ** 17;
const PASSES = 3, RATE = 0.1;
/** Where fewer of the words inside sentences have a capital, one is a sign of a name. */
const FEW_CAPITALS = 0.15;
const PRIOR = { always: -1.5, telling: 4 };

interface RareWord {
  context: [string | undefined, string, string | undefined];
  isKept: boolean;
}

function rareWordsOf({ source, target }: NumberedPair, text: AlignedText): RareWord[] {
  const examples: RareWord[] = [], { words, counts } = text.source;
  const spell = (at: number) => at in source ? wordOf(words, source[at]) : undefined;
  for (let at = 0; at < source.length; at++) {
    const word = counts[source[at]] <= RARE && spell(at);
    if (!word || !isPlainWord(word)) continue;
    const isKept = target.includes(findWord(text.target.words, word));
    examples.push({ context: [spell(at - 1), word, spell(at + 1)], isKept });
  }
  return examples;
}

function shareOfCapitals({ source: { words, counts } }: AlignedText): number {
  let capitals = 0, all = 0;
  counts.forEach((count, word) => {
    all += count;
    if (hasCapital(wordOf(words, word))) capitals += count;
  });
  return capitals / all;
}

/** Logistic regression by AdaGrad. */
function learnNames(examples: RareWord[], dictionary: Dictionary, capitalsTell: boolean): void {
  const weights = dictionary.nameWeights, squares = weights.map(() => 1), random = seededRandom(1);
  weights[Clue.Always] = PRIOR.always;
  weights[Clue.BesideName] = PRIOR.telling;
  if (capitalsTell) weights[Clue.InnerCapital] = PRIOR.telling;
  const isForeign = (token: string): boolean => translatesAsItself(dictionary, token);
  for (let pass = 0; pass < PASSES; pass++) {
    for (const { context, isKept } of shuffle(examples, random)) {
      const clues = cluesOf(context, isForeign, weights.length);
      const error = Number(isKept) - chanceOf(logOddsOf(clues, weights));
      for (const clue of clues) {
        squares[clue] += error * error;
        weights[clue] += RATE * error / Math.sqrt(squares[clue]);
      }
    }
  }
}

/** Learns a dictionary, how names look, and which guesses hold. */
function learnDictionary(text: AlignedText, meter: Meter): Dictionary {
  const counter = new TranslationCounter(text),
    heldOut = new HeldOutWords(text),
    examples: RareWord[] = [];
  for (const pair of pairsOf(text, meter("counting translations", rowCount(text.links), "pairs"))) {
    counter.add(pair);
    heldOut.add(pair);
    if (examples.length < MOST_EXAMPLES) examples.push(...rareWordsOf(pair, text));
  }
  const size = Clue.Size + Math.min(WEIGHTS_AN_EXAMPLE * (examples.length + 64), MOST_WEIGHTS);
  const nameWeights = sharedArray<Float32Array>(Float32Array, size);
  const dictionary = { ...counter.finish(), nameWeights };
  learnNames(examples, dictionary, shareOfCapitals(text) < FEW_CAPITALS);
  return { ...dictionary, reliability: heldOut.learnReliability(dictionary) };
}
