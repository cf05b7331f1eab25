/**
 * Integers in as few bytes each as their range needs, for the arrays that the search seldom reads.
 */
import { sharedArray } from "./arrays.ts";

export interface Packed {
  /**
   * Each value less `least`, in `width` bytes from the lowest, and four more so that any read fits.
   */
  bytes: Uint8Array;
  width: number;
  least: number;
  length: number;
}

/** Packs every `step`th value from `first` on. Their range must fit 31 bits. */
export function pack(values: Int32Array, first: number = 0, step: number = 1): Packed {
  let least = values[first] ?? 0, most = least, length = 0;
  for (let at = first; at < values.length; at += step, length++) {
    if (values[at] < least) least = values[at];
    else if (values[at] > most) most = values[at];
  }
  const width = Math.ceil((32 - Math.clz32(most - least)) / 8);
  const bytes = sharedArray<Uint8Array>(Uint8Array, length * width + 4);
  const view = new DataView(bytes.buffer);
  for (let at = first, to = 0; at < values.length; at += step, to += width) {
    view.setInt32(to, values[at] - least, true);
  }
  return { bytes, width, least, length };
}

export function unpack({ bytes, width, least }: Packed, index: number): number {
  const at = index * width,
    word = bytes[at] | bytes[at + 1] << 8 | bytes[at + 2] << 16 | bytes[at + 3] << 24;
  return (width === 4 ? word : word & (1 << 8 * width) - 1) + least | 0;
}

export function unpackRange(packed: Packed, from: number, to: number): number[] {
  const values: number[] = [];
  for (let at = from; at < to; at++) values.push(unpack(packed, at));
  return values;
}
