import { MAX_N_BEST } from "../../decode/translation.ts";
import { FILE, oneOf, several, text, wholeNumber } from "../../options.ts";

export const DEVELOPMENT_OPTIONS = {
  devSource: { kind: FILE, help: "sentences to tune on", needs: ["devTarget"] },
  devTarget: {
    kind: several(FILE),
    help: "one or more reference translations of them",
    needs: ["devSource"],
  },
} as const;

export const TUNING_OPTIONS = {
  method: { kind: oneOf(["mert", "mira"]), help: "the optimiser", default: "mert" },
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
