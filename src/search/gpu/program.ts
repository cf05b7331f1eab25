/** Puts the WGSL together, with the host's layouts as constants so that the two cannot drift. */
import cube from "../../../kernels/gpu/cube.wgsl" with { type: "text" };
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
import { Counter, Dispatch, INTS_PER_SLOT, Sentence, Status, Task } from "./layout.ts";

/** What one lane may do for a node, well within the loops that llvmpipe allows it. */
const CANDIDATES_PER_LANE = 400, COMPARISONS_PER_LANE = 32768;
const NETWORK_LANES = 64;

/** WGSL constants, and one for each field of each layout. */
export function declareConstants(
  constants: Record<string, number>,
  layouts: Record<string, object>,
): string {
  const fields = Object.entries(layouts).flatMap(([layout, values]) =>
    fieldsOf(values).map(([field, value]) =>
      [(layout + field).replace(/\B[A-Z]/g, "_$&").toUpperCase(), value] as const
    )
  );
  return [...Object.entries(constants), ...fields].map(([name, n]) => `const ${name}: i32 = ${n};`)
    .join("\n");
}

export function programText(
  settings: DeviceSettings,
  workgroupSize: number,
  tables: string,
): string {
  const { lmWeights, oneLmSize, maxOrder } = settings, stateSize = lmWeights.length * oneLmSize;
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
    INTS_PER_SLOT,
    WORKGROUP_SIZE: workgroupSize,
    MAX_NODE_CANDIDATES: CANDIDATES_PER_LANE * workgroupSize,
    MAX_NODE_WINNERS: Math.floor(Math.sqrt(COMPARISONS_PER_LANE * workgroupSize)),
    LM_COUNT: lmWeights.length,
    ONE_LM_SIZE: oneLmSize,
    STATE_SIZE: stateSize,
    HYPOTHESIS_SIZE: Hypothesis.State + stateSize,
    MAX_ORDER: maxOrder,
  };
  return [
    declareConstants(constants, layouts),
    ...[tables, records, ngrams, score, recombine, cube, store, search],
    ...settings.networks ? [network] : [],
  ].join("\n");
}
