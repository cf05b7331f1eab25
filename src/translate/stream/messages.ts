/** What the pool and its workers say to each other. */
import type { Correction } from "../../model/corrections.ts";
import type { Model } from "../../model/model.ts";
import type { RequestKind } from "../../search/gpu/requests.ts";
import type { DecoderOptions } from "../options.ts";
import type { Format, Translation } from "../translation.ts";
import type { GpuCounts } from "./gpu_decoder.ts";

/** `ids` name the jobs to the pool, and `numbers` the lines in printed formats. */
export interface Lines {
  ids: number[];
  numbers: number[];
  lines: string[];
  /** Present if one of the lines has options of its own. */
  overrides?: (DecoderOptions | undefined)[];
}

export type ToWorker =
  | { type: "start"; model: Model; options: DecoderOptions; formats: Format[] }
  | { type: "lines"; onGpu: boolean } & Lines
  /** The first `kept` of its corrections stay. It has no lines on the GPU meanwhile. */
  | { type: "corrections"; kept: number; added: Correction[] }
  /** The device's answer to a request; there is none if it is gone. */
  | { type: "answer"; request: number; records?: Int32Array[] };

/** What a worker has counted since its last report, once it has had lines for the device. */
export type GpuReport = GpuCounts & { seconds: number };

export type FromWorker =
  | { type: "ready" }
  /** It could not start. */
  | { type: "declined"; cause: string }
  | { type: "request"; request: number; work: RequestKind; records: Int32Array[] }
  | { type: "done"; ids: number[]; translations: Translation[]; gpu?: GpuReport };
