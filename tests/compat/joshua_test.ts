import assert from "node:assert/strict";
import { limitsFor } from "../../src/search/limits.ts";
import { readLines } from "../../src/text/lines.ts";
import { Decoder } from "../../src/translate/decoder.ts";
import { loadModel } from "../../src/translate/load_model.ts";
import type { Alternative } from "../../src/translate/translation.ts";
import { DATA, testWithData } from "../support/environment.ts";
import { assertBest, assertFilesSurviveMutation, loadFiles } from "../support/tiny_models.ts";

const WORD = -Math.LOG10E;
const CONFIG = `# a SAMT model
tm = thrax -owner pt -maxspan 12 -path grammar
tm = thrax -owner glue -maxspan -1 -path glue
feature-function = StateMinimizingLanguageModel -lm_order 2 -lm_file lm -oov_feature
feature_function = OOVPenalty
feature-function = WordPenalty
feature-function = PhrasePenalty -owner pt
goal_symbol = [GOAL]
lm_0 1
tm_pt_0 1
tm_glue_0 -1
OOVPenalty 1
`;
const FILES = {
  "joshua.config": CONFIG,
  grammar: `[NP/NN] ||| das ||| the ||| 1 p(e|f)=0.25 2
[NN] ||| haus ||| house ||| 0.5 tm_pt_1=4
[NP+,] ||| [NN,1] , [NP/NN,2] ||| [NP/NN,2] [NN,1] ||| 0 0
`,
  glue: `[GOAL] ||| <s> ||| <s> ||| 0
[GOAL] ||| [GOAL,1] [NP+,,2] ||| [GOAL,1] [NP+,,2] ||| -1
[GOAL] ||| [GOAL,1] [X,2] ||| [GOAL,1] [X,2] ||| -1
[GOAL] ||| [GOAL,1] </s> ||| [GOAL,1] </s> ||| 0
`,
};
const withConfig = (more: string) => ({ ...FILES, "joshua.config": CONFIG + more });

Deno.test("a SAMT grammar is scored as Joshua scores it", async () => {
  assertBest(await loadFiles(FILES), "haus , das [tag]", "the house [tag]", {
    ...{ lm_0: -5.5, lm_0_oov: 1, OOVPenalty: -100, WordPenalty: 5 * WORD, PhrasePenalty: 3 },
    ...{ "tm_pt_0": -1.5, "tm_pt_1": 2, "p(e|f)": 0.25, "tm_glue_0": 2 },
  });
});

Deno.test("oov-list gives unknown words their labels and costs", async () => {
  const model = await loadFiles(withConfig("oov-list = NN 0.25 X 1e-9"));
  assertBest(model, "boot , das", "the boot", {
    ...{ lm_0: -5, lm_0_oov: 1, OOVPenalty: Math.log(0.25), WordPenalty: 4 * WORD },
    ...{ "PhrasePenalty": 2, "tm_pt_0": -1, "tm_pt_1": -2, "p(e|f)": 0.25, "tm_glue_0": 1 },
  });
});

Deno.test("older lines, a weights file and missing glue are understood", async () => {
  const model = await loadFiles({
    config: "tm = hiero pt 10 grammar\nlm = kenlm 2 false false 100 lm\nweights-file = w\n",
    grammar: "[X] ||| haus ||| house ||| 1\n[X] ||| haus ||| man ||| 2\n",
    w: "lm_0 1\ntm_pt_0 -1\n",
  });
  assertBest(model, "haus", "man", { lm_0: -2, tm_pt_0: -2, tm_glue_0: 1 });
});

Deno.test("what a Joshua model cannot mean is refused with its place", async () => {
  const faults: [string, RegExp][] = [
    ["search = stack", /phrase-based/],
    ["tm = moses -owner pt -maxspan 0 -path grammar", /phrase-based/],
    ["tm = thrax -owner pt -maxspan 9 -path .", /packed grammar/],
    ["tm = thrax -owner pt -path grammar", /needs -maxspan/],
    ["feature-function = TargetBigram", /TargetBigram is not supported/],
    ["lowercase = true", /lowercase is not supported/],
    ["oov-list = X 1 NN", /pairs/],
  ];
  for (const [line, cause] of faults) {
    await assert.rejects(loadFiles(withConfig(line)), RegExp(`config:13: .*${cause.source}`));
  }
});

