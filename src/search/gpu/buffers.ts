/** Takes the device's memory once, in as large buffers as it gives. */
import { MIB } from "../../arrays.ts";
import { InputError } from "../../text/input_error.ts";
import { caught } from "./adapter.ts";
import type { DeviceModel } from "./device_model.ts";
import { MOST_REQUESTS } from "./requests.ts";
import { createPages, type Pages } from "./tables.ts";

/** The most is the binding that WebGPU promises. */
const MOST_ARENA_BYTES = 128 * MIB, LEAST_ARENA_BYTES = MIB;
/** Its wgpu holds every buffer against the smallest heap (denoland/deno#35195). */
const SMALL_HEAP =
  "on a card without Resizable BAR, Deno refuses large buffers although there is room";

export interface Buffers {
  arena: GPUBuffer;
  atomics: GPUBuffer;
  readBacks: GPUBuffer[];
}

function createBuffers(device: GPUDevice, arenaBytes: number): Buffers {
  const { STORAGE, COPY_DST, COPY_SRC, MAP_READ } = GPUBufferUsage, size = arenaBytes / 2;
  const usage = STORAGE | COPY_DST | COPY_SRC;
  return {
    arena: device.createBuffer({ size: arenaBytes, usage }),
    atomics: device.createBuffer({ size, usage }),
    readBacks: Array.from(
      { length: MOST_REQUESTS },
      () => device.createBuffer({ size, usage: MAP_READ | COPY_DST }),
    ),
  };
}

/** Halves the largest buffer for as long as the device refuses memory. */
export async function allocate(
  device: GPUDevice,
  model: DeviceModel,
): Promise<{ pages: Pages; buffers: Buffers; notice?: string }> {
  const { pageBytes = Infinity, arenaBytes = MOST_ARENA_BYTES } = model.settings;
  const { maxStorageBufferBindingSize, maxBufferSize } = device.limits;
  let most = 2 ** Math.floor(Math.log2(Math.min(maxStorageBufferBindingSize, maxBufferSize)));
  let refusal: string | undefined;
  for (; most >= LEAST_ARENA_BYTES; most /= 2) {
    const explained = refusal && `the GPU refused memory (${refusal}); ${SMALL_HEAP}`;
    const [{ pages, buffers }, failure] = await caught(device, () => ({
      pages: createPages(device, model, Math.min(pageBytes, most), explained),
      buffers: createBuffers(device, Math.min(arenaBytes, most)),
    }));
    const notice = explained && `${explained}. Going on with buffers of ${most / MIB} MiB`;
    if (!failure) return { pages, buffers, notice };
    refusal = failure;
    for (const buffer of [...pages.buffers, ...Object.values(buffers).flat()]) buffer.destroy();
  }
  throw new InputError(`the GPU refused even small buffers; ${SMALL_HEAP}`);
}
