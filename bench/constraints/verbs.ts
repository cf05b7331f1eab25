// The verb model on multi30k en-de: each of its parts, the two modes of clause projection, both
// constraint models together, and PUD. Results are kept in WORK, beside those of agreement.ts.
// usage: deno run -A bench/constraints/verbs.ts DATA WORK [parts] [modes] [retuned] [combined] [pud]
import { withConstraintModes } from "../../src/constraints/settings.ts";
import type { DecoderOptions } from "../../src/decode/translation.ts";
import {
  referenceType,
  verbCounts,
  verbScores,
} from "../../src/languages/german/verbs/accuracy.ts";
import { openVerbLexicon } from "../../src/languages/german/verbs/open_lexicon.ts";
import { VERB_MODEL } from "../../src/languages/german/verbs/training.ts";
import { EMPTY } from "../../src/languages/german/verbs/verdict.ts";
import type { VerbWeights } from "../../src/languages/german/verbs/weight_grid.ts";
import { readTrees } from "../../src/languages/treebanks.ts";
import type { Model } from "../../src/model/model.ts";
import { reweigh } from "../../src/model/weights.ts";
import { readLines } from "../../src/text/lines.ts";
import { tuneVerbFeatures, withVerbWeights } from "../../src/train/tune/verb_weights.ts";
import {
  ANALYSES,
  bleuCells,
  captionModel,
  forSeeds,
  kept,
  mean,
  multi30k,
  only,
  printRow,
  scored,
  type Scores,
  SEEDS,
  tuned,
} from "./lab.ts";
import type { Corpus } from "./models.ts";
import { pudExperiment } from "./pud.ts";

type Projection = "repair" | "always";

const parts = Deno.args.length > 2
  ? Deno.args.slice(2)
  : ["parts", "modes", "retuned", "combined", "pud"];
const both = await captionModel(), verbs = only(both, VERB_MODEL);
const lexicon = await openVerbLexicon(ANALYSES);
const NO_WEIGHTS = { complex: 0, missingVerb: 0 };

/** The weights of agreement.ts's systems. */
const agreementWeights = (mode: "off" | "hard", seed: number): Promise<number[]> =>
  tuned(mode, seed, withConstraintModes(only(both, 0), mode));

async function referenceTypes(
  { sourceTrees, targetTrees }: Corpus,
): Promise<(string | undefined)[]> {
  const references = await readTrees(targetTrees);
  return (await readTrees(sourceTrees)).map((tree, i) =>
    referenceType(tree, references[i], lexicon)
  );
}

/** By line search on dev, from the baseline's first tuning. */
function verbWeights(
  clauseProjection: Projection,
  features: (keyof VerbWeights)[],
): Promise<VerbWeights> {
  return kept(`verb-weights.${clauseProjection}.${features.join("+")}`, async () => {
    const trees = await readLines(multi30k("dev").sourceTrees);
    const examples = (await referenceTypes(multi30k("dev"))).flatMap((type, i) =>
      type ? [{ tree: trees[i], type }] : []
    );
    const start = Float64Array.from(await agreementWeights("off", 1));
    const options = { features, clauseProjection, threads: 1, report: console.error };
    return (await tuneVerbFeatures(verbs, start, examples, options)).weights;
  });
}

interface System {
  name: string;
  options: DecoderOptions;
  verbWeights: VerbWeights;
}

const BASELINE: System = {
  name: "baseline",
  options: { constraints: "off" },
  verbWeights: NO_WEIGHTS,
};
const HARD: System = {
  name: "hard",
  options: { clauseProjection: "off" },
  verbWeights: NO_WEIGHTS,
};

async function full(clauseProjection: Projection): Promise<System> {
  const weights = await verbWeights(clauseProjection, ["complex", "missingVerb"]);
  return {
    name: `${clauseProjection}+mvp+vcm`,
    options: { clauseProjection },
    verbWeights: weights,
  };
}

