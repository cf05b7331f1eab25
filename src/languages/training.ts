import { formatAdjacency } from "../model/constraints/adjacency.ts";
import { formatSetIds } from "../model/constraints/annotation.ts";
import { resourceName, type ResourcePart } from "../model/constraints/model.ts";
import { formatCaseTable } from "../model/constraints/tables.ts";
import { Numbering } from "../model/constraints/value_sets.ts";
import { OTHER_WORDS } from "../model/lm/word_classes.ts";
import { writeAtomically } from "../text/files.ts";
import type { Warn } from "../text/input_error.ts";
import { writeLines } from "../text/line_files.ts";
import { type Coverage, coverageWarning, describeCoverage } from "./coverage.ts";
import { openAnalyser } from "./german/agreement/analyser.ts";
import { caseProbabilities, predominantCases } from "./german/agreement/case_frequencies.ts";
import {
  type InductionOptions,
  SELECTION_TABLE,
  selectionFor,
} from "./german/agreement/induction.ts";
import { inflectedRules } from "./german/agreement/inflected_rules.ts";
import {
  ADJACENT_RELATIONS,
  AGREEMENT_MODEL,
  type Relation,
  RELATIONS,
} from "./german/agreement/relations.ts";
import { trainAgreement } from "./german/agreement/training.ts";
import { CLASS_OF_UNKNOWN_WORDS } from "./german/agreement/word_classes.ts";
import { type AnnotatorOptions, SET_SEPARATOR } from "./german/annotator.ts";
import { openVerbLexicon } from "./german/verbs/open_lexicon.ts";
import { type TrainedVerbs, trainVerbs } from "./german/verbs/training.ts";
import { CONSTRAINT_MODELS } from "./options.ts";
import { DROPPED_VERBS, INFLECTED, type RuleFeature } from "./rule_features.ts";
import { RELATIONS_RESOURCE } from "./universal/relations.ts";
import { trainUniversalAgreement } from "./universal/training.ts";

export interface ConstraintTraining {
  models: readonly typeof CONSTRAINT_MODELS[number][];
  /** The tokenised text that the rules are extracted from. */
  target: string;
  targetTrees: string;
  sourceTrees?: string;
  /**
   * Present if agreement comes from these Universal Dependencies, and not from the German model.
   */
  dependencies?: string;
  /** A file of relations for them. They are learnt if it is absent. */
  agreement?: string;
  /** SMOR output, full forms or CoNLL-U. The built-in dictionary if absent. */
  analyses?: string;
  /** Of the analyses, if they are not UTF-8 or marked UTF-16. */
  encoding?: string;
  /** All if absent. */
  relations?: readonly Relation[];
  /** The share from which a function demands a case (0.95 if absent), or odds for all cases. */
  caseThreshold?: number | "probabilities";
  /** The share of a target side's occurrences that its constraints need. 0.7 if absent. */
  minShare?: number;
  /** The folder to write to. */
  out: string;
  /** Hears how much of the text the constraints bind. */
  report?: Warn;
}

/** Names of files in the output folder, by the names that they have under `[resources]`. */
export type ResourceFiles = Map<string, string>;

export interface PreparedConstraints {
  /** For `extractGrammar`. */
  annotator: {
    module: string;
    options: unknown;
    minShare?: number;
    format(winners: string[], lhs: string): string;
  };
  /** Once extraction is over, writes the tables and lexicons, and adds to the rule table. */
  finish(ruleTable: string): Promise<{ files: ResourceFiles; added?: Additions }>;
}

/** What the German models add to a model, beside their constraints. */
interface Additions {
  ruleFeatures: RuleFeature[];
  inflectedRules?: number;
  /** The name of a file in the output folder. */
  wordClasses?: string;
}

type AfterExtraction = (ruleTable: string) => Promise<Additions>;

function reportCoverage({ report, dependencies }: ConstraintTraining, coverage: Coverage): void {
  const warning = coverageWarning(coverage, !dependencies);
  report?.(describeCoverage(coverage));
  if (warning) report?.(warning);
}

