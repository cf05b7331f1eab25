import { ANALYSES } from "../../languages/options.ts";
import { ENCODING, FILE, inGroup, oneOf, SWITCH, wholeNumber } from "../../options.ts";
import { type TokenizerName, TOKENIZERS } from "./tokenize.ts";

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
