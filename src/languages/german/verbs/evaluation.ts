/** The part of `eval` that compares verbal complexes with those of parsed references. */
import { InputError } from "../../../text/input_error.ts";
import { readParallelTrees } from "../../treebanks.ts";
import {
  referenceType,
  type VerbCounts,
  verbCounts,
  type VerbScores,
  verbScores,
} from "./accuracy.ts";
import { mainComplex } from "./check.ts";
import { openVerbLexicon } from "./open_lexicon.ts";
import { EMPTY, type Verdict } from "./verdict.ts";

export interface VerbFiles {
  sourceTrees: string;
  referenceTrees: string;
  inputTrees?: string;
  analyses?: string;
  encoding?: string;
}

/** What `eval` takes from a line of `translate --format jsonl`. */
export interface Entry {
  text: string;
  verbalComplex?: Verdict;
}

export type VerbEvaluation = VerbCounts & VerbScores;

function isVerdict(value: unknown): value is Verdict {
  const { outcome, type } = Object(value);
  return outcome === "complete" ? typeof type?.tense === "string" : typeof outcome === "string";
}

export function parseEntries(lines: string[], file: string): Entry[] {
  return lines.map((line, i) => {
    try {
      const { text, verbalComplex } = JSON.parse(line);
      const isSound = verbalComplex === undefined || isVerdict(verbalComplex);
      if (typeof text === "string" && isSound) return { text, verbalComplex };
    } catch {
      // The message below says more than the parser's.
    }
    throw new InputError("expected a line of translate --format jsonl", { file, line: i + 1 });
  });
}

export async function evaluateVerbs(
  entries: Entry[],
  name: string,
  files: VerbFiles,
): Promise<VerbEvaluation> {
  const { inputTrees, analyses, encoding } = files;
  const partner = { name, lines: entries.map(({ text }) => text) };
  if (!inputTrees && !entries.some(({ verbalComplex }) => verbalComplex)) {
    throw new InputError(
      "names no verbal complexes; give the jsonl of a model with verb constraints, or --input-trees",
      { file: name },
    );
  }
  const german = (path: string) => readParallelTrees(path, partner, { style: "tiger", encoding });
  const sources = await readParallelTrees(files.sourceTrees, partner, { style: "penn", encoding });
  const references = await german(files.referenceTrees);
  const lexicon = await openVerbLexicon(analyses, { encoding });
  const verdicts = inputTrees
    ? (await german(inputTrees)).map((tree) => tree ? mainComplex(tree, lexicon).verdict : EMPTY)
    : entries.map(({ verbalComplex }) => verbalComplex ?? EMPTY);
  const counts = verbCounts(
    verdicts,
    sources.map((tree, i) => referenceType(tree, references[i], lexicon)),
  );
  return { ...counts, ...verbScores(counts) };
}

export function describeVerbs({ f1, precision, recall, test, gold }: VerbEvaluation): string {
  if (gold === 0) return "verbs not measured: no pair of trees is simple and declarative";
  return `verbs ${f1.toFixed(1)} F1 (precision ${precision.toFixed(1)}, recall ${
    recall.toFixed(1)
  }, ` +
    `no complete complex in ${gold - test} of ${gold} sentences)`;
}
