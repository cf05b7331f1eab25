/**
 * What is asked of a device. A request and its answer are both records of integers, end to end,
 * each of which starts with its length. Every record is answered by one, which holds only that
 * length if the device could not do the work.
 */

/**
 * Plans are answered with outcomes, a round of candidates with the same round, scored, and a
 * network's queries with scores.
 */
export enum RequestKind {
  Search,
  Score,
  Rescore,
}

export const UNANSWERED: Int32Array = Int32Array.of(1);

export interface DeviceTotals {
  readBacks: number;
  /** Both directions, without the tables. */
  bytes: number;
  /** The processor time of the thread that drives the device, if that is in another process. */
  hostSeconds: number;
}

/** A device, in this process or another. It takes one request at a time. */
export interface Device {
  readonly name: string;
  readonly totals: DeviceTotals;
  /** Rejects if the device has failed, which is final. */
  answer(work: RequestKind, records: Int32Array[]): Promise<Int32Array[]>;
  close(): void;
}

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
