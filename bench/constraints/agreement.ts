// BLEU and failures on multi30k en-de with agreement off, soft and hard, and with each relation added
// in turn. Results are kept in WORK, so a run can be stopped, and parts can run side by side.
// usage: deno run -A bench/constraints/agreement.ts DATA WORK [off] [soft] [hard] [ablation]
import { join } from "node:path";
import {
  type Constraint,
  formatConstraints,
  parseConstraints,
} from "../../src/constraints/constraint.ts";
import { resourceName } from "../../src/constraints/model.ts";
import { CONSTRAINT_MODES } from "../../src/constraints/modes.ts";
import { compiledName } from "../../src/constraints/precompiled.ts";
import { resourceLines } from "../../src/constraints/records.ts";
import { withConstraintModes } from "../../src/constraints/settings.ts";
import type { DerivationNode } from "../../src/decode/translation.ts";
import { openAnalyser } from "../../src/languages/german/agreement/analyser.ts";
import {
  AGREEMENT_MODEL,
  type Relation,
  RELATIONS,
} from "../../src/languages/german/agreement/relations.ts";
import { trainAgreement } from "../../src/languages/german/agreement/training.ts";
import type { Model } from "../../src/model/model.ts";
import {
  ANALYSES,
  bleuCells,
  captionModel,
  forSeeds,
  mean,
  multi30k,
  only,
  outputOf,
  printRow,
  scored,
  SEEDS,
  tuned,
  weighted,
  WORK,
} from "./lab.ts";

const parts = Deno.args.length > 2 ? Deno.args.slice(2) : [...CONSTRAINT_MODES, "ablation"];
const model = only(await captionModel(), AGREEMENT_MODEL), corpus = multi30k("test");

function failuresIn({ constraints = [], children }: DerivationNode): number {
  const own = constraints.flatMap(({ failures }) => failures).length;
  return children.reduce((sum, child) => sum + failuresIn(child), own);
}

/** The mean number of runs with an article that fail, by the counter that sees only strings. */
async function failingRuns(system: string): Promise<string> {
  const counter = new URL("../string_agreement.ts", import.meta.url).href;
  const files = SEEDS.map((seed) => outputOf(`${system}.${seed}`));
  const { stdout } = await new Deno.Command(Deno.execPath(), {
    args: ["run", "-A", counter, ANALYSES, ...files],
  }).output();
  const rows = new TextDecoder().decode(stdout).trim().split("\n").slice(1).map((row) =>
    row.split("\t")
  );
  const [runs, failing] = [1, 2].map((column) => mean(rows.map((row) => Number(row[column]))));
  return `${failing.toFixed(1)} of ${runs.toFixed(0)}`;
}

/** The relation for which induction demands a value of each feature. */
const DEMANDED_BY: Record<string, Relation> = {
  DECL: "declension",
  CASE: "np-case",
  NUMBER: "subject-verb",
  PERSON: "subject-verb",
};

/** What `train --relations` would give, but for the vote between a rule's conflicting constraints. */
async function withRelations(relations: Relation[]): Promise<Model> {
  const file = (name: string): string => join(WORK, "both/stages/corpus", name);
  const texts = { target: file("target.txt"), targetTrees: file("target.trees") };
  const { lexicon } = await trainAgreement(texts, await openAnalyser(ANALYSES), relations);
  const isKept = ({ kind, term }: Constraint): boolean => {
    const relation = kind === "relative" ? undefined : DEMANDED_BY[term.path.at(-1)!];
    return !relation || relations.includes(relation);
  };
  const table = resourceName(AGREEMENT_MODEL, "table"), encoder = new TextEncoder();
  const sets = resourceLines(model.resources[table], table).filter(Boolean).map((line) => {
    const [id, text] = line.split(" ||| "), constraints = parseConstraints(text).filter(isKept);
    return `${id} ||| ${formatConstraints(constraints) || '<1"UNUSED">=<1"UNUSED">'}`;
  });
  const resources = {
    ...model.resources,
    [table]: encoder.encode(sets.join("\n")),
    [resourceName(AGREEMENT_MODEL, "lexicon")]: encoder.encode(lexicon.format()),
  };
  delete resources[compiledName(AGREEMENT_MODEL)];
  return { ...model, resources };
}

for (const mode of CONSTRAINT_MODES.filter((mode) => parts.includes(mode))) {
  const system = withConstraintModes(model, mode);
  await forSeeds((seed) => tuned(mode, seed, system));
  const scores = await forSeeds((seed) =>
    scored({
      name: `${mode}.${seed}`,
      model: async () => weighted(system, await tuned(mode, seed, system)),
      corpus,
      options: { derivations: true },
      measure: (all) => ({
        failures: all.reduce((sum, { nBest }) => sum + failuresIn(nBest[0].derivation!), 0),
      }),
    })
  );
  const failures = mean(scores.map(({ failures }) => failures!)).toFixed(1);
  printRow(mode, ...bleuCells(scores), failures, await failingRuns(mode));
}

for (const [i, relation] of parts.includes("ablation") ? RELATIONS.entries() : []) {
  let system = i === RELATIONS.length - 1 ? model : undefined;
  const scores = await forSeeds((seed) =>
    scored({
      name: `${relation}.${seed}`,
      model: async () =>
        weighted(
          system ??= await withRelations(RELATIONS.slice(0, i + 1)),
          await tuned("off", seed, withConstraintModes(model, "off")),
        ),
      corpus,
    })
  );
  printRow(`+ ${relation}`, ...bleuCells(scores), await failingRuns(relation));
}
