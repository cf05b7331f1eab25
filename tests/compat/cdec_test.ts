import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { gzipSync } from "node:zlib";
import { saveModel } from "../../src/model/folder.ts";
import { readLines, scanText, splitTokens } from "../../src/text/lines.ts";
import { Decoder } from "../../src/translate/decoder.ts";
import { loadModel } from "../../src/translate/load_model.ts";
import { cli, DATA, scratch, SHARED, testWithData } from "../support/environment.ts";
import { testWithGpu } from "../support/gpu.ts";
import { mutants } from "../support/mutation.ts";
import {
  assertBest,
  assertFilesSurviveMutation,
  loadFiles,
  TINY_LM,
} from "../support/tiny_models.ts";

const WORD = -Math.LOG10E;
const INI = `formalism=scfg
grammar=grammar  # the only one
weights=weights
add_pass_through_rules=true
feature_function=KLanguageModel lm
feature_function=WordPenalty
`;
const GRAMMAR = `[X] ||| das ||| the ||| P=-1 Q=-2 ||| 0-0
[X] ||| haus ||| house ||| Q=-0.5;Rare=1
[X] ||| mannes ||| man ||| -3 P=-1 -4
[X] ||| [X,1] des [X] ||| [2] of [X,1] ||| P=2
`;
const WEIGHTS = "# tuned\nLanguageModel 1\nWordPenalty -1\nP 1\nQ=0.5\nGlue -1\nPassThrough -20\n";
const FILES = { "cdec.ini": INI, grammar: GRAMMAR, weights: WEIGHTS };
const withIni = (more: string, files = {}) => ({ ...FILES, "cdec.ini": INI + more, ...files });

Deno.test("named, unnamed and sparse features are counted as cdec counts them", async () => {
  const model = await loadFiles(FILES);
  assertBest(model, "das haus", "the house", {
    ...{ LanguageModel: -2.5, WordPenalty: 2 * WORD, Glue: 1 },
    ...{ P: -1, Q: -2.5, Rare: 1 },
  });
  assertBest(model, "mannes des [X,1]", "[X,1] of man", {
    ...{ LanguageModel: -6, LanguageModel_OOV: 1, WordPenalty: 3 * WORD, PassThrough: 1 },
    ...{ P: 1, PhraseModel_0: -3, PhraseModel_2: -4 },
  });
  assertBest(model, "", "", { LanguageModel: -1 });
});

Deno.test("a known word may pass through, and rules keep to the span limit", async () => {
  const copying = await loadFiles({ ...FILES, weights: WEIGHTS.replace("-20", "20") });
  assert.equal(new Decoder(copying).translate("das haus").text, "das haus");
  const narrow = await loadFiles(withIni("scfg_max_span_limit=2"));
  assert.equal(new Decoder(narrow).translate("haus des mannes").text, "house des man");
});

Deno.test("without pass-through rules, an unknown word gives a line and a warning", async () => {
  const model = await loadFiles({ ...FILES, "cdec.ini": INI.replace(/add_pass.*/, "") });
  const { text, warnings } = new Decoder(model).translate("das boot");
  assert.equal(text, "the boot");
  assert.match(warnings[0], /no rule covers/);
});

Deno.test("source words and arities are counted, in glue and pass-through rules too", async () => {
  const more = "feature_function=SourceWordPenalty\nfeature_function=ArityPenalty 2\n";
  assertBest(await loadFiles(withIni(more)), "das boot", "the boot", {
    ...{ LanguageModel: -5, LanguageModel_OOV: 1, WordPenalty: 2 * WORD, P: -1, Q: -2 },
    ...{ Glue: 1, PassThrough: 1, SourceWordPenalty: 2 * WORD, Arity_0: 2, Arity_1: 1, Arity_2: 1 },
  });
});

