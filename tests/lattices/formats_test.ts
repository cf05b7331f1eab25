import assert from "node:assert/strict";
import * as fc from "fast-check";
import { withMosesFlags } from "../../src/compat/moses/flags.ts";
import { parsePlf } from "../../src/text/lattices.ts";
import { Decoder } from "../../src/translate/decoder.ts";
import { readRecords } from "../../src/translate/input/records.ts";
import { loadModel } from "../../src/translate/load_model.ts";
import { listedValues } from "../../src/translate/output/formats.ts";
import { cli, ROOT, scratch } from "../support/environment.ts";
import { TOY, writeToy } from "../support/toy_model.ts";
import { type Arc, plf } from "./support.ts";

const near = (a: number, b: number) => assert.ok(Math.abs(a - b) < 1e-3, `${a} is not ${b}`);

async function open(files: Record<string, string>) {
  using folder = scratch();
  const [config] = Object.entries(files).map(([name, text]) => folder.write(name, text));
  return new Decoder(await loadModel(config), { nBest: 1 });
}

function best(decoder: Decoder, line: string) {
  const { text, score, nBest, error } = decoder.translate(line);
  assert.equal(error, undefined);
  return { text, score, values: listedValues(decoder.model, nBest[0].features) };
}

const mosesIni = (feature: string, weights: string) =>
  `${TOY["moses.ini"].replace("[feature]", `[feature]\nInputFeature ${feature}`)}${weights}\n`;

Deno.test("any word survives PLF's escapes", () => {
  fc.assert(
    fc.property(fc.array(fc.string({ minLength: 1 }), { minLength: 1 }), (words) => {
      const arcs = parsePlf(plf(words.map((word): Arc[] => [[word, -1e-7, 1]])));
      assert.deepEqual(
        arcs.map(({ word, scores }) => [word, scores]),
        words.map((w) => [w, [-1e-7]]),
      );
    }),
    { seed: 1 },
  );
  assert.deepEqual(parsePlf(` ( ( ("l'a", 1, 1) ) ) `).map(({ word }) => word), ["l'a"]);
  // Nothing leaves node 1, and nothing enters node 2.
  const dangling = "((('a',1,1),('b',1,3)),(),(('c',1,1),))";
  assert.deepEqual(parsePlf(dangling).map(({ word }) => word), ["b"]);
});

Deno.test("Moses's arcs have probabilities, a count of words and sparse features", async () => {
  const decoder = await open({
    ...TOY,
    "moses.ini": mosesIni(
      "num-features=3 num-input-features=2 real-word-count=1",
      "InputFeature0= 1 0.5 2\nInputFeature0_sure= 30",
    ),
  });
  const { text, score, values } = best(
    decoder,
    "((('das',0.5,1,1),),(('*EPS*',0.25,0.5,1),('das',0,1,1)),(('haus',1,1,1),('mann',1,1,sure=2,other=1,1)),)",
  );
  assert.equal(text, "the man");
  assert.deepEqual(values.InputFeature0_sure, [2]);
  [Math.log(0.125), Math.log(0.5), -2].forEach((value, i) => near(values.InputFeature0[i], value));
  near(score, best(decoder, "das mann").score + Math.log(0.125) + Math.log(0.5) / 2 - 4 + 60);
  // These can be no probabilities.
  assert.deepEqual(best(decoder, "((('das',-3,0,1),),)").values.InputFeature0, [-3, 0, -1]);
  assert.match(
    decoder.translate("((('das',1,1),),)").error!,
    /1 scores, but InputFeature0 takes 2/,
  );
});

Deno.test("Moses's inputtype chooses the format, and a confusion network has a row a position", async () => {
  using folder = scratch();
  const ini = `[inputtype]\n1\n${mosesIni("num-features=1", "InputFeature0= 1")}`;
  const config = writeToy(folder, { "moses.ini": ini });
  assert.deepEqual(await withMosesFlags(["-f", config, "-inputtype", "2"], assert.fail), [
    "--input-format=confusion",
    `--config=${config}`,
    "--input-format=plf",
  ]);
  const input = folder.write(
    "input",
    "das 1\n*EPS* 0.9 das 0.1\nhaus 1e-9 mann 1\n\n\ndas\n\nhaus 1\n",
  );
  const decoder = new Decoder(await loadModel(config), { inputFormat: "confusion" });
  const results = (await readRecords(input, "confusion", {})).map((each) =>
    decoder.translate(each)
  );
  assert.deepEqual(results.map(({ text, error }) => error ?? text), [
    "the man",
    "",
    "row 1 of the network needs a score after each word",
    "house",
  ]);
});

Deno.test("cdec's arcs have values as they stand, numbered or named", async () => {
  using folder = scratch();
  const decoder = await open({
    "cdec.ini": "formalism=scfg\ngrammar=grammar\nweights=weights\n",
    grammar: "[X] ||| a ||| A ||| R=1\n[X] ||| b c ||| BC ||| R=1\n[X] ||| d' ||| D ||| R=1\n",
    weights: "R -1\nLatticeCost_0 -1\nLatticeCost_1 2\nSure 10\n",
  });
  const bc = best(decoder, "((('a',3,0,3),('b',0.5,1,1),),(('*EPS*',0.25,1),),(('c',1),),)");
  assert.deepEqual([bc.text, bc.values.LatticeCost_0, bc.values.LatticeCost_1], ["BC", [0.75], [
    1,
  ]]);
  near(bc.score, -1 - 0.75 + 2);
  const named = best(decoder, "((('a',0,1),('d\\'',{'Sure':1, 'LatticeCost_0':2, 'No':9,},1)),)");
  assert.deepEqual([named.text, named.score], ["D", 7]);
  const own = folder.write("own", "[X] ||| e ||| E ||| R=1\n");
  const line = `<seg grammar="${own}"> ((('a',2,1),('e',-2,1),),) </seg> ||| a reference`;
  assert.deepEqual([decoder.translate(line).text, decoder.translate(line).score], ["E", 1]);
});