/** The rows of the thesis's table 9.4 that have clause projection. */
async function projected(clauseProjection: Projection): Promise<System[]> {
  const last = await full(clauseProjection), { options } = last;
  const mvp = await verbWeights(clauseProjection, ["missingVerb"]);
  return [
    { name: clauseProjection, options, verbWeights: NO_WEIGHTS },
    { name: `${clauseProjection}+mvp`, options, verbWeights: mvp },
    {
      name: `${clauseProjection}+vcm`,
      options,
      verbWeights: { ...last.verbWeights, missingVerb: 0 },
    },
    last,
  ];
}

function measured(
  set: string,
  corpus: Corpus,
  model: Model,
  system: System,
  weights: number[],
): Promise<Scores> {
  return scored({
    name: `verbs.${set}.${system.name}`,
    model: () =>
      reweigh(model, withVerbWeights(model, Float64Array.from(weights), system.verbWeights)),
    corpus,
    options: { ...system.options, inputFormat: "penn", verbalComplexes: true },
    async measure(translations) {
      const verdicts = translations.map(({ nBest }) => nBest[0].verbalComplex ?? EMPTY);
      return { verbs: verbCounts(verdicts, await referenceTypes(corpus)) };
    },
  });
}

/** t, g, m, g - t, precision, recall, F1 and BLEU, as means over the tunings. */
function report(name: string, scores: Scores[]): void {
  const [test, gold, matches] = (["test", "gold", "matches"] as const).map((count) =>
    mean(scores.map(({ verbs }) => verbs![count]))
  );
  const { precision, recall, f1 } = verbScores({ test, gold, matches });
  const cells = [test, gold, matches, gold - test, precision, recall, f1].map((n) => +n.toFixed(1));
  printRow(name, ...cells, ...bleuCells(scores));
}

const onTest = async (system: System, seed: number): Promise<Scores> =>
  measured(`test.${seed}`, multi30k("test"), verbs, system, await agreementWeights("off", seed));

if (parts.includes("modes")) {
  const onDev = (system: System, weights: number[]) =>
    measured("dev", multi30k("dev"), verbs, system, weights);
  for (const system of [BASELINE, await full("repair"), await full("always")]) {
    report(`dev ${system.name}`, [await onDev(system, await agreementWeights("off", 1))]);
  }
  const retuned = await tuned("always", 1, withConstraintModes(verbs, "hard", "always"), "penn");
  const system = { ...await full("always"), name: "always-retuned" };
  report("dev always, retuned", [await onDev(system, retuned)]);
  report("test always, retuned", [
    await measured("test.1", multi30k("test"), verbs, system, retuned),
  ]);
}

if (parts.includes("parts")) {
  for (
    const system of [BASELINE, HARD, ...await projected("repair"), ...await projected("always")]
  ) {
    report(system.name, [await onTest(system, 1)]);
  }
}

if (parts.includes("retuned")) {
  const weights = await forSeeds((seed) => tuned("repair", seed, verbs, "penn"));
  const system = { ...await full("repair"), name: "repair-retuned" };
  for (const set of ["test", "dev"] as const) {
    const run = (seed: number) =>
      measured(`${set}.${seed}`, multi30k(set), verbs, system, weights[SEEDS.indexOf(seed)]);
    report(`${set} repair, retuned`, set === "test" ? await forSeeds(run) : [await run(SEEDS[0])]);
  }
}

if (parts.includes("combined")) {
  const system = await full("repair");
  report(BASELINE.name, await forSeeds((seed) => onTest(BASELINE, seed)));
  const scores = await forSeeds(async (seed) =>
    measured(
      `combined.${seed}`,
      multi30k("test"),
      both,
      system,
      await agreementWeights("hard", seed),
    )
  );
  report("both models", scores);
}

if (parts.includes("pud")) {
  const { model, test } = await pudExperiment(), weights = await agreementWeights("off", 1);
  for (const system of [BASELINE, HARD, await full("repair"), await full("always")]) {
    report(`PUD ${system.name}`, [
      await measured("pud", test, only(model, VERB_MODEL), system, weights),
    ]);
  }
}
