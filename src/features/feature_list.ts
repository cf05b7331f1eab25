import { type Feature, weightCount } from "../model/model.ts";
import { InputError } from "../text/input_error.ts";
import type { FeatureSpec } from "./feature.ts";
import { builtInKind, USER_KIND } from "./modules.ts";

/** Hands out places in the weight vector. */
export class FeatureList {
  readonly #byName: Map<string, Feature>;
  readonly #weights = new Map<Feature, readonly number[]>();

  constructor(readonly features: Feature[] = []) {
    this.#byName = new Map(features.map((feature) => [feature.name, feature]));
  }

  has(name: string): boolean {
    return this.#byName.has(name);
  }

  /** The offset of a feature whose one value the rules hold. It is added if it is new. */
  place(name: string): number {
    return (this.#byName.get(name) ?? this.#append({ name, size: 1, tuneable: true })).offset;
  }

  add({ options = {}, weights, at, ...spec }: FeatureSpec): Feature {
    if (this.has(spec.name)) throw new InputError(`two features are named ${spec.name}`, at);
    const kind = spec.kind === USER_KIND ? undefined : builtInKind(spec.kind);
    const feature = this.#append({
      ...spec,
      size: spec.size ?? kind!.size?.(options) ?? kind!.weights.length,
      tuneable: spec.tuneable ?? kind?.isTuned ?? true,
    });
    if (weights) this.#weights.set(feature, weights);
    return feature;
  }

  /** Adds the features that the user named, but for those that it has already. */
  addGiven(specs: FeatureSpec[] = []): void {
    for (const spec of specs) {
      const { name, kind, size, at } = spec, known = this.#byName.get(name);
      if (!known) this.add(spec);
      else if (known.kind !== kind) {
        throw new InputError(`the model has another feature named ${name}`, at);
      } else if (known.size !== size) {
        throw new InputError(
          `${name} has ${size} weights here, but ${known.size} in the model`,
          at,
        );
      }
    }
  }

  /** Those that the features were added with, and `usual` for the others. */
  startingWeights(usual: number): Float64Array {
    const all = new Float64Array(weightCount(this.features)).fill(usual);
    for (const [{ offset }, weights] of this.#weights) all.set(weights, offset);
    return all;
  }

  #append(own: Omit<Feature, "offset">): Feature {
    const feature = { ...own, offset: weightCount(this.features) };
    this.features.push(feature);
    this.#byName.set(own.name, feature);
    return feature;
  }
}
