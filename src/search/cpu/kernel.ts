/** The search on the CPU: the WebAssembly of kernels/cpu, and what it asks about the model. */
import constrained from "../../../kernels/cpu/constrained.wasm.base64" with { type: "text" };
import general from "../../../kernels/cpu/general.wasm.base64" with { type: "text" };
import plain from "../../../kernels/cpu/plain.wasm.base64" with { type: "text" };
import * as fixedPointModule from "../../model/fixed_point.ts";
import { MAX_RULE_LENGTH } from "../../model/grammar/builder.ts";
import * as symbolsModule from "../../model/grammar/symbols.ts";
import { Fragment, FRAGMENT_SIZE } from "../../model/lm/fragments.ts";
import * as tableModule from "../../model/lm/table.ts";
import type { Model } from "../../model/model.ts";
import * as modelModule from "../../model/model.ts";
import { unpack } from "../../packed.ts";
import { InputError } from "../../text/input_error.ts";
import type { ConstraintScorer } from "../constraint_scorer.ts";
import type { StateLayout } from "../layout.ts";
import * as layoutModule from "../layout.ts";

// V8 folds a module's own constants into hot code, but reloads imports at every use.
const { TARGET_END } = symbolsModule;
const { ROOT } = tableModule;
const { weighLm } = fixedPointModule;
const { RankedRule } = modelModule;
const { CachedRule, Entry, Join, Outcome } = layoutModule;

/** kernels/cpu/search.ts explains these. Searches, nodes and cubes are addresses, in bytes. */
export interface Kernel {
  memory: WebAssembly.Memory;
  isAllocating: WebAssembly.Global;
  configure(lmCount: number, oneLmSize: number, stateSize: number, longestRule: number): void;
  begin(planLength: number, constraints: number, isHard: boolean, hasClauses: boolean): number;
  planOf(search: number): number;
  nodeOf(search: number, index: number): number;
  addLiterals(search: number): void;
  searchAll(search: number, cube: number): void;
  finish(search: number): number;
  release(search: number): void;
  newCube(): number;
  open(cube: number, search: number, node: number): void;
  firstWaiting(cube: number): number;
  strideOf(cube: number): number;
  countWaiting(cube: number): number;
  score(cube: number): void;
  advance(cube: number): number;
  beginList(
    length: number,
    scoredEdges: number,
    count: number,
    distinct: boolean,
    nat: number,
  ): number;
  nextInList(): number;
  reserveWords(count: number): number;
  firstWord(): number;
}

const modules = new Map<string, WebAssembly.Module>();

function moduleFor({ lmSize, stateSize }: StateLayout): WebAssembly.Module {
  const text = lmSize === FRAGMENT_SIZE && [plain, constrained][stateSize - lmSize] || general;
  if (!modules.has(text)) modules.set(text, new WebAssembly.Module(Uint8Array.fromBase64(text)));
  return modules.get(text)!;
}

export class CpuSearch {
  kernel: Kernel;
  /** Answers the kernel while it makes a list. */
  literalOf?: (edge: number, child: number) => { score: number; words: number[] };
  #cube: number;
  /** By the kernel's number for them, from 1. */
  readonly #constraints: (ConstraintScorer | undefined)[] = [undefined];
  #ints: Int32Array = new Int32Array(0);

  constructor(readonly model: Model, readonly layout: StateLayout) {
    this.kernel = this.#instantiate();
    this.#cube = this.kernel.newCube();
  }

