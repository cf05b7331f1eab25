import { InputError } from "../../text/input_error.ts";

export const NO_ADAPTER =
  "there is no WebGPU adapter. Install your GPU's Vulkan, Metal or Direct3D driver, or a software " +
  "one (Debian and Ubuntu: apt install mesa-vulkan-drivers)";

/** Mesa complains on stderr, and then works, if this variable is missing. */
function quietenMesa(): void {
  const variable = "XDG_RUNTIME_DIR";
  if (Deno.permissions.querySync({ name: "env", variable }).state !== "granted") return;
  if (Deno.build.os === "linux" && !Deno.env.get(variable)) Deno.env.set(variable, "/tmp");
}

export async function findAdapter(
  wish: GPURequestAdapterOptions = { powerPreference: "high-performance" },
): Promise<GPUAdapter | null> {
  quietenMesa();
  return await navigator.gpu?.requestAdapter(wish) ?? null;
}

/** Undefined if hardware is needed and there is none. Without that need, having none is an error. */
export async function chooseAdapter(needsHardware: boolean): Promise<GPUAdapter | undefined> {
  const adapter = await findAdapter();
  if (needsHardware) return adapter && !adapter.info.isFallbackAdapter ? adapter : undefined;
  if (adapter) return adapter;
  throw new InputError(`${NO_ADAPTER}, or use --device cpu`);
}

export function openDevice(adapter: GPUAdapter): Promise<GPUDevice> {
  const { maxStorageBuffersPerShaderStage, maxStorageBufferBindingSize, maxBufferSize } =
    adapter.limits;
  return adapter.requestDevice({
    requiredLimits: { maxStorageBuffersPerShaderStage, maxStorageBufferBindingSize, maxBufferSize },
  });
}

/** Does the work at once. Gives its result, and the message of any error that WebGPU kept to itself. */
export async function caught<T>(
  device: GPUDevice,
  work: () => T,
): Promise<[T, string | undefined]> {
  const filters = ["out-of-memory", "internal", "validation"] as const;
  for (const filter of filters) device.pushErrorScope(filter);
  const result = work(), errors = await Promise.all(filters.map(() => device.popErrorScope()));
  // A buffer that was refused makes invalid all that uses it.
  return [result, errors.findLast(Boolean)?.message];
}