const SYNTAX = withIni("grammar=unary\nscfg_extra_glue_grammar=glue\ngoal=TOP\n", {
  grammar: "[N] ||| haus ||| house\n[D] ||| das ||| the\n[VP] ||| [NP,1] ||| [1] ||| P=-1\n",
  unary: "[NP] ||| [N,1] ||| [1] ||| P=-2\n[N] ||| [VP,1] ||| [1] ||| P=9\n",
  glue: "[TOP] ||| [D,1] ||| [1]\n\n[TOP] ||| [TOP,1] [VP,2] ||| [1] [2] ||| Extra=1\n",
});

Deno.test("unary rules chain across grammars into extra glue, and a cycle is cut", async () => {
  assertBest(await loadFiles(SYNTAX), "das haus", "the house", {
    ...{ LanguageModel: -2.5, WordPenalty: 2 * WORD, P: -3, Extra: 1 },
  });
});

const OWN_RULE = "[X] ||| das [X,1] ||| [1] the ||| P=5 Unweighted=1\n";

Deno.test("a sentence's grammar adds to the model's, for that sentence alone", async () => {
  using dir = scratch();
  await saveModel(await loadFiles(FILES), dir.path);
  const model = await loadModel(dir.path), decoder = new Decoder(model);
  const own = dir.write("own.gz", gzipSync(OWN_RULE));
  assertBest(model, `<seg id="0" grammar="${own}"> das haus </seg> ||| a reference`, "house the", {
    ...{ LanguageModel: -3, WordPenalty: 2 * WORD, P: 5, Q: -0.5, Rare: 1 },
  });
  assert.equal(decoder.translate(`<seg grammar='${own}'>das boot</seg>`).text, "boot the");
  assert.equal(decoder.translate('<seg id="1">das haus</seg>').text, "the house");
  assert.match(decoder.translate(`<seg grammar="${own}x">das</seg>`).error!, /own.gzx: no such/);
  for await (const bytes of mutants(OWN_RULE, 60)) {
    const { text, error } = decoder.translate(`<seg grammar="${dir.write("g", bytes)}">das</seg>`);
    assert.match(error ?? text, /g:\d+: |^the$/);
  }
});

testWithGpu("sentence grammars give the same lines on both devices", async () => {
  using dir = scratch();
  await saveModel(await loadFiles(FILES), dir.path);
  const input = `das haus\n<seg grammar="${dir.write("own", OWN_RULE)}">das haus</seg>\ndas\n`;
  for (const device of ["cpu", "gpu"]) {
    const { stdout } = await cli(["-f", dir.path, "--device", device, "--threads", "1"], input);
    assert.equal(stdout, "the house\nhouse the\nthe\n");
  }
});

Deno.test("input matches a model however either composes its accents", async () => {
  const grammar = "[X] ||| ha\u0308user ||| house\n[X] ||| \u09df ||| man\n[X] ||| é ||| of\n";
  const decoder = new Decoder(await loadFiles({ ...FILES, grammar }));
  assert.equal(decoder.translate("häuser \u09af\u09bc e\u0301").text, "house man of");
});

Deno.test("what a cdec model cannot mean is refused with its place", async () => {
  const faults: [Record<string, string>, RegExp][] = [
    [{ "cdec.ini": INI.replace("scfg", "pb") }, /cdec.ini:1: .*only scfg/],
    [withIni("feature_function=RuleShape"), /cdec.ini:7: .*RuleShape is not supported/],
    [withIni("weights2=more"), /cdec.ini:7: the setting weights2/],
    [withIni("grammar=absent"), /cdec.ini:7: cannot find absent/],
    [{ grammar: "das ||| the ||| 1" }, /grammar:1: expected a rule/],
    [{ grammar: "\n[X] ||| [X,1] a ||| [2]" }, /grammar:2: \[2\] has no source non-terminal/],
    [{ grammar: "[X] ||| [X,1] a ||| b" }, /grammar:1: .*missing from the target/],
    [{ grammar: "[X] ||| a ||| b ||| P=high" }, /grammar:1: the feature "P=high"/],
    [{ grammar: "[X] ||| a ||| b ||| 1 ||| 0-1" }, /grammar:1: "0-1" is not a link/],
    [{ weights: "P one" }, /weights:1: /],
  ];
  for (const [files, message] of faults) {
    await assert.rejects(loadFiles({ ...FILES, ...files }), message);
  }
  const warnings: string[] = [];
  await loadFiles(withIni("k_best=5", { weights: "LanguageModel 1\nGleu 1" }), warnings);
  assert.match(warnings.join("\n"), /k_best is ignored\n.*weights:2: nothing uses Gleu/);
});

