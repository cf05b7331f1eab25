/** What the pool and its workers say to each other. */
import type { Model } from "../model/model.ts";
import type { GpuStats } from "../score/gpu_round.ts";
import type { DecoderOptions, Translation } from "./translation.ts";

/** A `hardware-gpu` worker turns down a software adapter. */
export type WorkerKind = "cpu" | "gpu" | "hardware-gpu";

export type ToWorker =
  | { type: "start"; kind: WorkerKind; model: Model; options: DecoderOptions }
  | { type: "lines"; ids: number[]; lines: string[] };

export type FromWorker =
  | { type: "ready" }
  /** It could not start. There is no cause if it only found no GPU worth using. */
  | { type: "declined"; cause?: string }
  | { type: "warning"; message: string }
  | { type: "done"; ids: number[]; translations: Translation[]; gpu?: GpuStats };
