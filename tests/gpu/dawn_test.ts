import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { ROOT, testNeeding } from "../support/environment.ts";
import { SWIFTSHADER } from "../support/gpu.ts";

// Deno's compiler lets through what WGSL forbids, such as a barrier that not every lane may reach.
// Dawn turns llvmpipe down.
const name = "Dawn takes every shader, and its search gives the CPU's lists";
testNeeding("SwiftShader", existsSync(SWIFTSHADER), name, async () => {
  const { code, stdout, stderr } = await new Deno.Command(Deno.execPath(), {
    args: ["run", "-A", `${ROOT}tests/gpu/dawn.ts`],
    env: { VK_ICD_FILENAMES: SWIFTSHADER, NO_COLOR: "1" },
  }).output();
  assert.equal(code, 0, new TextDecoder().decode(stderr));
  assert.ok(Number(new TextDecoder().decode(stdout)) > 2);
});