async function prepareAgreement(
  training: ConstraintTraining,
  files: ResourceFiles,
): Promise<{ options: InductionOptions; afterExtraction: AfterExtraction }> {
  const { relations = RELATIONS, caseThreshold = 0.95, out } = training;
  const { lexicon, cases, adjacency, classes, coverage, inflector } = await trainAgreement(
    training,
    await openAnalyser(training.analyses, { encoding: training.encoding }),
    relations,
  );
  reportCoverage(training, coverage);
  await writeAtomically(`${out}/agreement.cases`, formatCaseTable(cases));
  const write = async (part: ResourcePart, text: string): Promise<void> => {
    await writeAtomically(`${out}/agreement.${part}`, text);
    files.set(resourceName(AGREEMENT_MODEL, part), `agreement.${part}`);
  };
  const afterExtraction: AfterExtraction = async (ruleTable) => {
    const rules = await inflectedRules(ruleTable, inflector);
    await Deno.writeTextFile(ruleTable, rules.map((line) => `${line}\n`).join(""), {
      append: true,
    });
    // The inflected rules have added their words to these.
    await write("lexicon", lexicon.format());
    await write("selection", SELECTION_TABLE);
    if (ADJACENT_RELATIONS.every((relation) => relations.includes(relation))) {
      await write("adjacency", formatAdjacency(adjacency));
    }
    const wordClasses = "agreement.classes";
    const lines = [[OTHER_WORDS, CLASS_OF_UNKNOWN_WORDS], ...classes.ofWord].map((l) =>
      l.join(" ")
    );
    await writeLines(`${out}/${wordClasses}`, lines);
    return { ruleFeatures: [INFLECTED], inflectedRules: rules.length, wordClasses };
  };
  const demanded = caseThreshold === "probabilities"
    ? caseProbabilities(cases)
    : predominantCases(cases, caseThreshold);
  return { options: { relations, cases: demanded }, afterExtraction };
}

async function prepareVerbs(training: ConstraintTraining): Promise<TrainedVerbs> {
  const lexicon = await openVerbLexicon(training.analyses, training);
  return trainVerbs({ ...training, lexicon });
}

type Plugin = Pick<PreparedConstraints["annotator"], "module" | "options"> & {
  afterExtraction?: AfterExtraction;
};

async function prepareGerman(training: ConstraintTraining, files: ResourceFiles): Promise<Plugin> {
  const verbs = training.models.includes("verbs") ? await prepareVerbs(training) : undefined;
  for (const [name, file] of verbs?.files ?? []) files.set(name, file);
  const agreement = training.models.includes("agreement")
    ? await prepareAgreement(training, files)
    : undefined;
  const options: AnnotatorOptions = { agreement: agreement?.options, verbs: Boolean(verbs) };
  const module = import.meta.resolve("./german/annotator.ts");
  const afterExtraction: AfterExtraction = async (ruleTable) => {
    await verbs?.markRules?.(ruleTable);
    const added = await agreement?.afterExtraction(ruleTable) ?? { ruleFeatures: [] };
    if (verbs?.markRules) added.ruleFeatures.push(DROPPED_VERBS);
    return added;
  };
  return { module, options, afterExtraction };
}

async function prepareUniversal(
  training: ConstraintTraining,
  files: ResourceFiles,
): Promise<Plugin> {
  const { dependencies, targetTrees, agreement, analyses, encoding, out } = training;
  const { relations, lexicon, annotator, coverage } = await trainUniversalAgreement(
    dependencies!,
    targetTrees,
    {
      relations: agreement,
      analyses,
      encoding,
    },
  );
  reportCoverage(training, coverage);
  await writeAtomically(`${out}/${RELATIONS_RESOURCE}`, relations);
  await writeAtomically(`${out}/agreement.lexicon`, lexicon);
  files.set(RELATIONS_RESOURCE, RELATIONS_RESOURCE).set(
    resourceName(AGREEMENT_MODEL, "lexicon"),
    "agreement.lexicon",
  );
  return annotator;
}

/** Writes the lexicons, and gives rule extraction what it needs to induce constraints. */
export async function prepareConstraints(
  training: ConstraintTraining,
): Promise<PreparedConstraints> {
  const { models, minShare, out } = training, files: ResourceFiles = new Map();
  const { afterExtraction, ...plugin } =
    await (training.dependencies ? prepareUniversal : prepareGerman)(training, files);
  const tables = CONSTRAINT_MODELS.map(() => new Numbering());
  const format = (winners: string[], lhs: string): string => {
    const sets = winners.flatMap((text, table) =>
      text.split(SET_SEPARATOR).filter(Boolean).map((set) => ({
        table,
        id: tables[table].id(set) + 1,
      }))
    );
    return sets.length > 0 ? formatSetIds({ sets, selection: selectionFor(lhs) }) : "";
  };
  const finish = async (ruleTable: string) => {
    for (const model of models) {
      const table = CONSTRAINT_MODELS.indexOf(model);
      const lines = tables[table].texts.map((set, i) => `${i + 1} ||| ${set}\n`);
      await writeAtomically(`${out}/${model}.constraints`, lines.join(""));
      files.set(resourceName(table, "table"), `${model}.constraints`);
    }
    return { files, added: await afterExtraction?.(ruleTable) };
  };
  return { annotator: { ...plugin, minShare, format }, finish };
}
