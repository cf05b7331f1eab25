/**
 * The model's arrays on the GPU, end to end in one address space. That space is cut into pages of
 * one storage binding each, which the generated function `load` hides from the kernels.
 */
import type { Model } from "../model/model.ts";
import { InputError } from "../text/input_error.ts";

/** The kernels need two more storage buffers, for requests and results. */
const ROUND_BUFFERS = 2;
/** Uploading in steps keeps the staging memory small. */
const UPLOAD_INTS = 2 ** 22;

export interface GpuTables {
  pages: GPUBuffer[];
  /** WGSL: the bindings of group 0, `load`, `languageModel`, RULES and CODE. */
  declarations: string;
}

export function uploadTables(device: GPUDevice, model: Model, maxPageBytes: number): GpuTables {
  const { maxStorageBufferBindingSize, maxBufferSize, maxStorageBuffersPerShaderStage } =
    device.limits;
  const pageBytes = Math.min(maxPageBytes, maxStorageBufferBindingSize, maxBufferSize);
  const pageBits = Math.floor(Math.log2(pageBytes / 4)), pageInts = 2 ** pageBits;
  const lmArrays = model.languageModels.flatMap(({ table }) => [table.nodes, table.index]);
  const arrays = [model.ranking.rules, model.programs.code, ...lmArrays];
  const starts = arrays.reduce((at, { length }) => [...at, at.at(-1)! + length], [0]);
  const total = starts.at(-1)!, pageCount = Math.ceil(total / pageInts);
  const room = Math.min((maxStorageBuffersPerShaderStage - ROUND_BUFFERS) * pageInts, 2 ** 31 - 1);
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

  const languageModels = model.languageModels.map(({ table }, lm) =>
    `Lm(${starts[2 + 2 * lm]}, ${starts[3 + 2 * lm]}, ${table.index.length - 1}u, ` +
    `${model.ranking.lmWeights[lm]})`
  );
  const reads = pages.map((_, page) => `page${page}[address & ${pageInts - 1}]`);
  const declarations = [
    ...pages.map((_, i) => `@group(0) @binding(${i}) var<storage, read> page${i}: array<i32>;`),
    `const RULES = ${starts[0]}i; const CODE = ${starts[1]}i;`,
    `fn load(address: i32) -> i32 { ${choose(`address >> ${pageBits}u`, reads)} }`,
    `fn languageModel(i: i32) -> Lm { ${choose("i", languageModels, "Lm()")} }`,
  ].join("\n");
  return { pages, declarations };
}

/** WGSL statements that return the value at `index`. */
function choose(index: string, values: string[], ifNone: string = ""): string {
  const tests = values.slice(0, -1).map((value, i) => `if (${index}) == ${i} { return ${value}; }`);
  return `${tests.join(" ")} return ${values.at(-1) ?? ifNone};`;
}