Deno.test("pop-limit = 0 is no limit, as in Joshua", async () => {
  const model = await loadFiles(withConfig("pop-limit = 0"));
  assert.equal(limitsFor(model, model.settings.popLimit).edgeBudget, Infinity);
  assert.equal(new Decoder(model).translate("haus , das").text, "the house");
});

Deno.test("an old Joshua's lines are refused with lines that work in their place", async () => {
  const grammar = "[X] ||| das ||| the ||| 0.5\n[X] ||| haus ||| house ||| 0.5\n";
  const old = "tm-file = grammar\ntm_format=thrax\nspanLimit = 10\nlm_file = lm\n" +
    "phrasemodel pt 0 1.0\nwordpenalty -1.0\nlm 1.0\n";
  const { message } = await loadFiles({ config: old, grammar }).catch((error) => error);
  assert.match(message, /config:1: tm-file belongs to an old Joshua/);
  assert.match(message, /for tm-file, tm_format, spanLimit: tm = thrax/);
  const config = message.split("\n").slice(1).map((line: string) =>
    line.replace(/^.*?: (.*as in |the two lines )?/, "").replace(" and ", "\n")
      .replace("-path FILE", "-path grammar").replace("FILE", "lm").replace(
        /SPAN|ORDER|WEIGHT/g,
        "2",
      )
  ).join("\n");
  assertBest(await loadFiles({ config, grammar }), "das haus", "the house", {
    ...{ lm_0: -2.5, tm_pt_0: -1, tm_glue_0: 2, WordPenalty: 4 * WORD },
  });
  await assert.rejects(
    loadFiles(withConfig("phrasemodel pt 0 1")),
    /config:13: phrasemodel belongs/,
  );
});

Deno.test("mutants of a Joshua model's files give a translation or a located error", async () => {
  await assertFilesSurviveMutation(FILES, "haus , das boot");
});

/** Joshua's lists have no ids, so a line goes to the next sentence if its words fit that better. */
function groupBySentence(lines: string[], ours: Alternative[][]) {
  const fit = (text: string, sentence: number) =>
    Math.max(...(ours[sentence] ?? []).map((alternative) => {
      const [a, b] = [alternative.text, text].map((words) => new Set(words.split(" ")));
      return a.intersection(b).size / a.union(b).size;
    }));
  const groups: { score: number; text: string }[][] = [[]];
  for (const line of lines) {
    const [, score, text] = /^"(\S+) (.*)"$/.exec(line)!, i = groups.length - 1;
    if (groups[i].length === 10 || fit(text, i + 1) > fit(text, i)) groups.push([]);
    groups.at(-1)!.push({ score: Number(score), text });
  }
  return groups;
}

testWithData("Joshua's own test: never a lower total, and its totals for its texts", async () => {
  const folder = `${DATA}/joshua-bn-en`, model = await loadModel(`${folder}/joshua.config`);
  const decoder = new Decoder(model, { popLimit: 1000, nBest: 10, distinct: true });
  const ours = (await readLines(`${folder}/input.bn`)).map((line) => decoder.translate(line).nBest);
  const theirs = groupBySentence(await readLines(`${folder}/output.gold`), ours);
  assert.equal(theirs.length, ours.length);
  let equal = 0;
  theirs.forEach((list, i) => {
    assert.deepEqual(list, list.toSorted((a, b) => b.score - a.score));
    const [{ score, text }] = list;
    assert.ok(ours[i][0].score > score - 0.01, `line ${i + 1}: ${ours[i][0].score} < ${score}`);
    // A higher total for the same text comes from a better derivation of it.
    const same = ours[i].find((alternative) => alternative.text === text);
    if (same) assert.ok(same.score > score - 0.01, `line ${i + 1}: ${same.score} < ${score}`);
    if (same && same.score < score + 0.01) equal++;
  });
  assert.ok(equal >= 90, `${equal} totals are equal`);
});

Deno.test("<seg> and references are read, and a target is forced", async () => {
  const decoder = new Decoder(await loadFiles(FILES)), { text } = decoder.translate("haus , das");
  assert.equal(text, "the house");
  assert.equal(decoder.translate('<seg id="3">haus , das</seg>').text, text);
  assert.equal(decoder.translate("haus , das ||| ||| a reference").text, text);
  assert.equal(decoder.translate("haus , das ||| the house ||| a reference").text, text);
  assert.equal(decoder.translate("haus , das ||| the man").reach!.isReached, false);
});
