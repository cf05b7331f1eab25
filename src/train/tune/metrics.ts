/** What tuning can raise, and how a translation is measured for it. */
import { BLEU, bleu, bleuAgainst, REFERENCE_LENGTH } from "../../measure/eval/bleu.ts";
import { CHRF } from "../../measure/eval/chrf.ts";
import type { Metric, Objective } from "../../measure/eval/metric.ts";
import type { TextProcessing } from "../../text/reading.ts";
import type { Hypothesis } from "./decoding.ts";

/** Its statistics begin with BLEU's, so that BLEU and the references' length are always known. */
export interface TuningMetric extends Objective {
  name: string;
  /** What compares models that were tuned for it, whatever their tokens. */
  judges: Metric[];
  /** Prepares one sentence's references, for measuring many translations against them. */
  against(references: string[], processing: TextProcessing): (translation: Hypothesis) => number[];
}

const ON_TOKENS: TuningMetric = {
  ...BLEU,
  name: "BLEU",
  judges: [bleu("13a"), CHRF],
  against(references, processing) {
    const measure = bleuAgainst(references.map((line) => processing.encodeTarget(line)));
    return ({ tokens }) => measure(tokens);
  },
};

/** Tokens hold signs and entities that are no part of the text, so this measures what is written. */
function onText(name: string, metric: Metric, judges: Metric[]): TuningMetric {
  return {
    name,
    judges,
    size: BLEU.size + metric.size,
    score: (totals: Float64Array) => metric.score(totals.subarray(BLEU.size)),
    against(references, processing) {
      const words = ON_TOKENS.against(references, processing);
      return (
        translation,
      ) => [...words(translation), ...metric.measure(translation.text, references)];
    },
  };
}

/** BLEU's brevity penalty the other way round, for too many characters. */
const PENALISED: Metric = {
  size: CHRF.size + 2,
  score: (totals) =>
    CHRF.score(totals) *
    Math.min(Math.exp(1 - totals[CHRF.size] / (totals[CHRF.size + 1] || 1)), 1),
  measure: (line, references) => [
    ...CHRF.measure(line, references),
    line.length,
    Math.max(...references.map(({ length }) => length)),
  ],
};

export const METRICS = { bleu: ON_TOKENS, chrf: onText("chrF", CHRF, [CHRF]) } as const;

/** For poor translations, where chrF itself gains from padding them with a third more of common words. */
export const LIMITED_CHRF: TuningMetric = onText("length-limited chrF", PENALISED, [
  PENALISED,
  CHRF,
]);

/** The score in words of the references, so that one sentence's share does not shrink as they grow. */
export function gainOf(metric: TuningMetric): (totals: Float64Array) => number {
  return (totals) => metric.score(totals) / 100 * totals[REFERENCE_LENGTH];
}
