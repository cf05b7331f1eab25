import { type Feature, weightCount } from "./model.ts";

/** Hands out places in the weight vector while a configuration is read. */
export class FeatureList {
  readonly features: Feature[] = [];
  #offsets = new Map<string, number>();

  has(name: string): boolean {
    return this.#offsets.has(name);
  }

  /** The offset of the named feature, which is added if it is new. */
  place(name: string, size: number = 1, tuneable: boolean = true): number {
    let offset = this.#offsets.get(name);
    if (offset === undefined) {
      offset = weightCount(this.features);
      this.#offsets.set(name, offset);
      this.features.push({ name, offset, size, tuneable });
    }
    return offset;
  }
}
