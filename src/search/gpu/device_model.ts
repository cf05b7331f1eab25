/** The part of a model that the device needs, in a form that can be sent to another process. */
import { networksOf } from "../../features/builtin/neural.ts";
import { Shape } from "../../features/neural/network.ts";
import type { Model } from "../../model/model.ts";
import { type StateLayout, stateLayout } from "../layout.ts";

/** The first arrays. Each language model has its nodes and its index, and any networks follow. */
export enum Table {
  Rules,
  Programs,
  Masks,
  Ngrams,
}

export interface DeviceModel {
  arrays: Int32Array[];
  settings: DeviceSettings;
}

export interface DeviceNetwork {
  /** Counted from the first network. */
  start: number;
  /** Its record of `Shape`. */
  shape: number[];
}

export interface DeviceSettings {
  lmWeights: number[];
  maxOrder: number;
  layout: StateLayout;
  popLimit: number;
  /** Present if the model has some. */
  networks?: DeviceNetwork[];
  /** Whether a software adapter is turned down. */
  needsHardware: boolean;
  /** These replace what would be chosen for the adapter. */
  pageBytes?: number;
  arenaBytes?: number;
  workgroupSize?: number;
}

export function deviceModel(
  model: Model,
  settings: Pick<DeviceSettings, "popLimit" | "needsHardware"> & Partial<DeviceSettings>,
  isConstrained: boolean = false,
): DeviceModel {
  const { ranking, programs, languageModels, masks } = model,
    layout = stateLayout(model, isConstrained);
  const tables = languageModels.map(({ table }) => table);
  const networks = networksOf(model)?.map(({ cells }) => cells);
  return {
    arrays: [
      ranking.rules,
      programs.code,
      layout.maskSize > 0 ? masks!.code : new Int32Array(0),
      ...tables.flatMap(({ nodes, index }) => [nodes, index]),
      ...networks ?? [],
    ],
    settings: {
      lmWeights: [...ranking.lmWeights],
      // The usual orders share one compiled program.
      maxOrder: Math.max(6, ...tables.map(({ order }) => order)),
      layout,
      networks: networks?.map((cells, at) => ({
        start: networks.slice(0, at).reduce((sum, { length }) => sum + length, 0),
        shape: [...cells.subarray(0, Shape.Size)],
      })),
      ...settings,
    },
  };
}
