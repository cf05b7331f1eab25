import assert from "node:assert/strict";
import { ROOT } from "../support/environment.ts";
import { shellIn } from "../support/shell.ts";

const FILES = [
  "mod.ts",
  "src/translate/library/models.ts",
  "src/translate/library/translate.ts",
  "src/train/library.ts",
];

Deno.test("the examples in the public doc comments run with read permission alone", async () => {
  const examples = FILES.flatMap((file) => Deno.readTextFileSync(ROOT + file).match(/@example/g));
  const report = await shellIn(ROOT)(
    `deno test --doc --no-check --allow-read ${FILES.join(" ")}`,
  );
  assert.match(report, new RegExp(`ok \\| ${examples.length} passed`));
});
