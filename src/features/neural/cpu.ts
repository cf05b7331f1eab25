/** The network on the CPU: the WebAssembly of kernels/neural/score.ts. */
import binary from "../../../kernels/neural/score.wasm.base64" with { type: "text" };
import { memoryOf, networkPart } from "../../model/memories.ts";
import { CACHED_SUMS, LARGEST_CLASS, MOST_HIDDEN, Request, Shape } from "./network.ts";

const PAGE_CELLS = 2 ** 14;

interface Kernel {
  /** These count bytes. The cache lies at address 0, and is zeros at first. */
  score(request: number, scores: number, scratch: number): void;
}

let module: WebAssembly.Module | undefined;

export class CpuScorer {
  readonly #kernel: Kernel;
  readonly #memory = new WebAssembly.Memory({ initial: 1 });

  constructor(readonly network: { cells: Int32Array }) {
    module ??= new WebAssembly.Module(Uint8Array.fromBase64(binary));
    const imports = {
      env: { memory: this.#memory },
      memories: { network: memoryOf(networkPart(network)) },
    };
    this.#kernel = new WebAssembly.Instance(module, imports).exports as unknown as Kernel;
  }

  /**
   * Each query's logarithm to base 2, with `SCORE_BITS` binary places. Valid until the next call.
   */
  score(request: Int32Array): Int32Array {
    const { cells } = this.network,
      first = CACHED_SUMS * (cells[Shape.Hidden] + 1),
      scores = first + request.length,
      end = scores + request[Request.Queries];
    const inputs = cells[Shape.Window] * cells[Shape.Embedding];
    const scratch = 4 * Math.ceil(end / 4), sums = request[Request.Windows] * cells[Shape.Hidden];
    const ints = this.#holding(
      scratch + 3 * MOST_HIDDEN + 2 * LARGEST_CLASS + inputs + sums + 3 * request[Request.Queries],
    );
    ints.set(request, first);
    this.#kernel.score(4 * first, 4 * scores, 4 * scratch);
    return ints.subarray(scores, end);
  }

  #holding(length: number): Int32Array {
    const memory = this.#memory, lacking = length - memory.buffer.byteLength / 4;
    if (lacking > 0) memory.grow(Math.ceil(lacking / PAGE_CELLS));
    return new Int32Array(memory.buffer);
  }
}
