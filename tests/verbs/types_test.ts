import assert from "node:assert/strict";
import {
  checkVerbs,
  describeProblem,
  mainComplex,
} from "../../src/languages/german/verbs/check.ts";
import { openVerbLexicon } from "../../src/languages/german/verbs/lexicon.ts";
import { typeName } from "../../src/languages/german/verbs/verdict.ts";
import { readTrees } from "../../src/languages/treebanks.ts";
import { DATA, scratch, testWithData } from "../support/environment.ts";
import { clause, lexicon, tree } from "./support.ts";

// Each finite verb as [indicative, subjunctive].
const FINITE = {
  sieht: ["sieht/VVFIN", "sehest/VVFIN"],
  sah: ["sah/VVFIN", "sähe/VVFIN"],
  hat: ["hat/VAFIN", "habest/VAFIN"],
  hatte: ["hatte/VAFIN", "hätte/VAFIN"],
  ist: ["ist/VAFIN", "sei/VAFIN"],
  war: ["war/VAFIN", "wäre/VAFIN"],
  wird: ["wird/VAFIN", "werdest/VAFIN"],
  wurde: ["wurde/VAFIN", "würde/VAFIN"],
  muss: ["muss/VMFIN", "müsse/VMFIN"],
  musste: ["musste/VMFIN", "müsste/VMFIN"],
};

const TAGS = new Map(Object.entries({
  sehen: "VVINF",
  gesehen: "VVPP",
  haben: "VAINF",
  sein: "VAINF",
  werden: "VAINF",
  worden: "VAPP",
  gewesen: "VAPP",
  müssen: "VMINF",
}));

const TENSES = ["present", "past", "perfect", "pluperfect", "future", "future-perfect"];
const PARADIGMS = [
  ["active", "non-modal", `sieht, sah, hat gesehen, hatte gesehen, wird sehen, wird gesehen haben`],
  [
    "werden-passive",
    "non-modal",
    `wird gesehen, wurde gesehen, ist gesehen worden,
    war gesehen worden, wird gesehen werden, wird gesehen worden sein`,
  ],
  [
    "sein-passive",
    "non-modal",
    `ist gesehen, war gesehen, ist gesehen gewesen,
    war gesehen gewesen, wird gesehen sein, wird gesehen gewesen sein`,
  ],
  [
    "active",
    "modal",
    `muss sehen, musste sehen, hat sehen müssen, hatte sehen müssen,
    wird sehen müssen, wird sehen müssen haben`,
  ],
  [
    "werden-passive",
    "modal",
    `muss gesehen werden, musste gesehen werden,
    hat gesehen werden müssen, hatte gesehen werden müssen, wird gesehen werden müssen,
    wird gesehen worden sein müssen`,
  ],
  [
    "sein-passive",
    "modal",
    `muss gesehen sein, musste gesehen sein, hat gesehen sein müssen,
    hatte gesehen sein müssen, wird gesehen sein müssen, wird gesehen gewesen sein müssen`,
  ],
];

function verdictOf(verbs: string, order: "main" | "subordinate" = "main", within = lexicon) {
  const reports = checkVerbs(clause(verbs, order), within);
  assert.equal(reports.length, 1);
  const { verdict } = reports[0];
  return verdict.outcome === "complete" ? typeName(verdict.type) : verdict.outcome;
}

for (const [voice, modal, row] of PARADIGMS) {
  row.split(/,\s+/).forEach((phrase, t) => {
    const [finite, ...rest] = phrase.split(" ");
    const [indicative, subjunctive] = FINITE[finite as keyof typeof FINITE];
    const moods = [[indicative, "indicative"], [
      subjunctive,
      `subjunctive-${t % 2 && t < 4 ? 2 : 1}`,
    ]];
    if (t >= 4) moods.push(["würde/VAFIN", "subjunctive-2"]);
    Deno.test(`${TENSES[t]} ${voice} ${modal} in each mood and order: ${phrase}`, () => {
      for (const [verb, mood] of moods) {
        const verbs = [verb, ...rest.map((word) => `${word}/${TAGS.get(word)}`)].join(" ");
        for (const order of ["main", "subordinate"] as const) {
          assert.equal(verdictOf(verbs, order), `${TENSES[t]} ${voice} ${mood} ${modal}`, verbs);
        }
      }
    });
  });
}

