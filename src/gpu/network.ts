/** Scores the network's requests of many sentences as one batch. */
import { Query, Request, Shape } from "../neural/network.ts";
import type { Kernels, Launch } from "./kernels.ts";
import { Dispatch, Status } from "./layout.ts";

/** Few enough that no dispatch keeps a slow GPU long. */
const WORKGROUPS_A_DISPATCH = 2 ** 12;

/**
 * `shape` is the network's record of `Shape`. A request that the device has no room for gets
 * nothing.
 */
export async function scoreRequests(
  kernels: Kernels,
  shape: number[],
  requests: Int32Array[],
): Promise<(Int32Array | undefined)[]> {
  const window = shape[Shape.Window], units = shape[Shape.Hidden];
  const querySize = Query.History + shape[Shape.History];
  const total = (field: Request): number =>
    requests.reduce((sum, request) => sum + request[field], 0);
  const windowCount = total(Request.Windows), queryCount = total(Request.Queries);
  const queries = windowCount * window, sums = queries + queryCount * querySize;
  const scores = sums + windowCount * units, arena = scores + queryCount;
  if (arena > kernels.arenaLimit) {
    if (requests.length === 1) return [undefined];
    const half = requests.length >> 1;
    return [
      ...await scoreRequests(kernels, shape, requests.slice(0, half)),
      ...await scoreRequests(kernels, shape, requests.slice(half)),
    ];
  }

  const batch = new Int32Array(sums);
  let firstWindow = 0, at = queries;
  for (const request of requests) {
    const own = Request.Size + request[Request.Windows] * window;
    batch.set(request.subarray(Request.Size, own), firstWindow * window);
    batch.set(request.subarray(own), at);
    for (let i = 0; i < request[Request.Queries]; i++, at += querySize) {
      batch[at + Query.Window] += firstWindow;
    }
    firstWindow += request[Request.Windows];
  }
  const launches = [
    ...inDispatches("projectWindow", windowCount, (i) => [i * window, sums + i * units, 0]),
    ...inDispatches("scoreQuery", queryCount, (i) => [queries + i * querySize, sums, scores + i]),
  ];
  const ran = await kernels.run([batch], launches, {
    arena,
    atomics: Status.Size,
    counters: Status.Size,
  });
  const all = ran && await kernels.read([[scores, queryCount]]);
  let end = 0;
  return requests.map(({ [Request.Queries]: count }) =>
    all && Int32Array.from([1 + count, ...all.subarray(end, end += count)])
  );
}

function* inDispatches(
  kernel: Launch["kernel"],
  count: number,
  addressesAt: (item: number) => [first: number, scratch: number, results: number],
): Generator<Launch> {
  for (let item = 0; item < count; item += WORKGROUPS_A_DISPATCH) {
    const fields = new Array<number>(Dispatch.Results + 1).fill(0);
    [fields[Dispatch.First], fields[Dispatch.Scratch], fields[Dispatch.Results]] = addressesAt(
      item,
    );
    yield { kernel, workgroups: Math.min(count - item, WORKGROUPS_A_DISPATCH), arguments: fields };
  }
}
