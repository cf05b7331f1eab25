/** The options of training for the constraint models. */
import { CONSTRAINT_MODES, PROJECTION_MODES } from "../model/constraints/settings.ts";
import {
  FILE,
  inGroup,
  numberWhere,
  oneOf,
  orWord,
  someOf,
  type Spell,
  SWITCH,
  type Taken,
  UsageError,
} from "../options.ts";
import type { Warn } from "../text/input_error.ts";
import { RELATIONS } from "./german/agreement/relations.ts";

/** The constraint models, each at the number by which rules name it. */
export const CONSTRAINT_MODELS = ["agreement", "verbs"] as const;
export type ModelName = typeof CONSTRAINT_MODELS[number];

export const ANALYSES = {
  kind: FILE,
  help: "more word forms: CoNLL-U, full forms or, for German, SMOR output",
  usually: "for German, a dictionary",
} as const;

export const AGREEMENT = {
  kind: FILE,
  help: 'which relations of Universal Dependencies share which features, or "learn"',
} as const;

/** The file that `--agreement` names, if it names one. */
export function relationsFile(agreement?: string): string | undefined {
  return agreement === "learn" ? undefined : agreement;
}

const share = numberWhere("a number above 0.5 and up to 1", (x) => x > 0.5 && x <= 1);
const needs = ["constraints"];

export const CONSTRAINT_OPTIONS = inGroup("Constraints", {
  constraints: {
    kind: someOf(CONSTRAINT_MODELS),
    help: "agreement, and for German also verbs",
    excludes: ["ruleTable"],
  },
  constraintMode: {
    kind: oneOf(CONSTRAINT_MODES),
    help: "what a failure does, kept in the model",
    usually: "hard",
    needs,
  },
  analyses: { ...ANALYSES, needs },
  agreement: {
    ...AGREEMENT,
    usually: "German's own; otherwise learn",
    excludes: ["relations", "caseThreshold"],
  },
  relations: {
    kind: someOf(RELATIONS),
    help: "kinds of German agreement",
    usually: RELATIONS.join(),
  },
  caseThreshold: {
    kind: orWord(share, "probabilities"),
    help: 'the share from which a function demands a case, or "probabilities"',
    usually: "0.95",
  },
  inflectionModel: {
    kind: SWITCH,
    help: "leave out German's language model over tags and inflections",
    forms: ["off"],
  },
  minConstraintShare: {
    kind: share,
    help: "the share of a target side's occurrences that its constraints need",
    usually: "0.7",
    needs,
  },
  clauseProjection: {
    kind: oneOf(PROJECTION_MODES),
    help: "when source clauses bind the search",
    usually: "compete",
  },
  devSourceTrees: { kind: FILE, help: "a parse of each sentence to tune on" },
  devTargetTrees: {
    kind: FILE,
    help: "a parse of each of their first references",
    needs: ["devSourceTrees"],
  },
});

const OPTIONS_OF = {
  agreement: ["agreement", "relations", "caseThreshold", "inflectionModel"],
  verbs: ["clauseProjection", "devTargetTrees"],
} as const;

export function refuseStrayOptions(options: Taken<typeof CONSTRAINT_OPTIONS>, spell: Spell): void {
  for (const model of CONSTRAINT_MODELS) {
    const stray = OPTIONS_OF[model].find((key) => options[key] !== undefined);
    if (!stray || options.constraints?.includes(model)) continue;
    throw new UsageError(`${spell(stray)} needs ${spell("constraints")} ${model}`);
  }
}

type Chosen = "agreement" | "analyses" | "relations" | "caseThreshold";

export interface ConstraintTraining extends Pick<Taken<typeof CONSTRAINT_OPTIONS>, Chosen> {
  models: readonly ModelName[];
  /** The tokenised text that the rules are extracted from. */
  target: string;
  targetTrees: string;
  /** Without English trees there is no verb table, and so no h_vcm. */
  sourceTrees?: string;
  /** Present if agreement comes from these Universal Dependencies, not from the German model. */
  dependencies?: string;
  /** Of the analyses, if they are not UTF-8 or marked UTF-16. */
  encoding?: string;
  /** The share of a target side's occurrences that its constraints need. 0.7 if absent. */
  minShare?: number;
  /** The folder to write to. */
  out: string;
  /** Hears how much of the text the constraints bind. */
  report?: Warn;
}

/** Writes a file in the output folder, and lists it under `[resources]`, by default as it is named. */
export type Store = (file: string, text: string, resource?: string) => Promise<void>;
