/** The WebAssembly of kernels/cpu, which parses, plans and searches, with one thread's chart. */
import { Buffer } from "node:buffer";
import binary from "../../../kernels/cpu/search.wasm.base64" with { type: "text" };
import { cached } from "../../maps.ts";
import { memoriesOf } from "../../model/memories.ts";
import type { Model } from "../../model/model.ts";
import { InputError } from "../../text/input_error.ts";
import { SIZE_MARK, STATE_SIZES, type StateLayout } from "../layout.ts";

type Call = (...args: (number | boolean)[]) => number;

/** kernels/cpu/search.ts lists these, and their files explain them. Addresses count bytes. */
export type Exports =
  & Record<
    "isAllocating" | "nodeCount" | "edgeCount" | "start" | "firstInSpan" | "firstWithLabel",
    WebAssembly.Global
  >
  & Record<
    "configure" | "setGrammar" | "setPacked" | "setRanking" | "addLanguageModel" | "addTable",
    Call
  >
  & Record<
    "makeForest" | "clearForest" | "addNode" | "addEdge" | "reserveSentence" | "parseByCykPlus",
    Call
  >
  & Record<
    "makeSpanChart" | "beginSpans" | "beginStart" | "complete" | "finishSpan" | "addSpanNode",
    Call
  >
  & Record<"unfinishedNode" | "suspendGlueBound" | "reserveGoals" | "makePlan", Call>
  & Record<"reserveLattice" | "reservePlan" | "searchPlan" | "placeOutcome", Call>
  & Record<"beginList" | "nextInList" | "reserveWords" | "firstWord", Call>;

/** kernels/cpu/host.ts explains these. Whoever calls the kernel sets those that it may then need. */
const CALLBACKS = [
  "showForest",
  "addToSpan",
  "addAliases",
  "takeMatch",
  "loadLiteral",
  "constrain",
  "programOf",
  "admits",
] as const;
type Callback = (a: number, b: number, c: number, d: number, e: number) => number | boolean | void;

const CHART_PAGES = { initial: 1, maximum: 2 ** 16 };
const modules = new Map<string, WebAssembly.Module>();

/** An `i32.const` with a value of five bytes, whatever it needs. */
function constant(value: number): Uint8Array {
  return Uint8Array.of(
    0x41,
    ...[0, 7, 14, 21].map((shift) => value >> shift & 0x7f | 0x80),
    value >> 28,
  );
}

function moduleFor(layout: StateLayout): WebAssembly.Module {
  return cached(modules, JSON.stringify(layout), () => {
    const code = Buffer.from(binary, "base64");
    STATE_SIZES.forEach((name, i) => {
      const mark = constant(SIZE_MARK + i);
      for (let at = 0; (at = code.indexOf(mark, at)) >= 0;) code.set(constant(layout[name]), at);
    });
    return new WebAssembly.Module(code);
  });
}

export class Kernel {
  exports!: Exports;
  /** The chart's memory. A view that was taken before it grew still shows all that it did. */
  ints!: Int32Array;
  reals!: Float64Array;
  /** The tails of the match in progress. */
  matched!: Int32Array;
  readonly host = {} as Record<typeof CALLBACKS[number], Callback>;
  /** What is to be done for each new instance, besides telling it of the model. */
  readonly #setUps: (() => void)[] = [];

  constructor(readonly model: Model, readonly layout: StateLayout) {
    this.#instantiate();
  }

  setUp(step: () => void): void {
    this.#setUps.push(step);
    step();
  }

  setWide(at: number, value: number): void {
    this.ints[at] = value;
    this.ints[at + 1] = Math.floor(value / 2 ** 32);
  }

  /** Where a record lies in the chart's memory. One from elsewhere is first copied to a reserved place. */
  addressOf(record: Int32Array, reserve: Call): number {
    if (record.buffer instanceof SharedArrayBuffer) return record.byteOffset;
    const at = reserve(record.length);
    this.ints.set(record, at >>> 2);
    return at;
  }

  /** A trap leaves the kernel in no known state, so a new one takes its place. */
  guarded<T>(work: () => T): T {
    try {
      return work();
    } catch (error) {
      if (!(error instanceof WebAssembly.RuntimeError)) throw error;
      const isFull = this.exports.isAllocating.value && error.message.includes("unreachable");
      this.#instantiate();
      if (isFull) throw new InputError("the search ran out of memory; lower the pop limit");
      throw new Error(`the search failed (${error.message}); this is a bug in Chartloom`, {
        cause: error,
      });
    }
  }

  #instantiate(): void {
    const { model, layout, host } = this,
      memory = new WebAssembly.Memory({ ...CHART_PAGES, shared: true });
    const showMemory = (): void => {
      this.ints = new Int32Array(memory.buffer);
      this.reals = new Float64Array(memory.buffer);
    };
    const callbacks = CALLBACKS.map((
      name,
    ): [string, Callback] => [name, (a, b, c, d, e) => host[name](a, b, c, d, e)]);
    const imports = {
      env: { memory },
      memories: memoriesOf(model),
      host: { showMemory, ...Object.fromEntries(callbacks) },
    };
    const exports = this.exports = new WebAssembly.Instance(moduleFor(layout), imports)
      .exports as Exports;
    showMemory();

    const { languageModels, programs, ranking, grammar } = model,
      { nodes, index, labelArcs } = grammar.trie;
    exports.configure();
    exports.setGrammar(
      nodes.byteOffset,
      index.byteOffset,
      index.length,
      labelArcs.byteOffset,
      programs.code.byteOffset,
    );
    [grammar.rules.target, grammar.targetStarts, grammar.targetSymbols]
      .forEach(({ bytes, width, least }, which) =>
        exports.setPacked(which, bytes.byteOffset, width, least)
      );
    exports.setRanking(ranking.groups.byteOffset, ranking.rules.byteOffset);
    languageModels.forEach(({ table: { nodes, index, order } }, lm) =>
      exports.addLanguageModel(
        nodes.byteOffset,
        index.byteOffset,
        index.length,
        order,
        ranking.lmWeights[lm],
      )
    );
    const matched = exports.makeForest(grammar.maxRank) >>> 2;
    this.matched = this.ints.subarray(matched, matched + Math.max(grammar.maxRank, 2));
    for (const step of this.#setUps) step();
  }
}
