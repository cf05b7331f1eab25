import assert from "node:assert/strict";
import { BINARY, compileKernels } from "../../tools/build_kernels.ts";

Deno.test("the committed WebAssembly is what its source compiles to", async () => {
  assert.ok(Deno.readTextFileSync(BINARY) === await compileKernels(), "run `deno task kernels`");
});
