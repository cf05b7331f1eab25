import { grown } from "../../arrays.ts";

export type Refuse = (cause: string) => never;

/** The number of target blocks of each label, as its first use fixes it; 0 until then. */
export class FanOuts {
  #blocks = new Uint8Array(64);

  constructor(readonly nameOf: (label: number) => string) {}

  /** Sets the label's blocks if this is its first use, and returns them. */
  fix(label: number, blocks: number): number {
    if (label >= this.#blocks.length) this.#blocks = grown(this.#blocks, label + 1);
    return this.#blocks[label] ||= blocks;
  }

  require(label: number, blocks: number, refuse: Refuse): void {
    if (this.fix(label, blocks) === blocks) return;
    const name = this.nameOf(label);
    refuse(
      blocks === 2
        ? `${name} has two target blocks here but one elsewhere; give it a label of its own`
        : `${name} has one target block here but two elsewhere; a child needs links to both ` +
          "its blocks, and they cannot change places, since a rule must be monotone",
    );
  }
}
