/** The features that a user names: those of their own modules, and ours that need no files. */
import { createHash } from "node:crypto";
import { fileURLToPath, pathToFileURL } from "node:url";
import { stripVTControlCharacters as withoutColour } from "node:util";
import type { FeatureModule } from "../model/model.ts";
import { FILE, several } from "../options.ts";
import { fileError } from "../text/files.ts";
import { causeOf, InputError, type Location } from "../text/input_error.ts";
import type { FeatureFunction, FeatureKind, FeatureSpec, Values } from "./feature.ts";
import * as registry from "./registry.ts";

/** The kind of every feature from a module. A model knows only its name and its size. */
export const USER_KIND = "Module";
export const BUILT_IN: ReadonlyMap<string, FeatureKind> = new Map(
  Object.values<FeatureKind>(registry).map((kind) => [kind.name, kind]),
);

const HOOKS = ["rule", "edge", "candidate"] as const;
/** Scores are whole numbers of small units, so a larger value would drown all the others. */
const LARGEST_VALUE = 1e6;

export const FEATURE = {
  kind: { ...several(FILE), shape: "<modules...>" },
  help: "your own features, as ./mine.ts, or the name of a built-in one",
} as const;

export interface GivenFeatures {
  specs: FeatureSpec[];
  modules: FeatureModule[];
}

/** This thread's modules, by their specifiers. */
const imported = new Map<string, FeatureFunction[]>();

/** With the digest, a module that was edited is not taken from the cache of modules. */
const specifierOf = ({ url, digest }: FeatureModule): string => `${url}?${digest}`;

export function builtInKind(name: string): FeatureKind {
  const kind = BUILT_IN.get(name);
  if (kind) return kind;
  throw new InputError(
    `the model has a feature of the kind ${name}, which this Chartloom lacks; upgrade it`,
  );
}

export function importedKind(name: string, modules: FeatureModule[] = []): FeatureFunction {
  return modules.flatMap((module) => imported.get(specifierOf(module))!).find((f) =>
    f.name === name
  )!;
}

/** Every thread that uses a model must call this first. */
export async function importModules(modules: FeatureModule[] = []): Promise<void> {
  for (const module of modules) {
    const { default: given } = await import(specifierOf(module)).catch((error) => {
      const [cause] = withoutColour(causeOf(error)).replace(/ at file:\S*|\?\w{32}/g, "").split(
        "\n",
      );
      throw new InputError(`cannot be loaded: ${cause}`, placeOf(error, module));
    });
    imported.set(
      specifierOf(module),
      (Array.isArray(given) && given.length > 0 ? given : [given]).map((each) =>
        checked(each, module)
      ),
    );
  }
}

/** Runs the modules among `names`. Nothing else ever makes a module run. */
export async function importFeatures(names: readonly string[] = []): Promise<GivenFeatures> {
  const given: GivenFeatures = { specs: [], modules: [] };
  const add = ({ name, weights }: FeatureFunction, kind: string, file: string): void => {
    if (given.specs.some((spec) => spec.name === name)) {
      throw new InputError(`two features are named ${name}`, { file });
    }
    given.specs.push({ kind, name, weights, size: weights.length, at: { file } });
  };
  for (const file of new Set(names)) {
    const ours = BUILT_IN.get(file);
    if (ours && (ours.scoresArcs || HOOKS.some((hook) => hook in ours))) {
      add(ours, ours.name, file);
      continue;
    }
    const text = await Deno.readFile(file).catch((error) => Promise.reject(fileError(error, file)));
    const digest = createHash("sha256").update(text).digest("hex").slice(0, 32);
    const module = { url: pathToFileURL(file).href, digest };
    await importModules([module]);
    given.modules.push(module);
    for (const feature of imported.get(specifierOf(module))!) add(feature, USER_KIND, file);
  }
  return given;
}

/** The module's file, with the line of it that an error names. */
function placeOf(error: unknown, module: FeatureModule): Location {
  const [, after] = withoutColour(String(Object(error).stack)).split(`${specifierOf(module)}:`);
  return { file: fileURLToPath(module.url), line: parseInt(after) || undefined };
}

/** The same feature, whose faults become errors that name it. */
function checked(given: FeatureFunction | undefined, module: FeatureModule): FeatureFunction {
  const { name, weights } = given ?? {},
    hooks = HOOKS.filter((hook) => typeof given?.[hook] === "function");
  const refuse = (cause: string, error?: unknown): never => {
    throw new InputError(cause, placeOf(error, module));
  };
  if (
    typeof name !== "string" || !/^\p{L}[\p{L}\p{N}_.-]*$/u.test(name) || typeof given !== "object"
  ) {
    return refuse(
      'its default export must be a feature, as { name: "Mine", weights: [0], rule: () => 1 }, whose name is one word',
    );
  }
  if (!Array.isArray(weights) || weights.length === 0 || !weights.every(Number.isFinite)) {
    return refuse(`${name} needs weights: a list with a starting weight for each value, as [0]`);
  }
  if (hooks.length === 0) {
    refuse(`${name} needs a hook, which is a function named ${HOOKS.join(" or ")}`);
  }
  const size = weights.length,
    isSound = (value: unknown) => typeof value === "number" && Math.abs(value) <= LARGEST_VALUE;
  const guard = (hook: typeof HOOKS[number]) => (first: never, second: never): Values => {
    let values: Values;
    try {
      values = given[hook]!(first, second);
    } catch (error) {
      return refuse(`the hook ${hook} of ${name} failed: ${causeOf(error)}`, error);
    }
    if (
      Array.isArray(values)
        ? values.length === size && values.every(isSound)
        : size === 1 && isSound(values)
    ) {
      // A copy, since the hook may use its array again.
      return typeof values === "number" ? values : [...values];
    }
    const wanted = `${
      size > 1 ? `a list of ${size} numbers` : "a number"
    } within ${LARGEST_VALUE} of 0`;
    return refuse(
      `the hook ${hook} of ${name} must give ${wanted}, not ${
        Deno.inspect(values, { compact: true, breakLength: Infinity })
      }`,
    );
  };
  return {
    name,
    weights: [...weights],
    ...Object.fromEntries(hooks.map((hook) => [hook, guard(hook)])),
  };
}
