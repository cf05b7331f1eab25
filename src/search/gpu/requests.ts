/**
 * What is asked of a device. A request and its answer are both lists of records of integers. Every record is
 * answered by one, which is empty if the device could not do the work.
 */

/** Plans are answered with outcomes, and a network's queries with scores. */
export enum RequestKind {
  Search,
  Rescore,
}

/** A device lays out and submits the next request while it waits for the last to be read back. */
export const MOST_REQUESTS = 2;

export interface DeviceTotals {
  readBacks: number;
  /** Both directions, without the tables. */
  bytes: number;
  /** The processor time of the thread that drives the device, if that is in another process. */
  hostSeconds: number;
}

/** A device, in this process or another. It takes `MOST_REQUESTS` at a time. */
export interface Device {
  readonly name: string;
  /** What the user should hear of how it was opened. */
  readonly notice?: string;
  readonly totals: DeviceTotals;
  /** Rejects if the device has failed, which is final. */
  answer(work: number, records: Int32Array[]): Promise<Int32Array[]>;
  close(): void;
}

/** Records that each start with their length. */
export function splitRecords(ints: Int32Array): Int32Array[] {
  const records: Int32Array[] = [];
  for (let at = 0; at < ints.length; at += ints[at]) records.push(ints.subarray(at, at + ints[at]));
  return records;
}

export function joinRecords(records: Int32Array[]): Int32Array {
  const joined = new Int32Array(records.reduce((sum, { length }) => sum + length, 0));
  records.reduce((at, record) => (joined.set(record, at), at + record.length), 0);
  return joined;
}