Deno.test("a legacy configuration is read when named; doubtful files get a warning", async () => {
  using dir = scratch();
  const latin1 = (name: string, text: string) => dir.write(name, Buffer.from(text, "latin1"));
  const ini = latin1("cdec.ini", `${INI}grammar=leer_ä\n`), warnings: string[] = [];
  latin1("grammar", "[X] ||| häuser ||| house\n");
  for (const name of ["weights", "leer_ä"]) dir.write(name, "");
  dir.write("lm", TINY_LM);
  await assert.rejects(loadModel(ini), /cdec.ini:7: .*--encoding/);
  await loadModel(ini, { encoding: "latin1", warn: (message) => warnings.push(message) });
  assert.match(warnings.join("\n"), /leer_ä: .*no rules\n.*ini:5: .*no weight\n.*"h.user".*iconv/);
});

Deno.test("mutants of a cdec model's files give a translation or a located error", async () => {
  await assertFilesSurviveMutation(FILES, "das haus des mannes");
  await assertFilesSurviveMutation(SYNTAX, "das haus");
});

testWithData("a Moses model written as a cdec model gives Moses's translations", async () => {
  using dir = scratch();
  const moses = `${DATA}/moses/hiero-de-en`;
  const lines = (await readLines(`${DATA}/multi30k/test.de`)).slice(0, 20);
  // The converter is slow, so it gets only the rules that these lines could use.
  const symbols = new Set(["[X]", "[X][X]", ...lines.flatMap(splitTokens)]), rules: string[] = [];
  await scanText(`${moses}/rule-table.gz`, (rule) => {
    const source = rule.slice(0, rule.indexOf(" |||")).split(" ");
    if (source.every((symbol) => symbols.has(symbol))) rules.push(rule);
  });
  dir.write("rule-table.gz", gzipSync(rules.join("\n"), { level: 1 }));
  for (const name of ["moses.ini", "lm.arpa.gz"]) {
    dir.write(name, Deno.readFileSync(`${moses}/${name}`));
  }
  const args = [`${SHARED}/tools/moses-to-cdec`, dir.path, dir.path];
  const { stdout } = await new Deno.Command("python3", { args }).output();
  const constant = parseFloat(new TextDecoder().decode(stdout));
  const model = await loadModel(`${dir.path}/cdec.ini`, { weightsFile: `${dir.path}/weights` });
  const decoder = new Decoder(model, { popLimit: 1000 });
  const expected = await readLines(`${moses}/test.1best`);
  lines.forEach((line, i) => {
    const { text, score } = decoder.translate(line), fields = expected[i].split("|||");
    assert.equal(text, fields[1].trim());
    assert.ok(Math.abs(score + constant - Number(fields[3])) < 0.002, `line ${i + 1}: ${score}`);
  });
});

Deno.test("a cdec.ini needs no weights", async () => {
  const warnings: string[] = [];
  const model = await loadFiles({
    "cdec.ini": INI.replace("weights=weights\n", ""),
    grammar: GRAMMAR,
  }, warnings);
  assert.match(warnings.join(), /no weights= line, so all weights are 0/);
  const decoder = new Decoder(model);
  assert.deepEqual([decoder.translate("((( das").error, decoder.translate("das haus").score], [
    undefined,
    0,
  ]);
});
