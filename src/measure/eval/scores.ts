/** From lines to their scores, under sacreBLEU's options. */
import manifest from "../../../package.json" with { type: "json" };
import { inGroup, oneOf, several, SWITCH, type Taken, wholeNumber } from "../../options.ts";
import { bleu, type BleuDetails, bleuDetails, sentenceBleu } from "./bleu.ts";
import { type Comparison, pairedBootstrap } from "./bootstrap.ts";
import { CHARACTER_ORDER, chrf } from "./chrf.ts";
import { measureCorpus, type Metric, type ReferenceLines, sumStatistics } from "./metric.ts";
import { ter } from "./ter.ts";
import { type TokenizerName, TOKENIZERS } from "./tokenize.ts";

export const SCORING_OPTIONS = {
  metrics: {
    kind: several(oneOf(["bleu", "chrf", "ter"])),
    help: "any of bleu, chrf and ter",
    usually: "bleu chrf",
  },
  tokenize: {
    kind: oneOf(Object.keys(TOKENIZERS) as TokenizerName[]),
    help: "how BLEU splits words",
    default: "13a",
  },
  chrfWordOrder: {
    kind: wholeNumber(0, 6),
    help: "chrF's n-grams of words; 2 gives chrF++",
    usually: "0",
  },
  lowercase: { kind: SWITCH, help: "ignore case in all metrics", excludes: ["terCaseSensitive"] },
  sentenceLevel: { kind: SWITCH, help: "score each sentence" },
  samples: { kind: wholeNumber(100, 1e6), help: "the bootstrap's samples", default: 1000 },
  seed: { kind: wholeNumber(0), help: "the bootstrap's seed", default: 1 },
  ...inGroup("TER", {
    terCaseSensitive: { kind: SWITCH, help: "tell capitals from small letters" },
    terNormalized: { kind: SWITCH, help: "split off punctuation" },
    terNoPunct: { kind: SWITCH, help: "leave punctuation out" },
    terAsianSupport: {
      kind: SWITCH,
      help: "apply those two to Chinese characters and their punctuation",
    },
  }),
} as const;

export type ScoringOptions = Taken<typeof SCORING_OPTIONS>;

/** TER is slow, and so is measured only on request. */
export interface ForEachMetric<Value> {
  bleu: Value;
  chrf: Value;
  ter?: Value;
}

export interface Evaluation extends ForEachMetric<number>, BleuDetails {
  sentences: number;
  references: number;
  tokenize: TokenizerName;
  lowercase: boolean;
  /** Each metric's settings, in sacreBLEU's notation. */
  signatures: ForEachMetric<string>;
  /** With the first baseline. */
  comparison?: { samples: number; seed: number } & ForEachMetric<Comparison>;
  /** With each baseline. */
  baselines?: ({ name: string } & ForEachMetric<Comparison>)[];
  /** For each line of the translation; null where it has no reference. */
  sentenceScores?: (ForEachMetric<number> | null)[];
}

interface Configured {
  metric: Metric;
  /** Its part of the signature. */
  settings: string;
  /** Where one sentence is not scored as a corpus is. */
  scoreSentence?(statistics: number[]): number;
}

function configure(options: ScoringOptions): ForEachMetric<Configured> {
  const { tokenize, chrfWordOrder = 0 } = options;
  const casing = (isIgnored?: boolean): string => `case:${isIgnored ? "lc" : "mixed"}`;
  const yes = (isOn?: boolean): string => isOn ? "yes" : "no";
  return {
    bleu: {
      metric: bleu(tokenize),
      settings: `${casing(options.lowercase)}|eff:no|tok:${tokenize}|smooth:exp`,
      scoreSentence: sentenceBleu,
    },
    chrf: {
      metric: chrf(chrfWordOrder),
      settings: `${
        casing(options.lowercase)
      }|eff:yes|nc:${CHARACTER_ORDER}|nw:${chrfWordOrder}|space:no`,
    },
    ...options.metrics?.includes("ter") && {
      ter: {
        metric: ter(options),
        settings:
          `${casing(!options.terCaseSensitive)}|tok:tercom|norm:${yes(options.terNormalized)}` +
          `|punct:${yes(!options.terNoPunct)}|asian:${yes(options.terAsianSupport)}`,
      },
    },
  };
}

function mapMetrics<From, To>(
  { bleu, chrf, ter }: ForEachMetric<From>,
  change: (value: From) => To,
): ForEachMetric<To> {
  return { bleu: change(bleu), chrf: change(chrf), ...ter !== undefined && { ter: change(ter) } };
}

export interface Texts {
  hypotheses: string[];
  references: ReferenceLines[];
  baselines?: { name: string; lines: string[] }[];
}

export function evaluate(texts: Texts, options: ScoringOptions): Evaluation {
  const { tokenize, lowercase = false, samples, seed } = options;
  const fold = (line: string): string => lowercase ? line.toLowerCase() : line;
  const references = texts.references.map((lines) => lines.map((line) => line && fold(line)));
  const measure = (metric: Metric, lines: string[]): number[][] =>
    measureCorpus(metric, lines.map(fold), references);
  const measured = mapMetrics(configure(options), (own) => {
    const rows = measure(own.metric, texts.hypotheses);
    return { ...own, rows, totals: sumStatistics(rows, own.metric.size) };
  });
  const comparisons = texts.baselines?.map(({ lines }) =>
    mapMetrics(
      measured,
      ({ metric, rows }) => pairedBootstrap(metric, rows, measure(metric, lines), options),
    )
  );
  const counts = new Set(
    texts.hypotheses.map((_, i) => references.filter((lines) => lines[i] !== undefined).length),
  );
  const count = counts.size === 1 ? [...counts][0] : "var";
  const scoresOf = (sentence: number): ForEachMetric<number> =>
    mapMetrics(
      measured,
      ({ metric, scoreSentence = metric.score, rows }) => scoreSentence(rows[sentence]),
    );
  return {
    ...mapMetrics(measured, ({ metric, totals }) => metric.score(totals)),
    ...bleuDetails(measured.bleu.totals),
    sentences: texts.hypotheses.length,
    references: references.length,
    tokenize,
    lowercase,
    signatures: mapMetrics(
      measured,
      ({ settings }) => `nrefs:${count}|${settings}|version:chartloom-${manifest.version}`,
    ),
    comparison: comparisons && { samples, seed, ...comparisons[0] },
    baselines: texts.baselines?.map(({ name }, i) => ({ name, ...comparisons![i] })),
    sentenceScores: options.sentenceLevel ? texts.hypotheses.map((_, i) => scoresOf(i)) : undefined,
  };
}
