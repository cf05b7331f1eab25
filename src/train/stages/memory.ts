/** How `--memory` is shared out. The factors are peaks measured on Multi30k, rounded up. */
import { resourceUsage } from "node:process";
import type { Report } from "./workspace.ts";

const MIB = 2 ** 20;
/** A rule while the model is read, or weighed anew in tuning. */
const BYTES_A_RULE = 260;
/** The share of the model. The rest is for the runtime, the decoding threads and tuning's lists. */
const MODEL_SHARE = 0.7;
/** The rules keep this share however large the language models are. */
const LEAST_RULE_SHARE = 0.2;
/** For each byte of a language model's file while it is read. */
const LOADED_LM_FACTOR = 1.5;
/** For each byte of text while words are aligned or n-grams are counted. */
const TEXT_FACTOR = 30;

async function totalSize(paths: string[]): Promise<number> {
  const files = await Promise.all(paths.map((path) => Deno.stat(path)));
  return files.reduce((sum, { size }) => sum + size, 0);
}

/** How many rules fit beside these language models. */
export async function roomForRules(memory: number, languageModels: string[]): Promise<number> {
  const left = MODEL_SHARE * memory - LOADED_LM_FACTOR * await totalSize(languageModels);
  return Math.floor(Math.max(left, LEAST_RULE_SHARE * memory) / BYTES_A_RULE);
}

/** Whether the aligner and the estimator of language models may work on these texts at once. */
export async function fitTogether(memory: number, texts: string[]): Promise<boolean> {
  // A text may be gzipped, to about a quarter.
  return 4 * TEXT_FACTOR * await totalSize(texts) <= memory;
}

const REMEDIES: [stage: RegExp, remedy: string][] = [
  [/^(corpus|text\d+)$/, "the text is held whole"],
  [/^alignment$/, "all pairs of words that meet are held; --alignment takes links made elsewhere"],
  [/^lm\d+$/, "all n-grams are held; lower --lm-order, or give a finished model with --lm"],
  [/^grammar$/, "the vocabulary and the lexical table are held whole"],
  [/^/, "to shrink the model and tuning, raise --min-count or --lm-prune, or lower --n-best"],
];

/** A check to call after each stage. It reports each stage that takes the process further over. */
export function memoryWatch(
  memory: number,
  report: Report,
  peak: () => number = () => 1024 * resourceUsage().maxRSS,
): (stage: string) => void {
  const mib = (bytes: number) => `${Math.ceil(bytes / MIB)}M`;
  let allowed = memory;
  return (stage) => {
    const used = peak();
    if (used <= allowed) return;
    allowed = 1.1 * used;
    const [, remedy] = REMEDIES.find(([pattern]) => pattern.test(stage))!;
    report(`took ${mib(used)}, more than --memory ${mib(memory)}; ${remedy}`, stage);
  };
}
