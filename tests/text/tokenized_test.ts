import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { conventionsOf } from "../../src/languages/writing.ts";
import { CompoundSplitter } from "../../src/text/compounds.ts";
import { openTextProcessing } from "../../src/text/processing.ts";
import { SideProcessing } from "../../src/text/version1/processing.ts";
import { encoderOf } from "../../src/train/corpus/encode_text.ts";
import { learnTokenized } from "../../src/train/corpus/learn_text.ts";
import { scratch } from "../support/environment.ts";

Deno.test("tokenised text changes only where a model file would misread it", () => {
  const line = "It's &amp; [x] ||| <s> [ a ￭b <b>";
  using folder = scratch();
  const blocks = [{
    path: folder.write("text", `${line}\n`),
    offset: 0,
    length: Buffer.byteLength(line) + 1,
  }];
  const learnt = learnTokenized({ blocks, language: "en", splitsCompounds: false }),
    { tokens } = encoderOf(learnt)(line);
  assert.equal(tokens.join(" "), "It's &amp; &#91;x&#93; &#124;&#124;&#124; &lt;s&gt; [ a ￭b <b>");
  assert.equal(new SideProcessing(learnt.settings).decode(tokens), line);
});

Deno.test("compounds split by the geometric mean of counts, as Koehn and Knight's examples do", () => {
  const counts: [string, number][] = [
    ["Aktion", 960],
    ["Aktionsplan", 852],
    ["Plan", 710],
    ["Aktions", 5],
    ["frei", 885],
    ["Fahrt", 1864],
    ["Freifahrt", 556],
  ];
  const splitter = new CompoundSplitter(counts, conventionsOf("de").compoundFillers);
  assert.deepEqual(splitter.split("Aktionsplan"), ["Aktionsplan"]);
  assert.deepEqual(splitter.split("Freifahrt"), ["frei", "Fahrt"]);
  assert.deepEqual(splitter.split("Aktionsfahrtplan"), ["Aktion", "Fahrt", "Plan"]);
  assert.deepEqual(splitter.split("Aktionskunst"), ["Aktionskunst"]);
});

Deno.test("text processing of another version is refused", () => {
  assert.throws(() => openTextProcessing(new TextEncoder().encode('{"version":9}')), /version 9/);
});
