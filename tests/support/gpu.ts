import { testNeeding } from "./environment.ts";

export const SWIFTSHADER = "/usr/lib/chromium/vk_swiftshader_icd.json";
export const LLVMPIPE = `/usr/share/vulkan/icd.d/lvp_icd.${Deno.build.arch}.json`;

/** Asked in another process, which keeps the driver out of the test runner. */
export async function adapterName(env: Record<string, string> = {}) {
  const ask = "console.log((await navigator.gpu?.requestAdapter())?.info.description ?? '')";
  const { stdout } = await new Deno.Command(Deno.execPath(), { args: ["eval", ask], env }).output();
  return new TextDecoder().decode(stdout).trim();
}

export const HAS_GPU = await adapterName() !== "";

export function testWithGpu(name: string, fn: (t: Deno.TestContext) => void | Promise<void>) {
  testNeeding("a WebGPU adapter", HAS_GPU, name, fn);
}
