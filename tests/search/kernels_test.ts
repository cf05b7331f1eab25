import assert from "node:assert/strict";
import { BINARIES, compileKernels } from "../../tools/build_kernels.ts";

Deno.test("the committed WebAssembly is what its source compiles to", async () => {
  for (const binary of BINARIES) {
    assert.ok(
      Deno.readTextFileSync(binary.file) === await compileKernels(binary),
      "run `deno task kernels`",
    );
  }
});
