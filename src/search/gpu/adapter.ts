import { InputError } from "../../text/input_error.ts";

/** Mesa complains on stderr, and then works, if this variable is missing. */
function quietenMesa(): void {
  const variable = "XDG_RUNTIME_DIR";
  if (Deno.permissions.querySync({ name: "env", variable }).state !== "granted") return;
  if (Deno.build.os === "linux" && !Deno.env.get(variable)) Deno.env.set(variable, "/tmp");
}

export async function findAdapter(): Promise<GPUAdapter | null> {
  quietenMesa();
  return await navigator.gpu?.requestAdapter({ powerPreference: "high-performance" }) ?? null;
}

/** Undefined if hardware is needed and there is none. Without that need, having none is an error. */
export async function chooseAdapter(needsHardware: boolean): Promise<GPUAdapter | undefined> {
  const adapter = await findAdapter();
  if (needsHardware) return adapter && !adapter.info.isFallbackAdapter ? adapter : undefined;
  if (adapter) return adapter;
  throw new InputError(
    "there is no WebGPU adapter. Install your GPU's Vulkan, Metal or Direct3D driver, or a software " +
      "one (Debian and Ubuntu: apt install mesa-vulkan-drivers), or use --device cpu",
  );
}
