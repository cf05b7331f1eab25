/** The candidates that a cell popped, with their keys. */
export interface Popped {
  candidates: Int32Array;
  keys: Float64Array;
  count: number;
}
