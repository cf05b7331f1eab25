/** The corpora that the user names, and what their first pairs tell. */
import { guessLanguage } from "../../languages/mod.ts";
import { type CorpusOptions, openCorpus } from "../../text/corpora/corpora.ts";
import { CorpusFile } from "../../text/corpora/corpus_file.ts";
import type { Languages } from "../../text/corpora/direction.ts";
import { baseLanguage } from "../../text/corpora/language_tags.ts";
import { runOppositeWays } from "../../text/corpora/warnings.ts";

export interface CorpusFiles extends CorpusOptions {
  source?: string[];
  target?: string[];
  corpus?: string[];
}

export interface GivenCorpus {
  /** The files of its sides, which may be the same. */
  source: string;
  target: string;
  isOneFile: boolean;
}

/** Those in two files come first. */
export function corporaOf({ source = [], target = [], corpus = [] }: CorpusFiles): GivenCorpus[] {
  return [
    ...source.map((source, at) => ({ source, target: target[at], isOneFile: false })),
    ...corpus.map((file) => ({ source: file, target: file, isOneFile: true })),
  ];
}

/** So many pairs tell a corpus's languages. */
export const TELLING_PAIRS = 2000;

export interface CorpusTop {
  /** The first lines of the source and of the target. */
  sides: string[][];
  /** As the options or the file name them, or else as the text shows. */
  languages: Languages;
}

export function topOf(sides: string[][], named: Languages, options: CorpusOptions): CorpusTop {
  const given = [options.sourceLanguage, options.targetLanguage];
  const languages = sides.map((lines, at) => given[at] ?? named[at] ?? guessLanguage(lines))
    .map((language) => language === "und" ? undefined : language);
  return { sides, languages: languages as Languages };
}

/** Of the first corpus, if there is one. Whoever reads it whole reports its faults. */
export async function readTop(files: CorpusFiles): Promise<CorpusTop | undefined> {
  const [first] = corporaOf(files);
  if (!first) return undefined;
  if (!first.isOneFile) {
    const opened = [first.source, first.target].map((path) => CorpusFile.open(path, files));
    const sides = (await Promise.all(opened)).map(({ top }) => top.split("\n", TELLING_PAIRS));
    return topOf(sides, [], files);
  }
  const { languages, pairs } = await openCorpus(first.source, files, () => {});
  const sides: string[][] = [[], []];
  for await (const batch of pairs()) {
    for (const { source, target } of batch.filter(({ source }) => source).slice(0, TELLING_PAIRS)) {
      sides[0].push(source);
      sides[1].push(target);
    }
    if (sides[0].length >= TELLING_PAIRS) break;
  }
  return topOf(sides, languages, files);
}

/** A warning, if a corpus's text goes against its own languages or against the `first` corpus. */
export function reversal({ sides, languages }: CorpusTop, first?: CorpusTop): string | undefined {
  const remedy = "swap them, as --columns 2,1 does for a table";
  if (first && runOppositeWays(sides, first.sides)) {
    return `its sides seem to be the other way round than in the first corpus; ${remedy}`;
  }
  const guesses = sides.map(guessLanguage),
    named = languages.map((tag) => tag && baseLanguage(tag));
  const isReversed = guesses.some((guess, at) => guess === named[1 - at]) &&
    guesses.every((guess, at) => guess !== named[at]);
  if (isReversed) {
    return `its sides seem not to go from ${languages.join(" to ")}, but back; ${remedy}`;
  }
}
