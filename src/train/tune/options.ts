import {
  FILE,
  type Kind,
  listOf,
  oneOf,
  several,
  type Spell,
  type Taken,
  text,
  UsageError,
  wholeNumber,
} from "../../options.ts";
import { standardTag } from "../../text/corpora/language_tags.ts";
import { MAX_N_BEST } from "../../translate/options.ts";

const LANGUAGE: Kind<string> = {
  ...text("code"),
  demand: "a language code, such as de or en-GB",
  take: (code) => /^[a-z]{2,3}(?:[-_@]\w+)*$/i.test(code) ? standardTag(code) : undefined,
};

export const CORPUS_FORMATS = "TSV, CSV, TMX, XLIFF, PO, MO or source ||| target";

/** They choose the two sides of a corpus. */
export const LANGUAGE_OPTIONS = {
  sourceLanguage: {
    kind: LANGUAGE,
    help: "as de or en-GB",
    usually: "as the corpus shows",
  },
  targetLanguage: { kind: LANGUAGE, help: "the same for the target" },
  columns: {
    kind: listOf(
      text("column"),
      "two numbers or headings, as 2,1",
      (names) => new Set(names).size === 2 && names.length === 2,
    ),
    help: "a table's source and target column, as 2,1",
    usually: "as the table shows",
  },
} as const;

export const DEVELOPMENT_OPTIONS = {
  devCorpus: {
    kind: several(FILE),
    help: `pairs to tune on: ${CORPUS_FORMATS}`,
    excludes: ["devSource"],
  },
  devSource: { kind: several(FILE), help: "sentences to tune on", needs: ["devTarget"] },
  devTarget: {
    kind: several(FILE),
    help: "the references of one such file, or one for each of several",
    needs: ["devSource"],
  },
} as const;

export function checkDevelopmentFiles(
  { devSource = [], devTarget = [] }: Taken<typeof DEVELOPMENT_OPTIONS>,
  spell: Spell,
): void {
  if (devSource.length < 2 || devSource.length === devTarget.length) return;
  throw new UsageError(
    `${spell("devSource")} has ${devSource.length} files, so ${
      spell("devTarget")
    } needs one for each`,
  );
}

export const TUNING_OPTIONS = {
  metric: {
    kind: oneOf(["bleu", "chrf"]),
    help: "the score to raise",
    usually: "bleu, or chrf where BLEU says too little",
  },
  method: { kind: oneOf(["risk", "mert", "mira"]), help: "the optimiser", default: "risk" },
  fix: {
    kind: several(text("name")),
    help: "weights to hold fixed, as LM0 or TranslationModel0:2",
  },
  iterations: { kind: wholeNumber(1), help: "the most iterations", default: 15 },
  nBest: {
    kind: wholeNumber(2, MAX_N_BEST),
    help: "translations of a sentence an iteration",
    default: 100,
  },
  restarts: { kind: wholeNumber(0), help: "MERT's random starts an iteration", default: 8 },
  seed: { kind: wholeNumber(0), help: "the seed of all random choices", default: 1 },
} as const;
