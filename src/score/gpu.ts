/** Opens a WebGPU device, puts a model's tables on it and compiles the kernels for them. */
import ngramsSource from "../../kernels/ngrams.wgsl" with { type: "text" };
import scoreSource from "../../kernels/score.wgsl" with { type: "text" };
import { childSymbol, TARGET_END, TARGET_GAP } from "../grammar/symbols.ts";
import { EMPTY_LEFT, FRAGMENT_SIZE, OPEN } from "../lm/fragments.ts";
import { Ngram, ROOT, Shape } from "../lm/table.ts";
import { MAX_CORRECTION } from "../model/fixed_point.ts";
import { type Model, RankedRule } from "../model/model.ts";
import { InputError } from "../text/input_error.ts";
import { lmStateSize } from "./batch.ts";
import { Header, type Kernel, Request, WORKGROUP_SIZE } from "./gpu_round.ts";
import { uploadTables } from "./gpu_tables.ts";

export async function findAdapter(): Promise<GPUAdapter | null> {
  return await navigator.gpu?.requestAdapter({ powerPreference: "high-performance" }) ?? null;
}

export async function requireAdapter(): Promise<GPUAdapter> {
  const adapter = await findAdapter();
  if (adapter) return adapter;
  throw new InputError(
    "there is no WebGPU adapter. Install your GPU's Vulkan, Metal or Direct3D driver, or a software " +
      "one (Debian and Ubuntu: apt install mesa-vulkan-drivers), or use --device cpu",
  );
}

/** The layouts' fields as WGSL constants, so that the kernels cannot drift from the host. */
function declareConstants(model: Model): string {
  const fields = (prefix: string, layout: object): [string, unknown][] =>
    Object.entries(layout).map(([name, value]) => [
      prefix + name.replace(/[A-Z]/g, "_$&").toUpperCase(),
      value,
    ]);
  const constants = {
    ROOT,
    OPEN,
    EMPTY_LEFT,
    TARGET_END,
    TARGET_GAP,
    MAX_CORRECTION,
    WORKGROUP_SIZE,
    FIRST_CHILD: childSymbol(0),
    LM_COUNT: model.languageModels.length,
    LM_STATE_SIZE: model.grammar.maxBlocks * FRAGMENT_SIZE,
    STATE_SIZE: lmStateSize(model),
    MAX_ORDER: Math.max(1, ...model.languageModels.map(({ table }) => table.order)),
  };
  return [
    ...Object.entries(constants),
    ...fields("NGRAM", Ngram),
    ...fields("SHAPE", Shape),
    ...fields("RULE", RankedRule),
    ...fields("HEADER", Header),
    ...fields("REQUEST", Request),
  ]
    .filter(([, value]) => typeof value === "number")
    .map(([name, value]) => `const ${name}: i32 = ${value};`)
    .join("\n");
}

/** `maxPageBytes` lowers the size at which the tables are split over bindings. */
export async function openKernel(
  adapter: GPUAdapter,
  model: Model,
  maxPageBytes: number = Infinity,
): Promise<Kernel> {
  const { maxStorageBuffersPerShaderStage, maxStorageBufferBindingSize, maxBufferSize } =
    adapter.limits;
  const device = await adapter.requestDevice({
    requiredLimits: { maxStorageBuffersPerShaderStage, maxStorageBufferBindingSize, maxBufferSize },
  });
  device.pushErrorScope("out-of-memory");
  device.pushErrorScope("validation");
  const { pages, declarations } = uploadTables(device, model, maxPageBytes);
  const code = [declareConstants(model), declarations, ngramsSource, scoreSource].join("\n");
  const pipeline = device.createComputePipeline({
    layout: "auto",
    compute: { module: device.createShaderModule({ code }), entryPoint: "main" },
  });
  const tables = device.createBindGroup({
    layout: pipeline.getBindGroupLayout(0),
    entries: pages.map((buffer, binding) => ({ binding, resource: { buffer } })),
  });
  const invalid = await device.popErrorScope(), failure = await device.popErrorScope() ?? invalid;
  if (failure) throw new InputError(`the GPU cannot take this model: ${failure.message}`);
  return { device, pipeline, tables, stats: { candidates: 0, rounds: 0, bytes: 0 } };
}
