/** Lists the adapters that WebGPU offers. It asks in a process of its own, since a driver may crash or hang. */
import { findAdapter } from "../../search/gpu/adapter.ts";
import { deviceCommand } from "../../search/gpu/device_process.ts";

const LIMITS = [
  "maxBufferSize",
  "maxStorageBufferBindingSize",
  "maxStorageBuffersPerShaderStage",
  "maxComputeInvocationsPerWorkgroup",
  "maxComputeWorkgroupStorageSize",
  "maxComputeWorkgroupsPerDimension",
] as const;
/** WebGPU has no list, so these stand for one. The first is what translating asks for. */
const WISHES: (GPURequestAdapterOptions | undefined)[] = [
  undefined,
  { powerPreference: "low-power" },
  { forceFallbackAdapter: true },
];
const MOST_SECONDS = 30;

function describe({ info, limits }: GPUAdapter): string {
  const kind = info.isFallbackAdapter ? "software" : "hardware";
  return [
    `${info.description} (${kind}; vendor ${info.vendor}, device ${info.device})`,
    ...LIMITS.map((name) => `  ${name}: ${limits[name]}`),
  ].join("\n");
}

/** A text for each adapter. Rejects if the drivers do not answer. */
export async function listAdapters(): Promise<string[]> {
  const signal = AbortSignal.timeout(1000 * MOST_SECONDS);
  const { stdout } = await deviceCommand(import.meta.url, { signal }).output();
  if (stdout.length > 0) return JSON.parse(new TextDecoder().decode(stdout));
  throw new Error(`a driver ${signal.aborted ? "hung" : "crashed"} when asked for its adapters`);
}

if (import.meta.main) {
  const found = new Set<string>();
  for (const wish of WISHES) {
    const adapter = await findAdapter(wish);
    if (adapter) found.add(describe(adapter));
  }
  console.log("%s", JSON.stringify([...found]));
}
