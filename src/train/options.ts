/** The options of training, for the command and the library. */
import { MIB } from "../arrays.ts";
import { FEATURE } from "../features/modules.ts";
import {
  CONSTRAINT_OPTIONS,
  type ConstraintTraining,
  refuseStrayOptions,
} from "../languages/train.ts";
import {
  ENCODING,
  FILE,
  FOLDER,
  inGroup,
  type Kind,
  listOf,
  numberBetween,
  numberWhere,
  oneOf,
  orWord,
  pick,
  several,
  type Spell,
  SWITCH,
  type Taken,
  text,
  UsageError,
  wholeNumber,
} from "../options.ts";
import type { Warn } from "../text/input_error.ts";
import { EXECUTOR_OPTIONS } from "../translate/bulk/executor.ts";
import { checkSubmission } from "../translate/bulk/slurm/submission.ts";
import { DEVICES, POP_LIMIT, THREADS } from "../translate/options.ts";
import { extractionSettings, GRAMMAR_OPTIONS } from "./grammar/flags.ts";
import type { ExtractionSettings } from "./grammar/options.ts";
import { checkTreeOptions } from "./grammar/tree_options.ts";
import { onSlurm } from "./shards/cluster.ts";
import {
  checkDevelopmentFiles,
  CORPUS_FORMATS,
  DEVELOPMENT_OPTIONS,
  LANGUAGE_OPTIONS,
  TUNING_OPTIONS,
} from "./tune/options.ts";
import type { TuningOptions } from "./tune/tune_model.ts";
import { defaultMemory } from "./workspace/memory.ts";
import type { Machine } from "./workspace/workspace.ts";

/** A bare number is MiB. */
const MEMORY: Kind<string | number, number> = {
  ...text("size"),
  demand: "a size of 256M or more, such as 800M or 4G",
  take(size) {
    const [, number, unit = "m"] = /^(\d+(?:\.\d+)?) ?(?:([kmgt])(?:i?b)?)?$/i.exec(`${size}`) ??
      [];
    const bytes = Math.floor(Number(number) * 1024 ** ("kmgt".indexOf(unit.toLowerCase()) + 1));
    return bytes >= 256 * MIB ? bytes : undefined;
  },
};

const THRESHOLDS = listOf(
  wholeNumber(0),
  "a list of counts, which may not fall from one order to the next",
  (counts) => counts.every((count, at) => at === 0 || count >= counts[at - 1]),
);

/** Beyond this, counts would lose their precision. */
const WIDEST_RATIO = 1000;
const CORPUS_WEIGHTS = listOf(
  numberWhere("a number above 0", (weight) => weight > 0),
  `a list of numbers above 0, none more than ${WIDEST_RATIO} times another`,
  (weights) => Math.max(...weights) <= WIDEST_RATIO * Math.min(...weights),
);

const LM_ORDER = 5, SUBWORD_LM_ORDER = 7;
export const LM_PRUNE = [0, 0, 1];

export const TRAIN_OPTIONS = {
  source: { kind: several(FILE), help: "source sentences, one a line", needs: ["target"] },
  target: { kind: several(FILE), help: "their translations, a file for each", needs: ["source"] },
  corpus: { kind: several(FILE), help: `both sides in one file: ${CORPUS_FORMATS}` },
  corpusWeights: {
    kind: CORPUS_WEIGHTS,
    help: "how much a pair of each counts, as 1,5; those of --source come first",
    usually: "the same for all",
    excludes: ["ruleTable"],
  },
  keepMemory: { kind: SWITCH, help: "store the corpus in the model, as a translation memory" },
  out: { kind: FOLDER, help: "the model folder to write", isRequired: true },
  threads: THREADS,
  memory: {
    kind: MEMORY,
    help: "the limit for the whole run, as 800M or 4G",
    usually: "half of the machine's",
  },
  diskCheck: { kind: SWITCH, help: "start even if the disk seems too small", forms: ["off"] },
  ...inGroup("Text", {
    encoding: ENCODING,
    tokenized: { kind: SWITCH, help: "the text is tokenised already; leave it as it is" },
    ...LANGUAGE_OPTIONS,
    splitCompounds: {
      kind: SWITCH,
      help: "split source compounds",
      usually: "in raw text, if the language has them",
      forms: ["on", "off"],
    },
    subwords: {
      kind: wholeNumber(0, 100_000),
      help: "translate parts of words, from this many byte-pair merges; 0 keeps words whole",
      usually: "0, or what suits the development set of a small corpus",
      excludes: ["sourceTrees", "targetTrees"],
    },
    rareWords: {
      kind: oneOf(["source", "target", "both"]),
      help: "divide only the rare words of this side",
      needs: ["subwords"],
    },
    maxLength: {
      kind: wholeNumber(1, 1000),
      help: "drop pairs with a longer sentence",
      default: 250,
    },
    maxRatio: {
      kind: numberBetween(1, 1000),
      help: "drop pairs whose lengths differ by a higher factor",
      default: 9,
    },
    sourceTrees: {
      kind: FILE,
      help: "a parse of each source sentence, for verbs or tree-to-string ghkm",
    },
    targetTrees: { kind: FILE, help: "a parse of each target sentence" },
  }),
  ...inGroup("Alignment and language models", {
    alignment: { kind: FILE, help: "your own links, source-target", excludes: ["ruleTable"] },
    flipAlignment: { kind: SWITCH, help: "your links are target-source", needs: ["alignment"] },
    alignTension: {
      kind: orWord(numberBetween(0, 20), "learn"),
      help: 'the aligner\'s pull to the diagonal, or "learn"',
      default: 4,
      excludes: ["alignment", "ruleTable"],
    },
    monolingual: {
      kind: several(FILE),
      help: "target-language text; each file gives a language model",
    },
    lm: { kind: several(FILE), help: "your own language models, ARPA or KenLM binary" },
    lmOrder: {
      kind: wholeNumber(1, 10),
      help: "the longest n-gram",
      usually: `${LM_ORDER}; ${SUBWORD_LM_ORDER} with subwords`,
    },
    lmPrune: {
      kind: THRESHOLDS,
      help: "for each order, the highest count to drop",
      usually: `${LM_PRUNE}; 0 for respelling`,
    },
  }),
  ...GRAMMAR_OPTIONS,
  ...CONSTRAINT_OPTIONS,
  ...inGroup("Negation", {
    negation: { kind: SWITCH, help: "let rules add or drop a negation freely", forms: ["off"] },
    negators: {
      kind: listOf(text("word")),
      help: "a few words that negate in one of the languages, as not,no,never",
      usually: "those of the languages, if Chartloom knows them",
      excludes: ["negation", "ruleTable"],
    },
  }),
  ...inGroup("Neural features", {
    neural: {
      kind: SWITCH,
      help: "train a network that rescores the best translations",
      excludes: ["ruleTable"],
    },
    device: { kind: oneOf(DEVICES), help: "what trains it", usually: "auto", needs: ["neural"] },
  }),
  ...inGroup("Tuning", {
    ...DEVELOPMENT_OPTIONS,
    holdOut: {
      kind: wholeNumber(1, 100_000),
      help: "tune on this many pairs of the corpus, and train on the others",
      excludes: ["devSource", "devCorpus"],
    },
    weights: { kind: FILE, help: "weights to start from, or to keep if there is no tuning" },
    feature: FEATURE,
    ...TUNING_OPTIONS,
    popLimit: { ...POP_LIMIT, help: "the width of the search, kept in the model", default: 100 },
  }),
  ...inGroup("Alignment and extraction on a cluster", EXECUTOR_OPTIONS),
} as const;

