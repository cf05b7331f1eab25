/**
 * Messages between this process and the device's: a length, a head in JSON, and arrays of integers
 * end to end.
 */
import type { DeviceTotals } from "./requests.ts";

/** The first message opens the device, with any arrays that it is to hold. Each later one has records. */
export type ToDevice<Settings = unknown> = { settings: Settings } | { work: number };
export type FromDevice = {
  name?: string;
  notice?: string;
  totals?: DeviceTotals;
  error?: string;
  /** Whether the error says that the device cannot take the work, rather than that it failed. */
  isRefusal?: boolean;
};

export interface Frame<Head> {
  head: Head;
  arrays: Int32Array[];
}

export type Read = (into: Uint8Array) => Promise<number | null> | number | null;

export function encodeFrame<Head>({ head, arrays }: Frame<Head>): Uint8Array[] {
  const json = new TextEncoder().encode(JSON.stringify([head, arrays.map(({ length }) => length)]));
  return [Int32Array.of(json.length), json, ...arrays]
    .map(({ buffer, byteOffset, byteLength }) => new Uint8Array(buffer, byteOffset, byteLength));
}

/** Undefined if the input ends first. */
export async function readFrame<Head>(read: Read): Promise<Frame<Head> | undefined> {
  const take = async (size: number): Promise<Uint8Array<ArrayBuffer> | undefined> => {
    const bytes = new Uint8Array(size);
    for (let done = 0, count; done < size; done += count) {
      const reading = read(bytes.subarray(done));
      if (!(count = reading instanceof Promise ? await reading : reading)) return undefined;
    }
    return bytes;
  };
  const size = await take(4), json = size && await take(new Int32Array(size.buffer)[0]);
  if (!json) return undefined;
  const [head, lengths]: [Head, number[]] = JSON.parse(new TextDecoder().decode(json));
  const body = await take(4 * lengths.reduce((sum, length) => sum + length, 0));
  if (!body) return undefined;
  const ints = new Int32Array(body.buffer);
  let end = 0;
  return { head, arrays: lengths.map((length) => ints.subarray(end, end += length)) };
}
