import assert from "node:assert/strict";
import { assertFilesSurviveMutation, loadFiles } from "../support/tiny_models.ts";

const INI = `[feature]
PhraseDictionaryMemory name=T num-features=1 path=rules
KENLM name=LM path=lm
[weight]
T= 1
LM= 1
`;
const FILES = {
  "moses.ini": INI,
  rules: `das [X] ||| the [X] ||| 0.5 ||| 0-0 ||| 1 1 ||| rare 1 ||| {{Tree x}}
<s> [X][X] </s> [X] ||| <s> [X][X] </s> [S] ||| 1 ||| 1-1
`,
};

Deno.test("a Moses model of another kind is refused with the reason and a remedy", async () => {
  const faults: [string, RegExp][] = [
    [INI.replace("[weight]", "Distortion\n$&"), /ini:4: .*phrase-based.*chartloom train/],
    [INI.replace("Memory", "OnDisk"), /ini:2: .*binary tables.*text table/],
    [INI.replace("KENLM", "IRSTLM"), /ini:3: .*ARPA file in a KENLM line/],
    [INI.replace("path=rules", "$& output-factor=0,1"), /ini:2: .*factored/],
    ["[ttable-file]\n6 0 0 5 rules\n", /ini:1: .*old form/],
  ];
  for (const [ini, message] of faults) {
    await assert.rejects(loadFiles({ ...FILES, "moses.ini": ini }), message);
  }
});

Deno.test("settings of Moses's own search are ignored with a warning", async () => {
  const warnings: string[] = [];
  await loadFiles({ ...FILES, "moses.ini": INI + "[stack]\n100\n" }, warnings);
  assert.match(warnings.join(), /ini:7: \[stack\] is ignored/);
});

Deno.test("mutants of a Moses model's files give a translation or a located error", async () => {
  await assertFilesSurviveMutation(FILES, "das");
});
