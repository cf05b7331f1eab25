/** From the texts as users have them to an evaluation. */
import {
  type Entry,
  evaluateVerbs,
  type VerbEvaluation,
} from "../languages/german/verbs/evaluation.ts";
import type { Taken } from "../options.ts";
import { InputError, type Warn } from "../text/input_error.ts";
import { readLines } from "../text/lines.ts";
import { requireLength } from "../text/parallel_lines.ts";
import { evaluate, type Evaluation } from "./evaluate.ts";
import type { EVALUATION_OPTIONS } from "./options.ts";

/** A file, or the lines of what has another name. */
export type Text = string | { name: string; lines: readonly string[] };

export interface Scored {
  translation: string | { name: string; entries: Entry[] };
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
  _warn: Warn,
): Promise<Scores> {
  const { encoding, sourceTrees, referenceTrees } = options;
  const { name, entries } = typeof translation === "string"
    ? {
      name: translation,
      entries: (await readLines(translation, { encoding })).map((text) => ({ text })),
    }
    : translation;
  const hypotheses = entries.map(({ text }) => text), partner = { name, lines: entries.length };
  const read = async (text: Text): Promise<string[]> =>
    typeof text === "string"
      ? requireLength(await readLines(text, { encoding }), text, partner)
      : requireLength([...text.lines], text.name, partner);
  const references = await Promise.all(texts.references.map(read));
  const baseline = texts.baseline === undefined ? undefined : await read(texts.baseline);
  if (hypotheses.length === 0) throw new InputError("has no lines", { file: name });
  const result = evaluate({ hypotheses, references, baseline }, options);
  if (!sourceTrees || !referenceTrees) return result;
  const files = { ...options, sourceTrees, referenceTrees };
  return { ...result, verbs: await evaluateVerbs(entries, name, files) };
}
