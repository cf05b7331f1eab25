import assert from "node:assert/strict";
import { openAnalyser } from "../../src/languages/german/agreement/analyser.ts";
import {
  type Analyser,
  condense,
  FEATURES,
} from "../../src/languages/german/agreement/inflection.ts";
import { parseSmorAnalysis } from "../../src/languages/german/analyses.ts";
import { DATA, scratch, testWithData } from "../support/environment.ts";

function readings(analyser: Analyser, form: string, tag: string): string[] {
  return condense(analyser(form, tag)).map((r) => FEATURES.flatMap((f) => r[f] ?? []).join("."))
    .sort();
}

async function analyserOf(text: string): Promise<Analyser> {
  using folder = scratch();
  return await openAnalyser(folder.write("analyses", text));
}

Deno.test("the Morphisto output of figure 7.1 gives what the ending gives", async () => {
  const cells = [
    "<Fem><Nom><Sg>",
    "<Fem><Akk><Sg>",
    "<NoGend><Nom><Pl><St>",
    "<NoGend><Akk><Pl><St>",
    "<Masc><Nom><Sg><Sw>",
    "<Neut><Nom><Sg><Sw>",
    "<Neut><Akk><Sg><Sw>",
  ];
  const smor = await analyserOf(
    `> wilde\n${cells.map((cell) => `wild<+ADJ><Pos>${cell}\n`).join("")}> xy\nno result for xy\n`,
  );
  assert.equal(readings(smor, "wilde", "ADJA").length, 7);
  assert.deepEqual(
    readings(smor, "wilde", "ADJA"),
    readings(await openAnalyser(), "wilde", "ADJA"),
  );
  assert.deepEqual(readings(smor, "xy", "NN"), []);
});

Deno.test("SMOR's parts of speech map as in table A.1", () => {
  const expected = {
    "wild<+ADJ><Pos><Pred>": "ADJD",
    "erst<+ORD><Fem>": "ADJA",
    "dies<+DEM><attr>": "PDAT",
    "dies<+DEM><subst>": "PDS",
    "viel<+INDEF><oD>": "PIAT",
    "mein<+POSS><attr>": "PPOSAT",
    "er<+PPRO><pers>": "PPER",
    "in<+PREPART><Dat>": "APPRART",
    "Haus<NN>Tür<+NN><Fem>": "NN",
    "haben<+V><Imp><Sg>": "VAIMP",
    "an<PREF>fangen<+V><Inf><zu>": "VVIZU",
    "können<+V><Inf>": "VMINF",
    "gehen<+V><PPast>": "VVPP",
    "gehen<+V><3><Sg><Pres><Ind>": "VVFIN",
    "wer<+WPRO><subst>": "PWS",
  };
  for (const [line, tag] of Object.entries(expected)) {
    assert.deepEqual(parseSmorAnalysis("w", line)?.map((analysis) => analysis.tag), [tag], line);
  }
});

Deno.test("an article from SMOR imposes a declension, whatever its own ending is", async () => {
  const smor = await analyserOf("> einem\neine<+ART><Indef><Masc><Dat><Sg><St>\n");
  assert.deepEqual(readings(smor, "einem", "ART"), ["mixed.m.dat.sg"]);
});

Deno.test("full forms are read without regard to case, and their errors have a line", async () => {
  const table = await analyserOf(
    "Hunde\tHund\tNN\tCase=Acc,Nom|Gender=Masc|Number=Plur\r\nsehr\tsehr\tADV\t_\n",
  );
  assert.deepEqual(readings(table, "hunde", "NN"), ["acc.pl.3", "nom.pl.3"]);
  await assert.rejects(analyserOf("a\ta\tNN\t_\nHund NN\n"), /analyses:2: expected form, lemma/);
  await assert.rejects(analyserOf("a\ta\tNOUN\t_\n"), /no word with an STTS tag/);
  await assert.rejects(analyserOf("> a\nrubbish\n"), /analyses:2: expected "> word"/);
  await assert.rejects(analyserOf(""), /holds no analyses/);
});

Deno.test("CoNLL-U teaches new nouns without limiting them to the case seen", async () => {
  const treebank = await analyserOf(
    "# sent_id = 1\n1\tQuorx\tQuorx\tNOUN\tNN\tCase=Nom|Gender=Neut|Number=Sing\t0\troot\t_\t_\n",
  );
  assert.deepEqual(readings(treebank, "Quorx", "NN"), ["n.sg.3"]);
  assert.deepEqual(readings(treebank, "mit", "APPR"), ["dat"]);
});

Deno.test("the built-in analyser knows compounds, particle verbs and words without endings", async () => {
  const builtIn = await openAnalyser();
  assert.deepEqual(readings(builtIn, "Quietscheentenhemden", "NN"), ["pl.3"]);
  const isPlural = (noun: string) => builtIn(noun, "NN").some(({ number }) => number === "pl");
  assert.deepEqual(["Lehrer", "Löffel", "Papier", "Spiel"].map(isPlural), [
    true,
    true,
    false,
    false,
  ]);
  assert.deepEqual(readings(builtIn, "anfängst", "VVFIN"), ["sg.2"]);
  for (const form of ["Berliner", "berliner", "rosa", "80er"]) {
    assert.deepEqual(readings(builtIn, form, "ADJA"), [], form);
  }
});

testWithData("the closed classes and endings match those of an independent table", async () => {
  const table = await openAnalyser(`${DATA}/multi30k/de.analyses.tsv.gz`),
    builtIn = await openAnalyser();
  const words = {
    ART: "der die das des dem den ein eine einer eines einem einen",
    PPOSAT: "sein seine ihrer ihrem",
    APPRART: "im zur ins",
    APPR: "mit für auf wegen",
    ADJA: "kleine kleinem kleinen kleiner kleines",
    NN: "mann männer männern frau kindes",
  };
  for (const [tag, forms] of Object.entries(words)) {
    for (const form of forms.split(" ")) {
      assert.deepEqual(readings(builtIn, form, tag), readings(table, form, tag), form);
    }
  }
});
