import { formatSetIds } from "../model/constraints/annotation.ts";
import { resourceName } from "../model/constraints/model.ts";
import { Numbering } from "../model/constraints/value_sets.ts";
import { writeAtomically } from "../text/files.ts";
import { selectionFor } from "./german/agreement/constraints.ts";
import { trainAgreement } from "./german/agreement/training.ts";
import { type AnnotatorOptions, SET_SEPARATOR } from "./german/annotator.ts";
import { trainVerbs } from "./german/verbs/training.ts";
import { CONSTRAINT_MODELS, type ConstraintTraining, type Store } from "./options.ts";
import { DROPPED_VERBS, INFLECTED, type RuleFeature } from "./rule_features.ts";
import { trainUniversalAgreement } from "./universal/training.ts";

/** Names of files in the output folder, by the names that they have under `[resources]`. */
type ResourceFiles = Map<string, string>;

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

type Plugin = Pick<PreparedConstraints["annotator"], "module" | "options"> & {
  afterExtraction?(ruleTable: string): Promise<Additions>;
};

async function trainGerman(training: ConstraintTraining, store: Store): Promise<Plugin> {
  const { models } = training, verbs = models.includes("verbs");
  const markRules = verbs ? await trainVerbs(training, store) : undefined;
  const agreement = models.includes("agreement")
    ? await trainAgreement(training, store)
    : undefined;
  return {
    module: import.meta.resolve("./german/annotator.ts"),
    options: { agreement: agreement?.options, verbs } satisfies AnnotatorOptions,
    async afterExtraction(ruleTable) {
      await markRules?.(ruleTable);
      const ruleFeatures: RuleFeature[] = agreement ? [INFLECTED] : [];
      if (markRules) ruleFeatures.push(DROPPED_VERBS);
      return { ruleFeatures, ...await agreement?.afterExtraction(ruleTable) };
    },
  };
}

/** Writes the lexicons, and gives rule extraction what it needs to induce constraints. */
export async function prepareConstraints(
  training: ConstraintTraining,
): Promise<PreparedConstraints> {
  const { models, minShare, out } = training, files: ResourceFiles = new Map();
  const store: Store = async (file, text, resource = file) => {
    await writeAtomically(`${out}/${file}`, text);
    files.set(resource, file);
  };
  const train = training.dependencies ? trainUniversalAgreement : trainGerman;
  const { afterExtraction, ...plugin }: Plugin = await train(training, store);
  const tables = CONSTRAINT_MODELS.map(() => new Numbering());
  const format = (winners: string[], lhs: string): string => {
    const sets = winners.flatMap((text, table) =>
      text.split(SET_SEPARATOR).filter(Boolean)
        .map((set) => ({ table, id: tables[table].id(set) + 1 }))
    );
    return sets.length > 0 ? formatSetIds({ sets, selection: selectionFor(lhs) }) : "";
  };
  const finish = async (ruleTable: string) => {
    for (const model of models) {
      const table = CONSTRAINT_MODELS.indexOf(model);
      const lines = tables[table].texts.map((set, i) => `${i + 1} ||| ${set}\n`);
      await store(`${model}.constraints`, lines.join(""), resourceName(table, "table"));
    }
    return { files, added: await afterExtraction?.(ruleTable) };
  };
  return { annotator: { ...plugin, minShare, format }, finish };
}
