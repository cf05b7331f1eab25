/** When a GPU is worth using, and how much work it takes at once. */
import type { Model } from "../model/model.ts";
import type { DecoderOptions } from "./translation.ts";

export const DEVICES = ["auto", "cpu", "gpu"] as const;
export type Device = typeof DEVICES[number];

/** Lines in flight on the GPU: enough to fill its rounds, and fewer where each chart is large. */
export function gpuCapacity(model: Model, options: DecoderOptions): number {
  return (options.popLimit ?? model.settings.popLimit) <= 200 ? 512 : 256;
}

/**
 * False on a Linux machine that has no GPU device. Asking WebGPU there would load the software
 * driver, at a cost in time and memory, only to turn it down.
 */
export function mayHaveGpu(): boolean {
  if (Deno.build.os !== "linux") return true;
  return ["/dev/dri", "/dev/nvidiactl", "/dev/dxg"].some((path) => {
    try {
      // Without the permission, asking would prompt; --device gpu does not depend on it.
      if (Deno.permissions.querySync({ name: "read", path }).state !== "granted") return false;
      Deno.statSync(path);
      return true;
    } catch (error) {
      return !(error instanceof Deno.errors.NotFound);
    }
  });
}

/** Mesa complains on stderr, and then works, if this variable is missing. */
export function quietenMesa(): void {
  const variable = "XDG_RUNTIME_DIR";
  if (Deno.permissions.querySync({ name: "env", variable }).state !== "granted") return;
  if (Deno.build.os === "linux" && !Deno.env.get(variable)) Deno.env.set(variable, "/tmp");
}
