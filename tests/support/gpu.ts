import { quietenMesa } from "../../src/pipeline/devices.ts";
import { findAdapter } from "../../src/score/gpu.ts";
import { testNeeding } from "./environment.ts";

quietenMesa();
export const HAS_GPU = await findAdapter() !== null;

export function testWithGpu(name: string, fn: (t: Deno.TestContext) => void | Promise<void>) {
  testNeeding("a WebGPU adapter", HAS_GPU, name, fn);
}