Deno.test("sein-perfects, main-verb auxiliaries, spellings and unlisted verbs get their type", () => {
  for (
    const [verbs, type] of [
      ["ist/VAFIN gelaufen/VVPP", "perfect active indicative non-modal"],
      ["werde/VAFIN gelaufen/VVPP sein/VAINF", "future-perfect active indicative non-modal"],
      ["war/VAFIN gewesen/VAPP", "pluperfect active indicative non-modal"],
      ["ist/VAFIN geworden/VAPP", "perfect active indicative non-modal"],
      ["hat/VAFIN gewollt/VMPP", "perfect active indicative non-modal"],
      ["Muß/VMFIN gesehen/VVPP haben/VAINF", "perfect active indicative modal"],
      ["soll/VMFIN sehen/VVINF können/VMINF", "present active indicative modal"],
      ["hat/VAFIN fallen/VVINF lassen/VVINF", "perfect active indicative non-modal"],
      ["ging/VVFIN spazieren/VVINF", "past active indicative non-modal"],
      ["hinunterschwamm/VVFIN", "past active indicative non-modal"],
      ["blorkte/VVFIN", "past active indicative non-modal"],
      ["constructor/VVFIN", "present active indicative non-modal"],
    ]
  ) assert.equal(verdictOf(verbs), type, verbs);
});

Deno.test("an analysis overrides the dictionary", async () => {
  using folder = scratch();
  const own = await openVerbLexicon(
    folder.write("forms", "sieht\tsehen\tVVFIN\tMood=Sub|Tense=Past\n"),
  );
  assert.equal(verdictOf("sieht/VVFIN", "main", own), "past active subjunctive-2 non-modal");
  assert.equal(verdictOf("sah/VVFIN", "main", own), "past active indicative non-modal");
});

Deno.test("the papers' ungrammatical combinations, and others, are rejected", () => {
  for (
    const verbs of [
      "hat/VAFIN kritisiert/VVPP worden/VAPP",
      "hatte/VAFIN reduziert/VVPP worden/VAPP",
      "haben/VAFIN überleben/VVINF",
      "habe/VAFIN laufen/VVINF",
      "wurde/VAFIN laufen/VVINF",
      "ist/VAFIN laufen/VVINF",
      "ist/VAFIN worden/VAPP",
      "ist/VAFIN kritisiert/VVPP geworden/VAPP",
      "ist/VAFIN kritisiert/VVPP werden/VAINF",
      "hat/VAFIN gekommen/VVPP",
      "muss/VMFIN gesehen/VVPP",
      "spielt/VVFIN gesehen/VVPP",
    ]
  ) {
    for (const order of ["main", "subordinate"] as const) {
      assert.match(verdictOf(verbs, order), /^in(complete|consistent)$/, verbs);
    }
  }
});

Deno.test("the papers' clauses without a finite verb are incomplete or empty", () => {
  const sentence = (rest: string) => tree(`(TOP (S-TOP (NP-SB (NN Eltern)) ${rest}) ($. .))`);
  const problems = (rest: string) => checkVerbs(sentence(rest), lexicon).map(describeProblem);
  assert.deepEqual(problems("(VP-OC (NN Kronen) (VVPP bezahlt))"), [
    'incomplete verbal complex "bezahlt": lacks FIN',
  ]);
  assert.deepEqual(problems("(VP-OC (VP-OC (VVPP erzielt)) (VAPP worden))"), [
    'incomplete verbal complex "erzielt ... worden": lacks FIN',
  ]);
  assert.deepEqual(problems("(VVINF erleichtern)"), [
    'incomplete verbal complex "erleichtern": lacks FIN',
  ]);
  assert.equal(mainComplex(sentence("(NN Stunden)"), lexicon).verdict.outcome, "empty");
});

Deno.test("figure 8.6: each clause has its own complex", () => {
  const reports = checkVerbs(
    tree(`(S-TOP (PWAV wie) (VMFIN können) (NP-SB (PPER wir)) (VP-OC (VVINF sicherstellen) ($, ,)
      (S-OC (KOUS daß) (NP-SB (NN Beihilfen)) (VVPP zurückgezahlt) (VAFIN werden))))`),
    lexicon,
  );
  assert.deepEqual(reports.map(({ positions }) => positions), [[1, 3], [7, 8]]);
  assert.deepEqual(reports.map(describeProblem), [undefined, undefined]);
});

testWithData(
  "PCC: at least 93% of finite clauses are sound, but not with a wrong auxiliary",
  async () => {
    const trees = (await readTrees(`${DATA}/treebanks/pcc.trees.gz`)).filter((t) => t !== null);
    const finite = trees.flatMap((t) => checkVerbs(t, lexicon)).filter((r) => r.hasFiniteVerb);
    const sound = finite.filter(({ verdict }) => verdict.outcome === "complete");
    assert.ok(finite.length > 3000 && sound.length / finite.length >= 0.93);

    const spoil = (text: string) =>
      text.replace(/"label":"(kann|muss|soll|will)"/g, '"label":"ist"');
    const spoilt = trees.flatMap((t) => {
      const before = checkVerbs(t, lexicon);
      return checkVerbs(JSON.parse(spoil(JSON.stringify(t))), lexicon)
        .filter(({ words }, i) => words.length > 1 && `${words}` !== `${before[i].words}`);
    });
    assert.ok(spoilt.length > 100);
    assert.ok(spoilt.filter(describeProblem).length / spoilt.length > 0.95);
  },
);
