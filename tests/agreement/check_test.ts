import assert from "node:assert/strict";
import { checkAgreement } from "../../src/languages/german/agreement/constraints.ts";
import { dictionaryAnalyser } from "../../src/languages/german/agreement/dictionary.ts";
import {
  type Relation,
  RELATIONS,
  wordReadings,
} from "../../src/languages/german/agreement/relations.ts";
import { readTrees } from "../../src/languages/treebanks.ts";
import { parsePenn } from "../../src/text/trees/penn.ts";
import { caseTable } from "../constraints/support.ts";
import { cli, DATA, testWithData } from "../support/environment.ts";

const ERRORS: Record<Relation, [string, string]> = {
  "noun-modifier": ["(NP (ART eine) (NN Hund))", "GENDER"],
  preposition: ["(PP (APPR mit) (ART die) (NN Katze))", "CASE"],
  declension: ["(PP (APPR mit) (ART einem) (ADJA rotem) (NN Hut))", "DECL"],
  "np-case": ["(NP-SB (ART dem) (NN Hund))", "CASE"],
  "subject-verb": ["(S (NP-SB (PPER ich)) (VVFIN spielst))", "PERSON"],
};

Deno.test("each relation finds its own error, and can be switched off alone", async () => {
  const analyser = await dictionaryAnalyser(), cases = caseTable("SB nom:1");
  for (const off of RELATIONS) {
    const relations = RELATIONS.filter((relation) => relation !== off);
    for (const [relation, [penn, feature]] of Object.entries(ERRORS)) {
      const { failures } = checkAgreement(parsePenn(penn)!, wordReadings(analyser, relations), {
        relations,
        cases,
      });
      assert.deepEqual(
        failures.flatMap((f) => f.features),
        relation === off ? [] : [feature],
        `${relation} without ${off}`,
      );
    }
  }
});

Deno.test("constructions that only seem to disagree pass, and their neighbours fail", async () => {
  const lookUp = wordReadings(await dictionaryAnalyser());
  const fails = (penn: string) => checkAgreement(parsePenn(penn)!, lookUp).failures.length > 0;
  const pair = (conjunction: string) =>
    `(S (CNP-SB (NN Hund) (KON ${conjunction}) (NN Katze)) (VVFIN spielt))`;
  for (
    const penn of [
      "(NP-SB (ART ein) (PIAT paar) (ADJA kleine) (NN Hunde))",
      "(NP-SB (ART die) (PIAT vielen) (ADJA kleinen) (NN Hunde))",
      "(NP-OA (ART eine) (NN Gruppe) (NN Männer))",
      "(NP-SB (ART der) (NN Stadt) ($. -) (NN Park))",
      "(S (NP-SB (PDS Das)) (VAFIN sind) (NP-PD (NN Kinder)))",
      "(NP-SB (ART das) (NN Xyzzq))",
      pair("oder"),
    ]
  ) assert.ok(!fails(penn), penn);
  for (
    const penn of [
      pair("und"),
      "(PP (APPR in) (ADJA hellen) (NN Kleidung))",
      "(PP (APPRART im) (NN Schule))",
    ]
  ) assert.ok(fails(penn), penn);
});

Deno.test("check reports words and features, and keeps one JSON line for each tree", async () => {
  const input =
    "(S (NP-SB (PIAT mehrere) (NN Personen)) (VVFIN repariert))\n\n(NP (ART die) (NN Frau))\n";
  const [text, json, bad] = await Promise.all([
    cli(["check"], input),
    cli(["check", "--format", "jsonl", "--constraints", "agreement"], input),
    cli(["check", "--constraints", "verbs"], "mehrere Personen\n"),
  ]);
  assert.equal(text.stdout, 'sentence 1: NUMBER, PERSON clash in "mehrere Personen repariert"\n');
  assert.match(text.stderr, /1 of 2 selector-target sets fail[^]*0 of 1 verbal complexes fail/);
  const lines = json.stdout.trim().split("\n").map((line) => JSON.parse(line));
  assert.deepEqual(lines.map(({ failures }) => failures[0]?.positions), [
    [1, 2, 3],
    undefined,
    undefined,
  ]);
  assert.equal(bad.code, 1);
  assert.match(bad.stderr, /standard input:1: expected a tree/);
});

testWithData("under 5% of the sets in trees that people annotated are flagged", async () => {
  const lookUp = wordReadings(await dictionaryAnalyser());
  for (const file of ["pcc.trees.gz", "de_gsd-ud-dev.conllu.gz"]) {
    const reports = (await readTrees(`${DATA}/treebanks/${file}`)).map((tree) =>
      checkAgreement(tree!, lookUp)
    );
    const checked = reports.reduce((sum, report) => sum + report.checked, 0);
    assert.ok(
      checked > 3000 && reports.flatMap((report) => report.failures).length < 0.05 * checked,
      file,
    );
  }
});
