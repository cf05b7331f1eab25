/**
 * The model's arrays on the GPU, end to end in one address space. That space is cut into pages of
 * one storage binding each, which the generated function `load` hides from the kernels.
 */
import { InputError } from "../../text/input_error.ts";
import { type DeviceModel, Table } from "./device_model.ts";

/** The kernels need two more storage buffers, the arena and the atomics. */
const OTHER_BUFFERS = 2;
/** Uploading in steps keeps the staging memory small. */
const UPLOAD_INTS = 2 ** 22;

export interface Pages {
  buffers: GPUBuffer[];
  /** A page has two to this power of integers. */
  bits: number;
}

function startsOf({ arrays }: DeviceModel): number[] {
  return arrays.reduce((at, { length }) => [...at, at.at(-1)! + length], [0]);
}

/** `reason` says why the pages are smaller than the adapter could bind. */
export function createPages(
  device: GPUDevice,
  model: DeviceModel,
  pageBytes: number,
  reason?: string,
): Pages {
  const bits = Math.floor(Math.log2(pageBytes / 4)), pageInts = 2 ** bits;
  const total = startsOf(model).at(-1)!;
  const mostPages = device.limits.maxStorageBuffersPerShaderStage - OTHER_BUFFERS;
  const room = Math.min(mostPages * pageInts, 2 ** 31 - 1);
  if (total > room) {
    const mib = (ints: number): number => Math.ceil(ints / 2 ** 18);
    throw new InputError(
      `the model needs ${mib(total)} MiB of GPU tables, and this adapter can bind ${
        mib(room)
      } MiB` +
        (reason ? `, since ${reason}` : ""),
    );
  }
  const usage = GPUBufferUsage.STORAGE | GPUBufferUsage.COPY_DST;
  const buffers = Array.from(
    { length: Math.ceil(total / pageInts) },
    (_, page) =>
      device.createBuffer({ size: 4 * Math.min(pageInts, total - page * pageInts), usage }),
  );
  return { buffers, bits };
}

/**
 * Returns the directory, which says where the arrays start. It is data, so that a driver's cache serves
 * all models of one shape.
 */
export function uploadTables(device: GPUDevice, model: DeviceModel, pages: Pages): GPUBuffer {
  const { arrays, settings: { lmWeights } } = model, starts = startsOf(model);
  const pageInts = 2 ** pages.bits;
  arrays.forEach((array, i) => {
    for (let done = 0; done < array.length;) {
      const address = starts[i] + done, offset = address % pageInts;
      const length = Math.min(array.length - done, pageInts - offset, UPLOAD_INTS);
      const part = array.subarray(done, done += length) as Int32Array<ArrayBuffer>;
      device.queue.writeBuffer(pages.buffers[Math.floor(address / pageInts)], 4 * offset, part);
      device.queue.submit([]);
    }
  });

  const entries = Int32Array.from([
    [starts[Table.Programs], starts[Table.Masks], starts[Table.Ngrams + 2 * lmWeights.length], 0],
    ...lmWeights.map((weight, lm) => {
      const nodes = Table.Ngrams + 2 * lm, index = nodes + 1;
      return [starts[nodes], starts[index], arrays[index].length - 1, weight];
    }),
  ].flat());
  const usage = GPUBufferUsage.UNIFORM | GPUBufferUsage.COPY_DST;
  const directory = device.createBuffer({ size: entries.byteLength, usage });
  device.queue.writeBuffer(directory, 0, entries);
  return directory;
}

/** WGSL: the bindings of group 0, `load`, and where the arrays start. The rules start at 0. */
export function tableDeclarations({ settings }: DeviceModel, { buffers, bits }: Pages): string {
  const entries = 1 + settings.lmWeights.length;
  const reads = buffers.map((_, page) => {
    const read = `return page${page}[address & ${2 ** bits - 1}];`;
    return page < buffers.length - 1 ? `if address >> ${bits}u == ${page} { ${read} }` : read;
  });
  return [
    ...buffers.map((_, i) => `@group(0) @binding(${i}) var<storage, read> page${i}: array<i32>;`),
    `@group(0) @binding(${buffers.length}) var<uniform> directory: array<vec4i, ${entries}>;`,
    `fn load(address: i32) -> i32 { ${reads.join(" ")} }`,
    "fn codeStart() -> i32 { return directory[0].x; }",
    "fn masksStart() -> i32 { return directory[0].y; }",
    "fn networksStart() -> i32 { return directory[0].z; }",
    "fn languageModel(i: i32) -> Lm { let at = directory[i + 1]; return Lm(at.x, at.y, u32(at.z), at.w); }",
  ].join("\n");
}
