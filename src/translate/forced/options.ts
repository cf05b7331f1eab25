/** What the option `force` means for a line, and for the model. */
import { reweigh } from "../../features/ranking.ts";
import { ruleCount } from "../../model/grammar/grammar.ts";
import { type Model, RankedRule } from "../../model/model.ts";
import { oneOf, text } from "../../options.ts";
import { InputError } from "../../text/input_error.ts";

const FORCE_MODES = ["reference", "prefix"] as const;
export type ForceMode = typeof FORCE_MODES[number];

export const FORCE = {
  kind: oneOf(FORCE_MODES),
  help: "read lines as source ||| target, and derive the target or complete it",
} as const;

/** The library's `translate` takes the target of its one line apart from the source. */
export const TARGET_OPTIONS = {
  reference: { kind: text("text"), help: "the translation to derive", excludes: ["prefix"] },
  prefix: { kind: text("text"), help: "what the translation begins with" },
} as const;

/** No line of a file has it, so either side may have bars of its own. */
const OWN_SEPARATOR = "\n|||\n", SEPARATOR = /(?:^|\s)\|\|\|(?:\s|$)/;

export function withTarget(source: string, target: string): string {
  return source + OWN_SEPARATOR + target;
}

/** The target keeps all but the first space, since a prefix that ends in one has finished its word. */
export function splitTarget(line: string, force?: ForceMode): [source: string, target?: string] {
  if (!force) return [line];
  const own = line.indexOf(OWN_SEPARATOR);
  const { index = line.length, 0: separator = "" } = own < 0
    ? SEPARATOR.exec(line) ?? {}
    : { index: own, 0: OWN_SEPARATOR };
  const source = line.slice(0, index), target = line.slice(index + separator.length);
  if (force === "prefix" || target.trim() !== "") return [source, target];
  if (source.trim() === "") return [source];
  throw new InputError("the line has no reference; write it as source ||| reference");
}

const unlimited = new WeakMap<Model, Model>();

/** A reference may need a rule that its table's limit has cut, so the rules are ranked without those. */
export function modelToForce(model: Model, force?: ForceMode): Model {
  const { grammar, ranking, weights } = model;
  if (force !== "reference" || ranking.rules.length === ruleCount(grammar) * RankedRule.Size) {
    return model;
  }
  if (!unlimited.has(model)) {
    const tables = grammar.tables.map((table) => ({ ...table, limit: 0 }));
    unlimited.set(model, reweigh({ ...model, grammar: { ...grammar, tables } }, weights));
  }
  return unlimited.get(model)!;
}
