/**
 * Trains, tunes, stores and evaluates models. It is apart from mod.ts because it needs npm packages,
 * which a program that only translates should not have to fetch.
 *
 * @module
 */
export {
  compile,
  type CompileOptions,
  type Control,
  evaluate,
  type EvaluateOptions,
  type Progress,
  train,
  type TrainOptions,
  tune,
  type Tuned,
  type TuneOptions,
} from "./src/train/library.ts";
export type { Scores } from "./src/measure/eval/run.ts";
