import { seededRandom } from "../../random.ts";
import { bleu, type BleuDetails, bleuDetails } from "./bleu.ts";
import { CHRF } from "./chrf.ts";
import { measureCorpus, type Metric, type Objective, sumStatistics } from "./metric.ts";
import type { TokenizerName } from "./tokenize.ts";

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

export interface EvaluationOptions {
  tokenize: TokenizerName;
  lowercase?: boolean;
  samples: number;
  seed: number;
}

export interface Evaluation extends BleuDetails {
  bleu: number;
  chrf: number;
  sentences: number;
  references: number;
  tokenize: TokenizerName;
  lowercase: boolean;
  comparison?: { samples: number; seed: number; bleu: Comparison; chrf: Comparison };
}

export interface Texts {
  hypotheses: string[];
  /** The lines of each reference file. */
  references: string[][];
  baseline?: string[];
}

export function evaluate(texts: Texts, options: EvaluationOptions): Evaluation {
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
