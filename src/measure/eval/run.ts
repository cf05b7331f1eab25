/** From the texts as users have them to an evaluation. */
import { ANALYSES, type Entry, evaluateVerbs, type VerbEvaluation } from "../../languages/train.ts";
import { ENCODING, FILE, inGroup, type Taken, wholeNumber } from "../../options.ts";
import { requireLength } from "../../text/corpora/parallel_lines.ts";
import {
  isTestSet,
  type NamedLines,
  readReferences,
  readText,
  type Text,
  translationIn,
} from "../../text/corpora/test_sets.ts";
import { InputError, type Warn } from "../../text/input_error.ts";
import { evaluate, type Evaluation, SCORING_OPTIONS } from "./scores.ts";
import { hasColumns, hasDecomposedAccents, tokenizerWarnings } from "./warnings.ts";

const needs = ["sourceTrees", "referenceTrees"];

/** All but the texts, which the command takes as files and the library as lines too. */
export const EVALUATION_OPTIONS = {
  numRefs: {
    kind: wholeNumber(1, 1000),
    help: "how many references each line of a reference has, with tabs between them",
  },
  ...SCORING_OPTIONS,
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

interface System {
  name: string;
  entries: Entry[];
}

interface Scored {
  translation: Text | System;
  references: Text[];
  baseline?: Text | Text[];
}

export interface Scores extends Evaluation {
  /** Present if trees were given. */
  verbs?: VerbEvaluation;
}

/** The references that a text has side by side. */
function columnsOf(text: NamedLines, count: number | undefined, warn: Warn): NamedLines[] {
  const { name, lines } = text;
  if (count === undefined && hasColumns(lines) && !isTestSet(lines)) {
    const most = lines.find((line) => line.trim().includes("\t"))!.trim().split("\t").length;
    warn(
      `${name}: most lines have a tab; if each holds ${most} references, add --num-refs ${most}`,
    );
  }
  if (count === undefined || count === 1) return [text];
  const rows = lines.map((line, i) => {
    const row = line.trimEnd().split("\t");
    if (row.length === count) return row;
    const cause = `expected ${count} references with tabs between them, and found ${row.length}`;
    throw new InputError(cause, { file: name, line: i + 1 });
  });
  return Array.from({ length: count }, (_, i) => ({ name, lines: rows.map((row) => row[i]) }));
}

export async function evaluateTexts(
  { translation, ...texts }: Scored,
  options: Taken<typeof EVALUATION_OPTIONS>,
  warn: Warn,
): Promise<Scores> {
  const { encoding, sourceTrees, referenceTrees } = options;
  // sacreBLEU takes a decomposed accent for another letter.
  const reading = { encoding, keepsAccents: true };
  const read = async (text: Text): Promise<System> => {
    const { name, lines } = await readText(text, reading);
    return { name, entries: translationIn(lines, name).map((text) => ({ text })) };
  };
  const { name, entries } = typeof translation === "object" && "entries" in translation
    ? translation
    : await read(translation);
  const partner = { name, lines: entries.length };
  const files = await Array.fromAsync(texts.references, (text) => readText(text, reading));
  const columns = files.flatMap((file) => columnsOf(file, options.numRefs, warn));
  const { kept, references, withGaps } = await readReferences(columns, partner, reading);
  const others = texts.baseline && await Array.fromAsync([texts.baseline].flat(), read);
  if (entries.length === 0) throw new InputError("has no lines", { file: name });
  if (kept.length < entries.length) {
    warn(`left out ${entries.length - kept.length} sentences that have no reference`);
  }
  const isDecomposed = references.some(hasDecomposedAccents);
  const linesOf = ({ name, entries }: System): string[] => {
    requireLength(entries, name, partner);
    const lines = kept.map((at) => entries[at].text);
    if (hasColumns(lines)) {
      warn(`${name}: most lines have a tab; each line counts as one translation`);
    }
    if (hasDecomposedAccents(lines) !== isDecomposed) {
      warn("only one side has decomposed accents, which match no composed ones; convert it to NFC");
    }
    return lines;
  };
  const hypotheses = linesOf({ name, entries });
  const baselines = others
    ? others.map((other) => ({ name: other.name, lines: linesOf(other) }))
    : undefined;
  for (const warning of tokenizerWarnings(references[0], options)) warn(warning);

  const result = evaluate({ hypotheses, references: withGaps, baselines }, options);
  if (result.sentenceScores) {
    const byLine = new Map(result.sentenceScores.map((scores, i) => [kept[i], scores]));
    result.sentenceScores = entries.map((_, at) => byLine.get(at) ?? null);
  }
  if (!sourceTrees || !referenceTrees) return result;
  const trees = { ...options, sourceTrees, referenceTrees };
  return { ...result, verbs: await evaluateVerbs(entries, name, trees) };
}
