/** Learns how a language is written from its side of the corpus. */
import { cached, count, ranked } from "../../maps.ts";
import type { Tick } from "../../progress.ts";
import { countCompoundParts } from "../compounds.ts";
import type { Conventions } from "../conventions.ts";
import { CaseCounts, learnCasing } from "./learn_case.ts";
import { learnLetters } from "./learn_letters.ts";
import { NumberCounts } from "./learn_numbers.ts";
import { foldPunctuation, spellingsIn } from "./punctuation.ts";
import { normalize, Scanner, segment } from "./scanner.ts";
import type { SideSettings, Spellings, Splitting } from "./settings.ts";
import { Side } from "./side.ts";
import { UNSPACED_LETTER, ZERO_WIDTH_SPACE } from "./words.ts";

/** A rarer word with hyphens is split at them, so that its parts are known. */
const LEAST_HYPHENATED = 3;
/**
 * A compound that is this frequent has rules of its own, and often a meaning that its parts lack.
 */
const WHOLE_FROM = 10;
/** This many lines, spread over the text, tell how it is spaced, and what its letters are. */
const SAMPLE_LINES = 2000, LETTER_LINES = 10_000;

type Counts = Map<string, number>;

function sampled(lines: readonly string[], most: number): string[] {
  const step = Math.ceil(lines.length / most);
  return lines.filter((_, at) => at % step === 0);
}

/**
 * The apostrophe goes with the side that has fewer different words, or failing that shorter ones.
 */
function elides(lines: readonly string[]): boolean {
  const sides = [new Set<string>(), new Set<string>()];
  for (const line of lines.filter((line) => /['’]/.test(line))) {
    for (const match of line.toLowerCase().matchAll(/(?<!\p{L})(\p{L}{1,40})['’](\p{L}+)/gu)) {
      sides.forEach((side, i) => side.add(match[i + 1]));
    }
  }
  const [before, after] = sides.map((side) => [...side].join(" ").length);
  return before < after;
}

function frequentHyphenated(lines: readonly string[]): string[] {
  const counts: Counts = new Map();
  for (const line of lines.filter((line) => line.includes("-"))) {
    const words = line.toLowerCase().match(/[\p{L}\p{N}\p{M}-]+/gu) ?? [];
    for (const word of words) if (/.-./.test(word)) count(counts, word);
  }
  return ranked(counts).filter(([, count]) => count >= LEAST_HYPHENATED).map(([word]) => word);
}

/** Nothing if the text is mostly in scripts with spaces, or was segmented with spaces. */
function wordGap(lines: readonly string[]): string | undefined {
  const sample = sampled(lines, SAMPLE_LINES).join("\n");
  const runs = sample.match(new RegExp(`[${UNSPACED_LETTER}]{1,2000}`, "gv")) ?? [];
  const matches = (pattern: RegExp): number => sample.match(pattern)?.length ?? 0;
  const unspacedWords = runs.flatMap(segment).length, joined = unspacedWords - runs.length;
  if (unspacedWords <= matches(new RegExp(`[[\\p{L}\\p{M}]--${UNSPACED_LETTER}]+`, "gv"))) {
    return undefined;
  }
  const parted = (gap: string): number =>
    matches(new RegExp(`${UNSPACED_LETTER}${gap}(?=${UNSPACED_LETTER})`, "gv"));
  const [invisible, spaced] = [parted(ZERO_WIDTH_SPACE), parted(" ")];
  if (spaced > Math.max(joined, invisible)) return undefined;
  return invisible > joined ? ZERO_WIDTH_SPACE : "";
}

function shares(counts: Map<string, Counts>): Spellings {
  return Object.fromEntries([...counts].map(([key, spellings]) => {
    const total = spellings.values().reduce((sum, count) => sum + count, 0);
    return [key, ranked(spellings).map(([spelling, count]) => [spelling, count / total])];
  }));
}

export function learnSide(
  lines: readonly string[],
  language: string,
  conventions: Conventions,
  splitsCompounds: boolean = false,
  tick?: Tick,
): SideSettings {
  const splitting: Splitting = {
    ...conventions,
    elides: elides(lines),
    hyphenated: frequentHyphenated(lines),
    wordGap: wordGap(lines),
    letters: learnLetters(
      sampled(lines, LETTER_LINES).map(normalize),
      conventions.clitics.length > 0,
    ),
  };
  const casing = learnCasing(sampled(lines, SAMPLE_LINES), language);
  const scanner = new Scanner(splitting),
    cases = new CaseCounts({ language, letters: splitting.letters, casing }),
    numbers = new NumberCounts(),
    spellings = new Map<string, Counts>();
  for (const [at, line] of lines.entries()) {
    tick?.(at);
    const { words } = scanner.scan([line]);
    foldPunctuation(words, true);
    cases.add(words);
    numbers.add(words);
    for (const [key, spelling] of spellingsIn(words, true)) {
      count(cached(spellings, key, () => new Map()), spelling);
    }
  }
  const settings: SideSettings = {
    ...splitting,
    language,
    ...cases.settings(),
    spellings: shares(spellings),
    nestsQuotes: true,
    numbers: numbers.format(language),
  };
  if (!splitsCompounds) return settings;
  const unsplit = new Side(settings);
  return {
    ...settings,
    wholeFrom: WHOLE_FROM,
    compoundParts: countCompoundParts(lines.values().map((line) => unsplit.encode([line]).tokens)),
  };
}
