import assert from "node:assert/strict";
import { prepareConstraints } from "../../src/languages/training.ts";
import { precompileConstraints } from "../../src/model/constraints/precompiled.ts";
import { extractGrammar } from "../../src/train/grammar/extract_grammar.ts";
import { openEvaluators } from "../constraints/support.ts";
import { scratch } from "../support/environment.ts";
import { stepResources } from "../support/training.ts";

const ANALYSES = [
  "der ART Case=Nom|Gender=Masc|Number=Sing|Decl=Weak",
  "die ART Case=Nom|Gender=Fem|Number=Sing|Decl=Weak",
  "Hund NN Case=Nom|Gender=Masc|Number=Sing",
  "Katze NN Case=Nom|Gender=Fem|Number=Sing",
  "Maus NN Case=Nom|Gender=Fem|Number=Sing",
].map((line) => line.replace(" ", " _ ").replaceAll(" ", "\t")).join("\n");

/** Trains on two sentences, and gives the rules with an evaluator for them. */
async function train(grammar: "ghkm" | "samt") {
  using folder = scratch();
  const data = {
    source: folder.write("en", "the dog sleeps\nthe cat sleeps\n"),
    target: folder.write("de", "der hund schläft\ndie katze schläft\n"),
    alignment: folder.write("links", "0-0 1-1 2-2\n".repeat(2)),
    targetTrees: folder.write(
      "trees",
      ["(ART Der) (NN Hund)", "(ART Die) (NN Katze)"].map((subject) =>
        `(S (NP-SB ${subject}) (VVFIN schläft))\n`
      ).join(""),
    ),
    out: folder.path,
  };
  const { annotator, finish } = await prepareConstraints({
    ...data,
    models: ["agreement"],
    analyses: folder.write("analyses", ANALYSES),
  });
  using own = stepResources();
  const { ruleTable } = await extractGrammar({
    ...data,
    grammar,
    annotator,
    hiero: { minHoleSource: 1 },
  }, own);
  const resources = Object.fromEntries(
    [...(await finish(ruleTable)).files].map((
      [name, file],
    ) => [name, Deno.readFileSync(`${folder.path}/${file}`)]),
  );
  const lines = Deno.readTextFileSync(ruleTable).trim().split("\n").map((line) =>
    line.split("|||")
  );
  const sides = lines.map((fields) => fields[1].trim());
  const rules = {
    count: lines.length,
    annotation: (rule: number) => lines[rule].slice(6).join("|||"),
    target(rule: number) {
      let child = 0;
      return sides[rule].split(" ").slice(0, -1).map((symbol) =>
        symbol[0] === "[" ? child++ : symbol
      );
    },
  };
  const [evaluator] = openEvaluators(
    { ...resources, ...precompileConstraints(resources, rules) },
    rules,
  );
  const apply = (side: string, ...states: number[]) => {
    assert.ok(sides.includes(side), side);
    return evaluator.evaluate(sides.indexOf(side), states);
  };
  return { apply, lexicon: new TextDecoder().decode(resources["constraints.0.lexicon"]) };
}

for (const grammar of ["ghkm", "samt"] as const) {
  Deno.test(`${grammar} rules that were extracted with constraints refuse the wrong article`, async () => {
    const { apply, lexicon } = await train(grammar);
    const failures = (article: string, noun: string) =>
      apply(`[X][ART] ${noun} [NP-SB]`, apply(`${article} [ART]`).state).failures;
    assert.deepEqual([
      failures("der", "hund"),
      failures("die", "katze"),
      failures("die", "hund"),
      failures("der", "katze"),
    ], [0, 0, 1, 1]);
    assert.match(lexicon, /^schläft \|\|\| \[CAT:VVFIN\]$/m);
    assert.doesNotMatch(lexicon, /maus/i);
  });
}
