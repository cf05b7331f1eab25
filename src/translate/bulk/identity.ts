/** All that decides a job's output. Shards are only ever joined under one identity. */
import { createHash } from "node:crypto";
import { crc32 } from "node:zlib";
import type { UnweightedModel } from "../../model/model.ts";
import type { DecoderOptions } from "../options.ts";
import type { PoolOptions } from "../stream/pool.ts";

export interface Recipe {
  /** The version of Chartloom. */
  release: string;
  /** A digest of the loaded model without its weights, so a model may move or be compiled. */
  model: string;
  weights: number[];
  options: DecoderOptions;
  format: "text" | "n-best" | "jsonl" | "jsonl-n-best";
  shardLines: number;
}

export interface Identity extends Recipe {
  /** A digest of the input's text, whatever its encoding and compression. */
  input: string;
}

/** The options that only change how fast the same output comes. */
export type Hardware = Pick<PoolOptions, "threads" | "device" | "gpuDeadline">;

const CHECKSUM_CHUNK = 2 ** 26;

/** Any option that is not known to leave the output alone counts as changing it. */
export function separateHardware(
  { threads, device, gpuDeadline, warn: _, ...options }: PoolOptions,
): { hardware: Hardware; options: DecoderOptions } {
  return { hardware: { threads, device, gpuDeadline }, options };
}

/** CRC-32 runs at the speed of memory, and the guard is against accidents. */
function summarize({ buffer, byteOffset, byteLength }: ArrayBufferView): number[] {
  const summary = [byteLength];
  for (let at = 0; at < byteLength; at += CHECKSUM_CHUNK) {
    const length = Math.min(CHECKSUM_CHUNK, byteLength - at);
    summary.push(crc32(new Uint8Array(buffer, byteOffset + at, length)));
  }
  return summary;
}

/** Of plain data and typed arrays, whatever the order of the keys. */
export function digest(data: unknown): string {
  const text = JSON.stringify(data ?? null, (_, value: unknown) => {
    if (value instanceof WebAssembly.Memory) return undefined;
    if (ArrayBuffer.isView(value)) return summarize(value);
    if (typeof value !== "object" || value === null || Array.isArray(value)) return value;
    return Object.fromEntries(Object.entries(value).sort(([a], [b]) => a < b ? -1 : 1));
  });
  return createHash("sha256").update(text).digest("hex").slice(0, 32);
}

export function modelDigest(model: UnweightedModel): string {
  const modules = (model.modules ?? []).map(({ digest }) => digest);
  return digest({ ...model, modules, weights: undefined, ranking: undefined });
}

const PART_NAMES = {
  release: "version of Chartloom",
  model: "model",
  weights: "weights",
  format: "output format",
  shardLines: "--shard-lines",
} as const;

/** Names what differs between two recipes, in a user's words. */
export function differences(before: Recipe, now: Recipe): string[] {
  const parts = (Object.keys(PART_NAMES) as (keyof typeof PART_NAMES)[])
    .filter((part) => digest(before[part]) !== digest(now[part]));
  const options = (Object.keys({ ...before.options, ...now.options }) as (keyof DecoderOptions)[])
    .filter((name) => digest(before.options[name]) !== digest(now.options[name]));
  return [
    ...parts.map((part) => PART_NAMES[part]),
    ...options.map((name) => {
      const words = name.replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`);
      return `${words} (it was ${JSON.stringify(before.options[name]) ?? "not set"})`;
    }),
  ];
}