/** The options that reach the stages only as a plan's `tuning`, `extraction` or `cluster`. */
type Bundled = "grammar" | keyof typeof TUNING_OPTIONS | keyof typeof EXECUTOR_OPTIONS;

/** The options as the stages take them. */
export interface TrainingPlan
  extends Machine, Omit<Taken<typeof TRAIN_OPTIONS>, Bundled | keyof Machine> {
  lmOrder: number;
  /** What it becomes if subwords are chosen on the development set. */
  subwordLmOrder: number;
  /** The file with the numbers of the pairs that are held out, once they are chosen. */
  heldOut?: string;
  tuning: TuningOptions;
  extraction: ExtractionSettings;
  /** What decides the constraints, besides the corpus and the analyses. It must be JSON data. */
  induction?: Pick<
    ConstraintTraining,
    "models" | "relations" | "caseThreshold" | "minShare" | "encoding"
  >;
}

/** Checks how the options go together, and sorts them by stage. */
export function planTraining(
  options: Taken<typeof TRAIN_OPTIONS>,
  sbatch: string[],
  spell: Spell,
  warn: Warn,
): TrainingPlan {
  const { constraints: models, relations, caseThreshold, encoding } = options;
  const hasDevelopment = options.devSource || options.devCorpus;
  const refuse = (key: string, needed: string): never => {
    throw new UsageError(`${key} needs ${needed}`);
  };
  if (!options.source && !options.corpus) {
    throw new UsageError(
      `${spell("source")} and ${spell("target")}, or ${spell("corpus")}, are required`,
    );
  }
  const { source = [], target = [], corpus = [], corpusWeights } = options;
  if (source.length !== target.length) {
    const counts = `${source.length} and ${target.length}`;
    throw new UsageError(
      `${spell("source")} and ${spell("target")} need as many files, not ${counts}`,
    );
  }
  const corpora = source.length + corpus.length;
  if (corpusWeights && corpusWeights.length !== corpora) {
    refuse(
      spell("corpusWeights"),
      `a number for each corpus: ${corpora}, not ${corpusWeights.length}`,
    );
  }
  checkDevelopmentFiles(options, spell);
  if (options.splitCompounds && options.sourceTrees) {
    throw new UsageError(`${spell("splitCompounds")} cannot be used with ${spell("sourceTrees")}`);
  }
  if (options.neural && !hasDevelopment && !options.holdOut) {
    refuse(spell("neural"), spell("devSource"));
  }
  refuseStrayOptions(options, spell);
  checkSubmission(options.executor, sbatch);
  checkTreeOptions(options, spell, warn);
  return {
    ...options,
    lmOrder: options.lmOrder ?? (options.subwords ? SUBWORD_LM_ORDER : LM_ORDER),
    subwordLmOrder: options.lmOrder ?? SUBWORD_LM_ORDER,
    memory: options.memory ?? defaultMemory(),
    cluster: options.executor === "slurm"
      ? onSlurm({ ...pick(options, EXECUTOR_OPTIONS), sbatch })
      : undefined,
    tuning: pick(options, TUNING_OPTIONS),
    extraction: extractionSettings(options, spell),
    induction: models &&
      { models, relations, caseThreshold, minShare: options.minConstraintShare, encoding },
  };
}
