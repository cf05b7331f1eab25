/** Scores the networks' requests of many sentences as one batch. */
import { Query, Request, Shape } from "../../features/neural/network.ts";
import type { DeviceNetwork } from "./device_model.ts";
import { even, type Kernels, type Launch, type Range } from "./kernels.ts";
import { Dispatch, Status } from "./layout.ts";
import { splitRecords } from "./requests.ts";

/** Few enough that no dispatch keeps a slow GPU long. */
const WORKGROUPS_A_DISPATCH = 2 ** 12;

/** All that one network is asked: the words of the windows, then the queries. */
function gather({ shape }: DeviceNetwork, requests: Int32Array[]) {
  const window = shape[Shape.Window], querySize = Query.History + shape[Shape.History];
  const total = (field: Request): number =>
    requests.reduce((sum, request) => sum + request[field], 0);
  const windows = total(Request.Windows), queries = total(Request.Queries);
  const ints = new Int32Array(windows * window + queries * querySize);
  let firstWindow = 0, at = windows * window;
  for (const request of requests) {
    const own = Request.Size + request[Request.Windows] * window;
    ints.set(request.subarray(Request.Size, own), firstWindow * window);
    ints.set(request.subarray(own), at);
    for (let i = 0; i < request[Request.Queries]; i++, at += querySize) {
      ints[at + Query.Window] += firstWindow;
    }
    firstWindow += request[Request.Windows];
  }
  return { ints, windows, queries, window, querySize, units: shape[Shape.Hidden] };
}

/**
 * A sentence's record holds a request for each network, and its answer their scores
 * in turn. One that the device has no room for gets nothing.
 */
export async function scoreRequests(
  kernels: Kernels,
  networks: DeviceNetwork[],
  records: Int32Array[],
): Promise<(Int32Array | undefined)[]> {
  const sentences = records.map(splitRecords);
  const batches = networks.map((network, n) => gather(network, sentences.map((own) => own[n])));
  const total = (size: (batch: typeof batches[0]) => number): number =>
    batches.reduce((sum, batch) => sum + size(batch), 0);
  const firstScore = even(total(({ ints }) => ints.length)),
    count = total(({ queries }) => queries);
  const arena = firstScore + count + total(({ windows, units }) => windows * units);
  if (arena > kernels.arenaSize) {
    if (records.length === 1) return [undefined];
    const half = records.length >> 1;
    return [
      ...await scoreRequests(kernels, networks, records.slice(0, half)),
      ...await scoreRequests(kernels, networks, records.slice(half)),
    ];
  }

  const launches: Launch[] = [], nextScores: number[] = [];
  let first = 0, scores = firstScore, sums = firstScore + count;
  batches.forEach(({ ints, windows, queries, window, querySize, units }, n) => {
    const { start } = networks[n], firstQuery = first + windows * window;
    launches.push(
      ...inDispatches(
        "projectWindow",
        windows,
        start,
        (i) => [first + i * window, sums + i * units, 0],
      ),
      ...inDispatches(
        "scoreQuery",
        queries,
        start,
        (i) => [firstQuery + i * querySize, sums, scores + i],
      ),
    );
    nextScores.push(scores - firstScore);
    first += ints.length;
    scores += queries;
    sums += windows * units;
  });
  const parts = batches.map(({ ints }) => ints), results: Range = [firstScore, count];
  const [all] = await kernels.run({
    parts,
    launches,
    counters: Status.Size,
    results,
    wanted: () => [results],
  }) ?? [];
  return sentences.map((requests) => {
    if (!all) return undefined;
    const own = requests.flatMap((request, n) => [
      ...all.subarray(nextScores[n], nextScores[n] += request[Request.Queries]),
    ]);
    return Int32Array.from(own);
  });
}

function* inDispatches(
  kernel: Launch["kernel"],
  count: number,
  network: number,
  addressesAt: (item: number) => [first: number, scratch: number, results: number],
): Generator<Launch> {
  for (let item = 0; item < count; item += WORKGROUPS_A_DISPATCH) {
    const fields = new Array<number>(Dispatch.Network + 1).fill(0);
    [fields[Dispatch.First], fields[Dispatch.Scratch], fields[Dispatch.Results]] = addressesAt(
      item,
    );
    fields[Dispatch.Network] = network;
    yield { kernel, workgroups: Math.min(count - item, WORKGROUPS_A_DISPATCH), arguments: fields };
  }
}
