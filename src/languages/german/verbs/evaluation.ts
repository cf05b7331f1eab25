/** Compares verbal complexes with those of parsed references, for `eval` and for tuning. */
import { InputError } from "../../../text/input_error.ts";
import type { Tree } from "../../../text/trees/tree.ts";
import { pennClauses } from "../../english/penn_clauses.ts";
import { readParallelTrees } from "../../treebanks.ts";
import { mainComplex } from "./check.ts";
import { openVerbLexicon, type VerbLexicon } from "./lexicon.ts";
import { EMPTY, typeName, type Verdict } from "./verdict.ts";

/** Sufficient statistics: those of a set are the sums of those of its sentences. */
interface VerbCounts {
  /** t: translations whose main clause has a complete complex. */
  test: number;
  /** g: references with one. */
  gold: number;
  /** m: pairs whose types are the same. */
  matches: number;
}

/** Percentages. `missing` is (g - t) / g: empty, incomplete and inconsistent complexes. */
interface VerbScores {
  precision: number;
  recall: number;
  f1: number;
  missing: number;
}

/**
 * The type that a translation should have, or nothing if the sentence is not measured: both it and
 * its reference must be simple and declarative (thesis, section 8.6.2). A failed parse is null.
 */
export function referenceType(
  source: Tree | null,
  reference: Tree | null,
  lexicon: VerbLexicon,
): string | undefined {
  if (!source || !reference || !pennClauses(source).simple) return undefined;
  const { verdict, simple } = mainComplex(reference, lexicon);
  return simple && verdict.outcome === "complete" ? typeName(verdict.type) : undefined;
}

export function verbCounts(
  translations: readonly Verdict[],
  references: readonly (string | undefined)[],
): VerbCounts {
  if (translations.length !== references.length) {
    throw new InputError(
      `there are ${translations.length} translations, but ${references.length} reference trees`,
    );
  }
  const total = { test: 0, gold: 0, matches: 0 };
  translations.forEach((translation, i) => {
    if (references[i] === undefined) return;
    total.gold++;
    if (translation.outcome !== "complete") return;
    total.test++;
    if (typeName(translation.type) === references[i]) total.matches++;
  });
  return total;
}

export function verbScores({ test, gold, matches }: VerbCounts): VerbScores {
  const percent = (part: number, whole: number): number => whole === 0 ? 0 : 100 * part / whole;
  return {
    precision: percent(matches, test),
    recall: percent(matches, gold),
    f1: percent(2 * matches, test + gold),
    missing: percent(gold - test, gold),
  };
}

/** The weights of h_vcm and h_mvp. */
export interface VerbWeights {
  complex: number;
  missingVerb: number;
}

/** Translates the development set with the given weights and compares it with the references. */
type Decoding = (weights: VerbWeights) => Promise<Outcome> | Outcome;
type Outcome = VerbCounts & { bleu?: number };

/** Relative to the summed sizes of the other weights. */
const STEPS = [0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5];
/** Half of what the verbs may cost, since they tend to cost more on other text. */
const BLEU_ALLOWANCE = 0.025;

/**
 * Tunes each feature in turn on F1 with all else fixed (thesis, section 9.3). Each point is a real
 * decoding, since a k-best list seldom holds the other complexes. Of equal points the weight
 * nearest to 0 wins, which disturbs the tuned system least. If a trial gives BLEU, a weight grows
 * only while that holds up.
 */
export async function tuneVerbWeights(
  trial: Decoding,
  features: readonly (keyof VerbWeights)[] = ["complex", "missingVerb"],
): Promise<{ weights: VerbWeights; f1: number }> {
  const zero = { complex: 0, missingVerb: 0 }, first = await trial(zero);
  let best = { weights: zero, f1: verbScores(first).f1 };
  for (const feature of features) {
    for (const step of STEPS) {
      const weights = { ...best.weights, [feature]: feature === "complex" ? step : -step };
      const result = await trial(weights), { f1 } = verbScores(result);
      if (result.bleu !== undefined && result.bleu < first.bleu! - BLEU_ALLOWANCE) break;
      if (f1 > best.f1) best = { weights, f1 };
    }
  }
  return best;
}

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
  const wanted = sources.map((tree, i) => referenceType(tree, references[i], lexicon));
  const counts = verbCounts(verdicts, wanted);
  return { ...counts, ...verbScores(counts) };
}

export function describeVerbs({ f1, precision, recall, test, gold }: VerbEvaluation): string {
  if (gold === 0) return "verbs not measured: no pair of trees is simple and declarative";
  return `verbs ${f1.toFixed(1)} F1 (precision ${precision.toFixed(1)}, ` +
    `recall ${recall.toFixed(1)}, no complete complex in ${gold - test} of ${gold} sentences)`;
}
