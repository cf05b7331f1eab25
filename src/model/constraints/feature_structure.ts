import { InputError, type Location } from "../../text/input_error.ts";

/**
 * An atom, or a map from features to values. Two paths are re-entrant when they lead to the same
 * map. An empty map says nothing, and so unifies with atoms too. Never changed once built.
 */
export type FeatureStructure = string | ReadonlyMap<string, FeatureStructure>;
export type Path = readonly string[];

export function valueAt(root: FeatureStructure, path: Path): FeatureStructure | undefined {
  let value: FeatureStructure | undefined = root;
  for (const feature of path) value = typeof value === "object" ? value.get(feature) : undefined;
  return value;
}

/** The smallest structure that has `value` at `path`. */
export function nest(path: Path, value: FeatureStructure): FeatureStructure {
  return path.reduceRight<FeatureStructure>((inner, name) => new Map([[name, inner]]), value);
}

export function startsWith(path: Path, prefix: Path): boolean {
  return prefix.every((feature, i) => path[i] === feature);
}

/** How many paths enter each map of a structure. */
export function countEntries(
  root: FeatureStructure,
): Map<Exclude<FeatureStructure, string>, number> {
  const entries = new Map<Exclude<FeatureStructure, string>, number>();
  const visit = (value: FeatureStructure): void => {
    if (typeof value === "string") return;
    const count = entries.get(value) ?? 0;
    entries.set(value, count + 1);
    if (count === 0) value.forEach(visit);
  };
  visit(root);
  return entries;
}

/**
 * taco's notation with features sorted, so that equal structures give equal text. taco cannot
 * write shared values; here one is `#1[...]` where it first occurs and `#1[]` after that.
 */
export function formatStructure(root: FeatureStructure): string {
  const entries = countEntries(root);
  const tags = new Map<FeatureStructure, string>();
  const write = (value: FeatureStructure): string => {
    if (typeof value === "string") return value;
    if (tags.has(value)) return `${tags.get(value)}[]`;
    if (entries.get(value)! > 1) tags.set(value, `#${tags.size + 1}`);
    const pairs = [...value.keys()].sort().map((name) => `${name}:${write(value.get(name)!)}`);
    return `${tags.get(value) ?? ""}[${pairs.join(";")}]`;
  };
  return write(root);
}

const DEEPEST = 200;

/** Reads taco's notation. With `bareNames`, as in a feature tree, a name needs no value. */
export function parseStructure(text: string, at?: Location, bareNames = false): FeatureStructure {
  const tokens = text.match(/#\d+\[|[\[\]:]|[^\s;\[\]:]+/g) ?? [];
  const tagged = new Map<string, Map<string, FeatureStructure>>();
  let next = 0;
  const fail = (cause: string): never => {
    throw new InputError(`bad feature structure "${text.slice(0, 80)}": ${cause}`, at);
  };
  const expect = (what: string): never =>
    fail(`expected ${what}, found ${next < tokens.length ? `"${tokens[next]}"` : "the end"}`);
  const name = (what: string): string =>
    /[\[\]:]/.test(tokens[next] ?? "]") ? expect(what) : tokens[next++];
  const value = (depth: number): FeatureStructure => {
    if (!tokens[next]?.endsWith("[")) return name("a value");
    if (depth > DEEPEST) fail(`it is nested more than ${DEEPEST} deep`);
    const opening = tokens[next++];
    const map = tagged.get(opening) ?? new Map<string, FeatureStructure>();
    if (opening !== "[") tagged.set(opening, map);
    while (tokens[next] !== "]") {
      const feature = name('a feature or "]"');
      if (map.has(feature)) fail(`${feature} is given twice`);
      const hasValue = tokens[next] === ":";
      if (hasValue) next++;
      else if (!bareNames) expect(`":" after ${feature}`);
      map.set(feature, hasValue ? value(depth + 1) : new Map());
    }
    next++;
    return map;
  };
  const root = value(0);
  return next < tokens.length ? expect("the end") : root;
}

/** The part of `value` that a feature tree names. A leaf of the tree keeps all that is below it. */
export function selectFeatures(value: FeatureStructure, tree: FeatureStructure): FeatureStructure {
  if (typeof value === "string" || typeof tree === "string" || tree.size === 0) return value;
  const kept = new Map<string, FeatureStructure>();
  for (const [name, subtree] of tree) {
    if (value.has(name)) kept.set(name, selectFeatures(value.get(name)!, subtree));
  }
  return kept;
}
