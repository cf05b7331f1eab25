/** From the texts as users have them to an evaluation. */
import { ANALYSES, type Entry, evaluateVerbs, type VerbEvaluation } from "../../languages/train.ts";
import { ENCODING, FILE, inGroup, oneOf, SWITCH, type Taken, wholeNumber } from "../../options.ts";
import { seededRandom } from "../../random.ts";
import { requireLength } from "../../text/corpora/parallel_lines.ts";
import {
  readReferences,
  readText,
  type Text,
  translationIn,
} from "../../text/corpora/test_sets.ts";
import { composeAccents } from "../../text/encodings.ts";
import { InputError, type Warn } from "../../text/input_error.ts";
import { bleu, type BleuDetails, bleuDetails } from "./bleu.ts";
import { CHRF } from "./chrf.ts";
import { measureCorpus, type Metric, type Objective, sumStatistics } from "./metric.ts";
import { leavesUnsegmented, type TokenizerName, TOKENIZERS } from "./tokenize.ts";

const needs = ["sourceTrees", "referenceTrees"];

/** All but the texts, which the command takes as files and the library as lines too. */
export const EVALUATION_OPTIONS = {
  tokenize: {
    kind: oneOf(Object.keys(TOKENIZERS) as TokenizerName[]),
    help: "how BLEU splits words",
    default: "13a",
  },
  lowercase: { kind: SWITCH, help: "ignore case in both metrics" },
  samples: { kind: wholeNumber(100, 1e6), help: "the bootstrap's samples", default: 1000 },
  seed: { kind: wholeNumber(0), help: "the bootstrap's seed", default: 1 },
  encoding: ENCODING,
  ...inGroup("German verbal complexes", {
    sourceTrees: { kind: FILE, help: "parses of the English source", needs },
    referenceTrees: { kind: FILE, help: "parses of the reference", needs },
    inputTrees: {
      kind: FILE,
      help: "parses of the translation, in place of its derivations",
      needs,
    },
    analyses: { ...ANALYSES, needs },
  }),
} as const;

interface Scored {
  translation: Text | { name: string; entries: Entry[] };
  references: Text[];
  baseline?: Text;
}

export interface Scores extends Evaluation {
  /** Present if trees were given. */
  verbs?: VerbEvaluation;
}

export async function evaluateTexts(
  { translation, ...texts }: Scored,
  options: Taken<typeof EVALUATION_OPTIONS>,
  warn: Warn,
): Promise<Scores> {
  const { encoding, sourceTrees, referenceTrees, tokenize } = options;
  // sacreBLEU takes a decomposed accent for another letter.
  const reading = { encoding, keepsAccents: true };
  const read = async (text: Text): Promise<{ name: string; entries: Entry[] }> => {
    const { name, lines } = await readText(text, reading);
    return { name, entries: translationIn(lines, name).map((text) => ({ text })) };
  };
  const { name, entries } = typeof translation === "object" && "entries" in translation
    ? translation
    : await read(translation);
  const partner = { name, lines: entries.length };
  const { kept, references } = await readReferences(texts.references, partner, reading);
  const other = texts.baseline && await read(texts.baseline);
  if (entries.length === 0) throw new InputError("has no lines", { file: name });
  if (kept.length < entries.length) {
    warn(`left out ${entries.length - kept.length} sentences that have no reference`);
  }
  const linesOf = (entries: Entry[]): string[] => kept.map((at) => entries[at].text);
  const hypotheses = linesOf(entries);
  const baseline = other ? linesOf(requireLength(other.entries, other.name, partner)) : undefined;
  if (leavesUnsegmented(references[0], tokenize)) {
    warn(
      `the text is unsegmented, so BLEU with ${tokenize} means little; use --tokenize zh for Chinese, or char`,
    );
  }
  const isDecomposed = (lines: string[]): boolean =>
    lines.some((line) => composeAccents(line) !== line);
  if (isDecomposed(hypotheses) !== references.some(isDecomposed)) {
    warn("only one side has decomposed accents, which match no composed ones; convert it to NFC");
  }
  const result = evaluate({ hypotheses, references, baseline }, options);
  if (!sourceTrees || !referenceTrees) return result;
  const files = { ...options, sourceTrees, referenceTrees };
  return { ...result, verbs: await evaluateVerbs(entries, name, files) };
}