  #instantiate(): Kernel {
    const { model, layout } = this;
    const fragments = model.languageModels.map(({ table }) => new Fragment(table));
    const host = {
      loadRule: (record: number, rule: number, program: number): number =>
        this.#loadRule(record >>> 2, rule, program >>> 2),
      loadTarget: (rule: number, to: number): number => this.#loadTarget(rule, to >>> 2),
      loadLiteral: (entry: number, edge: number, child: number): number =>
        this.#loadLiteral(entry >>> 2, edge, child),
      join: (record: number, lm: number, left: number, right: number, beginning: number): void => {
        const fragment = fragments[lm], { ints } = this, at = record >>> 2;
        fragment.reset(left, right);
        fragment.appendFragment(beginning, ROOT);
        ints[at + Join.Correction] = weighLm(fragment.score, model.ranking.lmWeights[lm]);
        ints[at + Join.Left] = fragment.left;
        ints[at + Join.Right] = fragment.right;
      },
      constrain: (constraints: number, candidate: number): number =>
        this.#constraints[constraints]!.score(this.ints, candidate >>> 2),
      programOf: (constraints: number, rule: number, model: number): number =>
        this.#constraints[constraints]!.programOf(rule, model),
      admits: (constraints: number, rule: number, child: number, hypothesis: number): boolean =>
        this.#constraints[constraints]!.admits(rule, child, this.ints, hypothesis >>> 2),
    };
    const kernel = new WebAssembly.Instance(moduleFor(layout), { host })
      .exports as unknown as Kernel;
    kernel.configure(
      fragments.length,
      model.grammar.maxBlocks * FRAGMENT_SIZE,
      layout.stateSize,
      (fragments.length + 1) * (FRAGMENT_SIZE * MAX_RULE_LENGTH + 1),
    );
    return kernel;
  }

  /** The kernel's memory. Growing it empties the old view. */
  get ints(): Int32Array {
    if (this.#ints.length === 0) this.#ints = new Int32Array(this.kernel.memory.buffer);
    return this.#ints;
  }

  setWide(at: number, value: number): void {
    this.ints[at] = value;
    this.ints[at + 1] = Math.floor(value / 2 ** 32);
  }

  /** Returns the outcome. */
  search(plan: Int32Array, constraints?: ConstraintScorer): Int32Array {
    return this.guarded(() => {
      const search = this.begin(plan, constraints);
      this.kernel.searchAll(search, this.#cube);
      return this.finish(search);
    });
  }

  /** A trap leaves the kernel in no known state, so a new one takes its place. */
  guarded<T>(work: () => T): T {
    try {
      return work();
    } catch (error) {
      if (!(error instanceof WebAssembly.RuntimeError)) throw error;
      const isFull = this.kernel.isAllocating.value && error.message.includes("unreachable");
      this.kernel = this.#instantiate();
      this.#cube = this.kernel.newCube();
      this.#ints = new Int32Array(0);
      if (isFull) throw new InputError("the search ran out of memory; lower the pop limit");
      throw new Error(`the search failed (${error.message}); this is a bug in Chartloom`, {
        cause: error,
      });
    }
  }

  /** For a caller that drives the cubes itself, and then calls `finish`. */
  begin(plan: Int32Array, constraints?: ConstraintScorer): number {
    const { kernel } = this;
    if (!this.#constraints.includes(constraints)) this.#constraints.push(constraints);
    const search = kernel.begin(
      plan.length,
      this.#constraints.indexOf(constraints),
      constraints?.isHard ?? false,
      constraints?.hasClauses ?? false,
    );
    this.ints.set(plan, kernel.planOf(search) >>> 2);
    kernel.addLiterals(search);
    return search;
  }

  finish(search: number): Int32Array {
    const at = this.kernel.finish(search) >>> 2, { ints } = this;
    const outcome = ints.slice(at, at + ints[at + Outcome.Length]);
    this.kernel.release(search);
    return outcome;
  }

  #loadRule(at: number, rule: number, program: number): number {
    const { ints, model: { ranking: { rules }, programs: { code }, languageModels } } = this;
    ints[at + CachedRule.Rule] = rule;
    ints[at + CachedRule.Score] = rules[rule * RankedRule.Size + RankedRule.Score];
    ints[at + CachedRule.Program] = program << 2;
    ints[at + CachedRule.Target] = 0;
    let step = rules[rule * RankedRule.Size + RankedRule.Program], to = program;
    for (let lm = 0; lm < languageModels.length; lm++) {
      while ((ints[to++] = code[step++]) !== TARGET_END);
    }
    return to << 2;
  }

  #loadTarget(rankedRule: number, to: number): number {
    const { ints, model: { ranking, grammar: { rules, targetStarts, targetSymbols } } } = this;
    const rule = ranking.rules[rankedRule * RankedRule.Size + RankedRule.Rule];
    const target = unpack(rules.target, rule);
    for (
      let at = unpack(targetStarts, target), end = unpack(targetStarts, target + 1);
      at < end;
      at++
    ) {
      ints[to++] = unpack(targetSymbols, at);
    }
    ints[to++] = TARGET_END;
    return to << 2;
  }

  #loadLiteral(at: number, edge: number, child: number): number {
    const { score, words } = this.literalOf!(edge, child);
    const to = this.kernel.reserveWords(words.length) >>> 2;
    this.ints.set(words, to);
    this.setWide(at + Entry.Score, score);
    return words.length;
  }
}
