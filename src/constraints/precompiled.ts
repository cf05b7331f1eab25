import { Compiler } from "./compiler.ts";
import { openConstraintModels, type Resources, type RuleSource } from "./model.ts";
import { NO_PROGRAM, type Plan, type Program, type Programs } from "./program.ts";
import { type StoredSets, ValueSets } from "./value_sets.ts";

// A compiled resource is 32-bit integers, then text. The integers are this header, each rule's
// program, and the bounds of each program's JSON in the text. The JSON of `Tables` comes last.
const VERSION_FIELD = 0, RULES_FIELD = 1, PROGRAMS_FIELD = 2, HEADER = 3;
const VERSION = 1;

interface Tables extends StoredSets {
  plans: string[];
}

export function compiledName(table: number): string {
  return `constraints.${table}.compiled`;
}

function serialise(compiler: Compiler): Uint8Array {
  const { count } = compiler.rules;
  const ofRule = Int32Array.from({ length: count }, (_, rule) => compiler.programOf(rule));
  const programs = compiler.programs.texts;
  const tables: Tables = { ...compiler.sets.store(), plans: compiler.plans.texts };
  const text = new TextEncoder().encode(programs.join("") + JSON.stringify(tables));
  const length = HEADER + count + programs.length + 1;
  const bytes = new Uint8Array(new SharedArrayBuffer(length * 4 + text.length));
  const integers = new Int32Array(bytes.buffer, 0, length);
  integers.set([VERSION, count, programs.length]);
  integers.set(ofRule, HEADER);
  // Programs hold only numbers and ASCII keys, so their lengths are those of their bytes.
  const bounds = integers.subarray(HEADER + count);
  programs.forEach((program, id) => bounds[id + 1] = bounds[id] + program.length);
  bytes.set(text, length * 4);
  return bytes;
}

/**
 * Checks and compiles the constraints of every rule, and returns resources to keep with the model.
 * With them, decoding reads neither lexicon nor table. They hold for these rule ids only.
 */
export function precompileConstraints(
  resources: Resources,
  rules: RuleSource,
): Record<string, Uint8Array> {
  return Object.fromEntries(
    openConstraintModels(resources).map((model) => [
      compiledName(model.table),
      serialise(new Compiler(model, rules, new ValueSets())),
    ]),
  );
}

export class PrecompiledPrograms implements Programs {
  readonly sets: ValueSets;
  readonly #ofRule: Int32Array;
  readonly #bounds: Int32Array;
  readonly #text: Uint8Array;
  readonly #plans: string[];
  readonly #decoder = new TextDecoder();

  /** Gives nothing for another version or grammar, whose rules must then be compiled afresh. */
  static open(resource: Uint8Array | undefined, rules: number): PrecompiledPrograms | undefined {
    if (!resource) return undefined;
    const bytes = resource.byteOffset % 4 === 0 ? resource : resource.slice();
    const integers = new Int32Array(bytes.buffer, bytes.byteOffset, bytes.length >> 2);
    if (integers[VERSION_FIELD] !== VERSION || integers[RULES_FIELD] !== rules) return undefined;
    return new PrecompiledPrograms(bytes, integers);
  }

  private constructor(bytes: Uint8Array, integers: Int32Array) {
    const boundsStart = HEADER + integers[RULES_FIELD];
    const end = boundsStart + integers[PROGRAMS_FIELD] + 1;
    this.#ofRule = integers.subarray(HEADER, boundsStart);
    this.#bounds = integers.subarray(boundsStart, end);
    this.#text = bytes.subarray(end * 4);
    const tables: Tables = JSON.parse(this.#decoder.decode(this.#text.slice(integers[end - 1])));
    this.sets = new ValueSets(tables);
    this.#plans = tables.plans;
  }

  programOf(rule: number): number {
    return rule >= 0 && rule < this.#ofRule.length ? this.#ofRule[rule] : NO_PROGRAM;
  }

  program(id: number): Program {
    return JSON.parse(
      this.#decoder.decode(this.#text.slice(this.#bounds[id], this.#bounds[id + 1])),
    );
  }

  plan(id: number): Plan {
    return JSON.parse(this.#plans[id]);
  }
}
