import { InputError, type Warn } from "../../text/input_error.ts";

const BLEU_ORDER = 4;
/** Below this share of references that are so long, BLEU's longest n-grams hang on a few. */
const LEAST_SHARE = 0.25;

/**
 * The metric to tune for, given the tokens of each reference. On a word list BLEU scores the right
 * output 0, and one with a word too many higher.
 */
export function metricThatSuits(
  asked: "bleu" | "chrf" | undefined,
  lengths: number[],
  warn: Warn = () => {},
): "bleu" | "chrf" {
  const [all, long] = [1, BLEU_ORDER].map((least) => lengths.filter((n) => n >= least).length);
  if (asked === "chrf" || long >= LEAST_SHARE * all) return asked ?? "bleu";
  const finding =
    `the references are too short for BLEU, since ${long} of ${all} have ${BLEU_ORDER} words`;
  if (asked && long === 0) throw new InputError(`${finding}; use --metric chrf`);
  warn(`${finding}; ${asked ? "--metric chrf suits them better" : "tuning for chrF instead"}`);
  return asked ?? "chrf";
}
