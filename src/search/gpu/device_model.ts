/** The part of a model that the device needs, in a form that can be sent to another process. */
import { networksOf } from "../../features/builtin/neural.ts";
import { Shape } from "../../features/neural/network.ts";
import { FRAGMENT_SIZE } from "../../model/lm/fragments.ts";
import type { Model } from "../../model/model.ts";

export interface DeviceModel {
  /** The ranked rules, their programs, each language model's nodes and index, then any networks. */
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
  /** Integers of state for one language model. */
  oneLmSize: number;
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
): DeviceModel {
  const { ranking, programs, languageModels, grammar } = model;
  const tables = languageModels.map(({ table }) => table);
  const networks = networksOf(model)?.map(({ cells }) => cells);
  return {
    arrays: [
      ranking.rules,
      programs.code,
      ...tables.flatMap(({ nodes, index }) => [nodes, index]),
      ...networks ?? [],
    ],
    settings: {
      lmWeights: [...ranking.lmWeights],
      // The usual orders share one compiled program.
      maxOrder: Math.max(6, ...tables.map(({ order }) => order)),
      oneLmSize: grammar.maxBlocks * FRAGMENT_SIZE,
      networks: networks?.map((cells, at) => ({
        start: networks.slice(0, at).reduce((sum, { length }) => sum + length, 0),
        shape: [...cells.subarray(0, Shape.Size)],
      })),
      ...settings,
    },
  };
}
