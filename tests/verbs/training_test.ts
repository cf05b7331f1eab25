import assert from "node:assert/strict";
import { prepareConstraints } from "../../src/languages/training.ts";
import { ConstraintEvaluator } from "../../src/model/constraints/evaluator.ts";
import { ConstraintModel } from "../../src/model/constraints/model.ts";
import { extractGrammar } from "../../src/train/grammar/extract_grammar.ts";
import { scratch } from "../support/environment.ts";
import { stepResources } from "../support/training.ts";

const s = (finite: string, phrase: string) => `(S-TOP (PPER es) (VAFIN ${finite}) ${phrase})\n`;

Deno.test("extracted rules do not combine into 'hat ... kritisiert worden'", async () => {
  using folder = scratch();
  const files = {
    source: folder.write("en", "it has played\nit has been criticized\n"),
    target: folder.write("de", "es hat gespielt\nes ist kritisiert worden\n"),
    alignment: folder.write("links", "0-0 1-1 2-2\n0-0 1-1 2-3 3-2\n"),
    targetTrees: folder.write(
      "trees",
      s("hat", "(VP-OC (VVPP gespielt))") +
        s("ist", "(VP-OC (VP-OC (VVPP kritisiert)) (VAPP worden))"),
    ),
    out: folder.path,
  };
  const { annotator, finish } = await prepareConstraints({ ...files, models: ["verbs"] });
  using own = stepResources();
  const { ruleTable } = await extractGrammar({ ...files, grammar: "ghkm", annotator }, own);
  const resources = [...(await finish(ruleTable)).files]
    .map(([name, file]) => [name, Deno.readFileSync(`${folder.path}/${file}`)]);
  const rules = Deno.readTextFileSync(ruleTable).trim().split("\n").map((line) =>
    line.split("|||")
  );
  const evaluator = new ConstraintEvaluator(new ConstraintModel(1, Object.fromEntries(resources)), {
    count: rules.length,
    annotation: (rule) => rules[rule].slice(6).join("|||"),
    target: (rule) =>
      rules[rule][1].trim().split(" ").slice(0, -1).map((w) => w[0] === "[" ? 0 : w),
  });
  const apply = (target: string, ...states: number[]) =>
    evaluator.evaluate(rules.findIndex((fields) => fields[1].trim() === target), states);
  const { state } = apply("kritisiert worden [VP-OC]");
  assert.equal(apply("es ist [X][VP-OC] [S-TOP]", state).failures, 0);
  assert.equal(apply("es hat [X][VP-OC] [S-TOP]", state).failures, 1);
});