interface Comparison {
  baseline: number;
  /** The system's score less the baseline's. */
  difference: number;
  /** Where the middle 95% of the resampled differences lie. */
  interval: [number, number];
  /** Two-sided: how often chance alone gives a difference of this size. */
  p: number;
}

/** Paired bootstrap resampling (Koehn 2004) over two systems' statistics for each sentence. */
export function pairedBootstrap(
  objective: Objective,
  system: number[][],
  baseline: number[][],
  { samples, seed }: { samples: number; seed: number },
): Comparison {
  const random = seededRandom(seed);
  const score = (rows: number[][]) => objective.score(sumStatistics(rows, objective.size));
  const differences = Float64Array.from({ length: samples }, () => {
    const drawn = system.map(() => Math.floor(random() * system.length));
    return score(drawn.map((i) => system[i])) - score(drawn.map((i) => baseline[i]));
  }).sort();
  const difference = score(system) - score(baseline);
  // Shifted to a mean of zero, the resampled differences stand for two equally good systems.
  const mean = differences.reduce((sum, each) => sum + each) / samples;
  const asLarge = differences.filter((each) => Math.abs(each - mean) >= Math.abs(difference));
  const tail = Math.floor(samples / 40);
  return {
    baseline: score(baseline),
    difference,
    interval: [differences[tail], differences[samples - 1 - tail]],
    p: (asLarge.length + 1) / (samples + 1),
  };
}

interface Evaluation extends BleuDetails {
  bleu: number;
  chrf: number;
  sentences: number;
  references: number;
  tokenize: TokenizerName;
  lowercase: boolean;
  comparison?: { samples: number; seed: number; bleu: Comparison; chrf: Comparison };
}

/** `references` has the lines of each reference file. */
export function evaluate(
  texts: { hypotheses: string[]; references: string[][]; baseline?: string[] },
  options: Pick<Taken<typeof EVALUATION_OPTIONS>, "tokenize" | "lowercase" | "samples" | "seed">,
): Evaluation {
  const { tokenize, lowercase = false, samples, seed } = options;
  const fold = (lines: string[]) => lowercase ? lines.map((line) => line.toLowerCase()) : lines;
  const references = texts.references.map(fold);
  const apply = (metric: Metric) => {
    const measure = (lines: string[]) => measureCorpus(metric, fold(lines), references);
    const rows = measure(texts.hypotheses);
    const totals = sumStatistics(rows, metric.size);
    const compare = (lines: string[]) => pairedBootstrap(metric, rows, measure(lines), options);
    return { totals, score: metric.score(totals), compare };
  };
  const words = apply(bleu(tokenize));
  const characters = apply(CHRF);
  return {
    bleu: words.score,
    chrf: characters.score,
    ...bleuDetails(words.totals),
    sentences: texts.hypotheses.length,
    references: references.length,
    tokenize,
    lowercase,
    comparison: texts.baseline && {
      samples,
      seed,
      bleu: words.compare(texts.baseline),
      chrf: characters.compare(texts.baseline),
    },
  };
}

function describeComparison(name: string, { baseline, difference, interval, p }: Comparison) {
  const signed = (value: number) => (value < 0 ? "" : "+") + value.toFixed(2);
  return `${name} ${signed(difference)} against the baseline's ${baseline.toFixed(2)} ` +
    `(95% interval ${interval.map(signed).join(" to ")}, p = ${p.toPrecision(2)})`;
}

export function describeEvaluation(result: Evaluation): string {
  const details = [
    `precisions ${result.precisions.map((each) => each.toFixed(1)).join("/")}`,
    `brevity penalty ${result.brevityPenalty.toFixed(3)}`,
    `length ${result.hypothesisLength}/${result.referenceLength}`,
    `tokenize ${result.tokenize}`,
    ...result.lowercase ? ["lowercased"] : [],
  ];
  const lines = [
    `BLEU  ${result.bleu.toFixed(2)} (${details.join(", ")})`,
    `chrF2 ${result.chrf.toFixed(2)}`,
  ];
  if (result.comparison) {
    lines.push(describeComparison("BLEU ", result.comparison.bleu));
    lines.push(describeComparison("chrF2", result.comparison.chrf));
  }
  return lines.join("\n");
}
