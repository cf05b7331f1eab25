/** From the texts as users have them to an evaluation. */
import { ANALYSES, type Entry, evaluateVerbs, type VerbEvaluation } from "../../languages/train.ts";
import { ENCODING, FILE, inGroup, oneOf, SWITCH, type Taken, wholeNumber } from "../../options.ts";
import { requireLength } from "../../text/corpora/parallel_lines.ts";
import {
  readReferences,
  readText,
  type Text,
  translationIn,
} from "../../text/corpora/test_sets.ts";
import { composeAccents } from "../../text/encodings.ts";
import { InputError, type Warn } from "../../text/input_error.ts";
import { evaluate, type Evaluation } from "./evaluate.ts";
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

export interface Scored {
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
