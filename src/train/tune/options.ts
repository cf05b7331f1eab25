import { FILE, type Kind, oneOf, several, text, wholeNumber } from "../../options.ts";
import { MAX_N_BEST } from "../../translate/options.ts";

const LANGUAGE: Kind<string> = {
  ...text("code"),
  demand: "a language code, such as de or en",
  take: (code) => /^([a-z]{2,3})(?:[-_]\w+)*$/i.exec(code)?.[1].toLowerCase(),
};

export const LANGUAGE_OPTIONS = {
  sourceLanguage: {
    kind: LANGUAGE,
    help: "as de or en",
    usually: "as the text or a TMX file shows",
  },
  targetLanguage: { kind: LANGUAGE, help: "the same for the target" },
} as const;

export const DEVELOPMENT_OPTIONS = {
  devCorpus: {
    kind: FILE,
    help: "pairs to tune on: TSV, TMX or source ||| target",
    excludes: ["devSource"],
  },
  devSource: { kind: FILE, help: "sentences to tune on", needs: ["devTarget"] },
  devTarget: {
    kind: several(FILE),
    help: "one or more reference translations of them",
    needs: ["devSource"],
  },
} as const;

export const TUNING_OPTIONS = {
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
