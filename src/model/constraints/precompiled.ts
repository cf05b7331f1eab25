import { Compiler } from "./compiler.ts";
import { openConstraintModels, type Resources, type RuleSource } from "./model.ts";
import { type CompiledRules, NO_PROGRAM, type PartTemplate } from "./program.ts";
import { type StoredSets, ValueSets } from "./value_sets.ts";

// A compiled resource is 32-bit integers: this header, each rule's program, and the code. The JSON
// of `Tables` follows them.
const VERSION_FIELD = 0, RULES_FIELD = 1, CODE_LENGTH_FIELD = 2, HEADER = 3;
const VERSION = 2;

interface Tables extends StoredSets {
  /** The templates. */
  plans: string[];
}

export function compiledName(table: number): string {
  return `constraints.${table}.compiled`;
}

function serialise(compiler: Compiler): Uint8Array {
  const { count } = compiler.rules;
  const ofRule = Int32Array.from({ length: count }, (_, rule) => compiler.programOf(rule));
  const tables: Tables = { ...compiler.sets.store(), plans: compiler.templates.texts };
  const text = new TextEncoder().encode(JSON.stringify(tables));
  const length = HEADER + count + compiler.codeLength;
  const bytes = new Uint8Array(new SharedArrayBuffer(length * 4 + text.length));
  const integers = new Int32Array(bytes.buffer, 0, length);
  integers.set([VERSION, count, compiler.codeLength]);
  integers.set(ofRule, HEADER);
  integers.set(compiler.code.subarray(0, compiler.codeLength), HEADER + count);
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

export class PrecompiledPrograms implements CompiledRules {
  readonly sets: ValueSets;
  readonly code: Int32Array;
  readonly #ofRule: Int32Array;
  readonly #templates: string[];
  readonly #parsed: PartTemplate[] = [];

  /** Gives nothing for another version or grammar, whose rules must then be compiled afresh. */
  static open(resource: Uint8Array | undefined, rules: number): PrecompiledPrograms | undefined {
    if (!resource) return undefined;
    const bytes = resource.byteOffset % 4 === 0 ? resource : resource.slice();
    const integers = new Int32Array(bytes.buffer, bytes.byteOffset, bytes.length >> 2);
    if (integers[VERSION_FIELD] !== VERSION || integers[RULES_FIELD] !== rules) return undefined;
    return new PrecompiledPrograms(bytes, integers);
  }

  private constructor(bytes: Uint8Array, integers: Int32Array) {
    const codeStart = HEADER + integers[RULES_FIELD], end = codeStart + integers[CODE_LENGTH_FIELD];
    this.#ofRule = integers.subarray(HEADER, codeStart);
    this.code = integers.subarray(codeStart, end);
    const tables: Tables = JSON.parse(new TextDecoder().decode(bytes.slice(end * 4)));
    this.sets = new ValueSets(tables);
    this.#templates = tables.plans;
  }

  programOf(rule: number): number {
    return rule >= 0 && rule < this.#ofRule.length ? this.#ofRule[rule] : NO_PROGRAM;
  }

  template(id: number): PartTemplate {
    return this.#parsed[id] ??= JSON.parse(this.#templates[id]);
  }
}
