/**
 * The model's arrays on the GPU, end to end in one address space. That space is cut into pages of
 * one storage binding each, which the generated function `load` hides from the kernels.
 */
import { InputError } from "../../text/input_error.ts";
import type { DeviceModel } from "./device_model.ts";

/** The kernels need two more storage buffers, the arena and the atomics. */
const OTHER_BUFFERS = 2;
/** Uploading in steps keeps the staging memory small. */
const UPLOAD_INTS = 2 ** 22;

export interface GpuTables {
  pages: GPUBuffer[];
  /**
   * Where the arrays start. It is data, so that a driver's cache serves all models of one shape.
   */
  directory: GPUBuffer;
  /**
   * WGSL: the bindings of group 0, `load`, `codeStart`, `networksStart` and `languageModel`. The
   * rules start at 0.
   */
  declarations: string;
}

export function uploadTables(device: GPUDevice, { arrays, settings }: DeviceModel): GpuTables {
  const { maxStorageBufferBindingSize, maxBufferSize, maxStorageBuffersPerShaderStage } =
    device.limits;
  const pageBytes = Math.min(
    settings.pageBytes ?? Infinity,
    maxStorageBufferBindingSize,
    maxBufferSize,
  );
  const pageBits = Math.floor(Math.log2(pageBytes / 4)), pageInts = 2 ** pageBits;
  const starts = arrays.reduce((at, { length }) => [...at, at.at(-1)! + length], [0]);
  const total = starts.at(-1)!, pageCount = Math.ceil(total / pageInts);
  const room = Math.min((maxStorageBuffersPerShaderStage - OTHER_BUFFERS) * pageInts, 2 ** 31 - 1);
  if (total > room) {
    const mib = (ints: number): number => Math.ceil(ints / 2 ** 18);
    throw new InputError(
      `the model needs ${mib(total)} MiB of GPU tables, and this adapter can bind ${mib(room)} MiB`,
    );
  }

  const pages = Array.from({ length: pageCount }, (_, page) =>
    device.createBuffer({
      size: 4 * Math.min(pageInts, total - page * pageInts),
      usage: GPUBufferUsage.STORAGE | GPUBufferUsage.COPY_DST,
    }));
  arrays.forEach((array, i) => {
    for (let done = 0; done < array.length;) {
      const address = starts[i] + done, offset = address % pageInts;
      const length = Math.min(array.length - done, pageInts - offset, UPLOAD_INTS);
      const part = array.subarray(done, done += length) as Int32Array<ArrayBuffer>;
      device.queue.writeBuffer(pages[Math.floor(address / pageInts)], 4 * offset, part);
      device.queue.submit([]);
    }
  });

  const entries = Int32Array.from([
    [starts[1], starts[2 + 2 * settings.lmWeights.length], 0, 0],
    ...settings.lmWeights.map((
      weight,
      lm,
    ) => [starts[2 + 2 * lm], starts[3 + 2 * lm], arrays[3 + 2 * lm].length - 1, weight]),
  ].flat());
  const usage = GPUBufferUsage.UNIFORM | GPUBufferUsage.COPY_DST;
  const directory = device.createBuffer({ size: entries.byteLength, usage });
  device.queue.writeBuffer(directory, 0, entries);

  const reads = pages.map((_, page) => {
    const read = `return page${page}[address & ${pageInts - 1}];`;
    return page < pageCount - 1 ? `if address >> ${pageBits}u == ${page} { ${read} }` : read;
  });
  const declarations = [
    ...pages.map((_, i) => `@group(0) @binding(${i}) var<storage, read> page${i}: array<i32>;`),
    `@group(0) @binding(${pageCount}) var<uniform> directory: array<vec4i, ${entries.length / 4}>;`,
    `fn load(address: i32) -> i32 { ${reads.join(" ")} }`,
    "fn codeStart() -> i32 { return directory[0].x; }",
    "fn networksStart() -> i32 { return directory[0].y; }",
    "fn languageModel(i: i32) -> Lm { let at = directory[i + 1]; return Lm(at.x, at.y, u32(at.z), at.w); }",
  ].join("\n");
  return { pages, directory, declarations };
}
