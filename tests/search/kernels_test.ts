import assert from "node:assert/strict";
import { BINARIES, compileKernels } from "../../tools/build_kernels.ts";

Deno.test("the committed WebAssembly is what its source compiles to", async () => {
  for (const [file, isPlain] of BINARIES) {
    assert.ok(
      Deno.readTextFileSync(file) === await compileKernels(isPlain),
      "run `deno task kernels`",
    );
  }
});
