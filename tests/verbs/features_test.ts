/** h_vcm and h_mvp in a trained model. The corpus is model-written. */
import assert from "node:assert/strict";
import { loadModel, translate, type TranslateOptions, TranslationStream } from "../../mod.ts";
import { train } from "../../train.ts";
import { scratch } from "../support/environment.ts";
import { testWithGpu } from "../support/gpu.ts";

const english = (verb: string) => `(TOP (S (NP (PRP they)) (VP ${verb}) (. .)))`;
const german = (verb: string) => `(TOP (S-TOP (NP-SB (PPER sie)) ${verb}) ($. .))`;

// Only the tag tells the tense of "read", and "slept" mostly loses its auxiliary.
const PRESENT = english("(VBP read)"), PAST = english("(VBD read)"), SLEPT = english("(VBD slept)");
const PAIRS = ([
  [30, PRESENT, "(VVFIN lesen)"],
  [12, PAST, "(VVFIN lasen)"],
  [30, SLEPT, "(VP-OC (VVPP geschlafen))"],
  [2, SLEPT, "(VVFIN schliefen)"],
] as const).flatMap(([count, source, verb]) => new Array(count).fill([source, german(verb)]));

async function trainIn(folder: ReturnType<typeof scratch>) {
  const file = (name: string, line: (pair: string[]) => string) =>
    folder.write(name, PAIRS.map((pair) => `${line(pair)}\n`).join(""));
  const words = (tree: string) => tree.match(/[^ ()]+(?=\))/g)!.join(" ");
  await train({
    source: file("en", ([tree]) => words(tree)),
    target: file("de", ([, tree]) => words(tree)),
    sourceTrees: file("en.trees", ([tree]) => tree),
    targetTrees: file("de.trees", ([, tree]) => tree),
    alignment: file("links", () => "0-0 1-1 2-2"),
    out: folder.path,
    tokenized: true,
    grammar: "ghkm",
    constraints: ["verbs"],
    threads: 1,
  });
}

const DROPPED = "TranslationModel0_dropped-verbs";
const OPTIONS: TranslateOptions = { inputFormat: "penn", clauseProjection: "always" };

Deno.test("each verb feature changes a translation", async () => {
  using folder = scratch();
  await trainIn(folder);
  const texts = async (weights: Record<string, number>, options = OPTIONS) => {
    const model = await loadModel(folder.path, {
      weights: { VerbComplex: 0, MissingVerb: 0, [DROPPED]: 0, ...weights },
    });
    return [PRESENT, PAST, SLEPT].map((tree) => translate(model, tree, options).text.split(" ")[1]);
  };
  assert.deepEqual(await texts({}), ["lesen", "lesen", "geschlafen"]);
  assert.deepEqual(await texts({ MissingVerb: -9 }), ["lesen", "lesen", "schliefen"]);
  assert.deepEqual(await texts({ VerbComplex: 9 }), ["lesen", "lasen", "schliefen"]);

  assert.deepEqual(await texts({ [DROPPED]: -9 }), ["lesen", "lesen", "schliefen"]);

  // By default the projected translation must beat the free one, so a small weight changes nothing.
  const competing = (weights: Record<string, number>) => texts(weights, { inputFormat: "penn" });
  assert.deepEqual(await competing({ MissingVerb: -0.01, VerbComplex: 0.01 }), [
    "lesen",
    "lesen",
    "geschlafen",
  ]);
  assert.deepEqual(await competing({ MissingVerb: -9 }), ["lesen", "lesen", "schliefen"]);
  assert.deepEqual(await competing({ VerbComplex: 9 }), ["lesen", "lasen", "schliefen"]);
});

testWithGpu("the verb features give the same lists on both devices", async () => {
  using folder = scratch();
  await trainIn(folder);
  const model = await loadModel(folder.path, { weights: { VerbComplex: 9, MissingVerb: -1 } });
  const on = (device: "cpu" | "gpu") =>
    Array.fromAsync(
      ReadableStream.from([PAST, SLEPT]).pipeThrough(
        new TranslationStream(model, { ...OPTIONS, nBest: 5, device }),
      ),
    );
  const onGpu = await on("gpu");
  assert.equal(onGpu[0].text, "sie lasen .");
  assert.deepEqual(onGpu, await on("cpu"));
});