Deno.test("Joshua's arcs add to SourcePath, and BerkeleyLM's unknown word pays no back-off", async () => {
  const config = (type: string) => ({
    "joshua.config": `tm = thrax pt 1 grammar\nlm = ${type} 2 false false 100 lm\n` +
      "lattice-decoding = true\nfeature-function = SourcePath\nfeature-function = OOVPenalty\n" +
      "lm_0 1\ntm_pt_0 1\nSourcePath 2\nOOVPenalty 1\n",
    grammar: "[X] ||| l'a b ||| u ||| 1\n[X] ||| c ||| v ||| 1\n",
    lm: "\\data\\\nngram 1=3\nngram 2=1\n\\1-grams:\n-99 <s> -0.5\n-1 </s>\n-2 u\n" +
      "\\2-grams:\n-0.25 <s> u\n\\end\\\n",
  });
  const decoder = await open(config("berkeleylm"));
  // The arc of c brings the two words within the span limit.
  const { text, score, values } = best(decoder, "((('l'a',-0.5,1),('c',0,2),),(('b',-1e0,1),),)");
  assert.deepEqual([text, values.SourcePath], ["u", [-1.5]]);
  near(score, -1 - 1.25 - 3);
  near(best(decoder, "c").score, -1 - 101);
  near(best(await open(config("kenlm")), "c").score, -1 - 101.5);
});

Deno.test("a bad lattice is refused with its line and cause, and the others are translated", async () => {
  const good = "((('Der',1,1),),(('Hund',0.5,1),('Mund',0.5,1),),(('schläft.',1,1),),)";
  const bad: [string, RegExp][] = [
    ["((('a',1,1),),(('b',1,-1),),)", /"b" from node 1 has the length -1, .* cannot have cycles/],
    ["((('a',1,0),),)", /cannot have cycles/],
    ["((('a',1,2),),)", /leads to node 2, but the last is 1/],
    ["((('a',0.5),),)", /must end with its length/],
    ["((('a',1,1),),(),)", /no path leads to the lattice's last node/],
    ["((('a',1,1),),", /malformed: expected \( at its end/],
    ["((('a',x,1),),)", /expected a number at character 8/],
    ["(((a,1,1),),)", /expected a word in quotes at character 4/],
    ["((('a',1,1),),) a", /expected the end of the line at character 17/],
    ["((('a',1e99,1),),)", /a score that is not within/],
    [plf(new Array(1001).fill([["a", 1, 1], ["b", 1, 1]])), /1001 nodes, and the limit is 1000/],
  ];
  const input = [good, ...bad.map(([line]) => line), good, ""].join("\n");
  const { code, stdout, stderr } = await cli(["--input-format", "plf", "--threads", "1"], input);
  assert.equal(stdout, `The dog is sleeping.\n${"\n".repeat(bad.length)}The dog is sleeping.\n`);
  assert.equal(code, 1);
  bad.forEach(([, cause], i) => {
    assert.match(stderr.split("\n").find((line) => line.includes(`stdin:${i + 2}: `))!, cause);
  });
});

Deno.test("a feature that scores places takes only a lattice of one path", async () => {
  const model = await loadModel(undefined, {
    features: [`${ROOT}tests/features/modules/arbitrary.ts`],
  });
  const decoder = new Decoder(model, { inputFormat: "plf" });
  assert.equal(decoder.translate("((('Hund',1,1),),)").text, decoder.translate("Hund").text);
  assert.match(
    decoder.translate("((('Hund',1,1),('Katze',1,1)),)").error!,
    /takes no lattices, since its feature \w+ scores rules at their places/,
  );
});

Deno.test("tune finds which of an arc's scores to trust", async () => {
  using folder = scratch();
  // The first score is always for the wrong noun, and the second, less firmly, for the right one.
  const nouns = [["Hund", "Mann"], ["Mann", "Hund"]], english = ["dog", "man"];
  const lines = nouns.map(([right, wrong]) =>
    `((('Der',1,1,1),),(('${right}',0.01,0.8,1),('${wrong}',0.99,0.2,1)),(('sieht die Katze.',1,1,1),),)\n`
  ).join("");
  const wanted = english.map((noun) => `The ${noun} sees the cat.\n`).join("");
  const before = new Decoder(await loadModel(), { inputFormat: "plf" });
  assert.equal(before.translate(lines.split("\n")[0]).text, "The man sees the cat.");
  const { code, stderr } = await cli([
    ...["tune", "-f", `${ROOT}examples/model`, "--input-format", "plf", "--threads", "1"],
    ...[
      "--dev-source",
      folder.write("dev.plf", lines),
      "--dev-target",
      folder.write("dev", wanted),
    ],
    ...["--out", `${folder.path}/tuned`, "--metric", "bleu", "--iterations", "4"],
  ]);
  assert.equal(code, 0, stderr);
  const after = new Decoder(await loadModel(`${folder.path}/tuned`));
  assert.equal(lines.replace(/.+/g, (line) => after.translate(line).text), wanted);
});
