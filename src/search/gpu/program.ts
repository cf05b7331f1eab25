/** Puts the WGSL together, with the host's layouts as constants so that the two cannot drift. */
import cube from "../../../kernels/gpu/cube.wgsl" with { type: "text" };
import masks from "../../../kernels/gpu/masks.wgsl" with { type: "text" };
import ngrams from "../../../kernels/gpu/ngrams.wgsl" with { type: "text" };
import recombine from "../../../kernels/gpu/recombine.wgsl" with { type: "text" };
import records from "../../../kernels/gpu/records.wgsl" with { type: "text" };
import score from "../../../kernels/gpu/score.wgsl" with { type: "text" };
import search from "../../../kernels/gpu/search.wgsl" with { type: "text" };
import store from "../../../kernels/gpu/store.wgsl" with { type: "text" };
import network from "../../../kernels/neural/score.wgsl" with { type: "text" };
import { NEURAL_CONSTANTS, NEURAL_LAYOUTS } from "../../features/neural/network.ts";
import { fieldsOf, KERNEL_CONSTANTS, KERNEL_LAYOUTS } from "../kernel_constants.ts";
import { Hypothesis } from "../layout.ts";
import type { DeviceSettings } from "./device_model.ts";
import { Counter, Dispatch, Sentence, Status, Task } from "./layout.ts";

/** What one lane may do for a node, well within the loops that llvmpipe allows it. */
const CANDIDATES_PER_LANE = 400, COMPARISONS_PER_LANE = 32768;
const NETWORK_LANES = 64;

const inCapitals = (name: string): string => name.replace(/\B[A-Z]/g, "_$&").toUpperCase();

/** WGSL constants, and one for each field of each layout. */
export function declareConstants(
  constants: Record<string, number>,
  layouts: Record<string, object>,
): string {
  const fields = Object.entries(layouts).flatMap(([layout, values]) =>
    fieldsOf(values).map(([field, value]) => [inCapitals(layout + field), value] as const)
  );
  return [...Object.entries(constants), ...fields].map(([name, n]) => `const ${name}: i32 = ${n};`)
    .join("\n");
}

export function programText(
  settings: DeviceSettings,
  workgroupSize: number,
  tables: string,
): string {
  const { layout, maxOrder } = settings;
  const layouts = {
    ...KERNEL_LAYOUTS,
    ...NEURAL_LAYOUTS,
    Dispatch,
    Task,
    Sentence,
    Status,
    Counter,
  };
  const constants = {
    ...KERNEL_CONSTANTS,
    ...NEURAL_CONSTANTS,
    NETWORK_LANES,
    WORKGROUP_SIZE: workgroupSize,
    MAX_NODE_CANDIDATES: CANDIDATES_PER_LANE * workgroupSize,
    MAX_NODE_WINNERS: Math.floor(Math.sqrt(COMPARISONS_PER_LANE * workgroupSize)),
    ...Object.fromEntries(Object.entries(layout).map(([name, size]) => [inCapitals(name), size])),
    HYPOTHESIS_SIZE: Hypothesis.State + layout.stateSize,
    MAX_ORDER: maxOrder,
  };
  return [
    declareConstants(constants, layouts),
    ...[tables, records, ngrams, score, masks, recombine, cube, store, search],
    ...settings.networks ? [network] : [],
  ].join("\n");
}
