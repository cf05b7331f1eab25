/** What a search must give, and how a sentence's forest is made to give nothing else. */
import type { Speller } from "../../model/derivation.ts";
import type { Limits } from "../limits.ts";
import type { Forest } from "../parse/forest.ts";
import type { TargetAutomaton } from "./automaton.ts";
import { Intersection } from "./intersection.ts";

/** The parser's beam is widened by these factors in turn, while the forest has fewer edges than this. */
const WIDENINGS = [1, 2, 4, Infinity], LARGE_FOREST = 150_000;
/** What an edit of a prefix costs, in nats of the language models. It was chosen on development text. */
const EDIT_NATS = 8;

/** Ends a search, since the forest has no derivation of a whole translation. */
export class Unreachable extends Error {
  constructor(
    /** How many of its first words some derivation begins with. */
    readonly reached: number,
    /** The positions of the words that no rule of the forest gives. */
    readonly missing: number[],
  ) {
    super("the translation cannot be reached");
  }
}

/** Parses the sentence anew. */
type Parse = (limits: Limits, keepsAllGapped?: boolean) => void;

export class Target {
  /** Whether the last search left out none of the parser's derivations. */
  isExhaustive = true;
  /** Whether it found none that begins with a prefix, and took the nearest. */
  isEdited = false;

  constructor(readonly automaton: TargetAutomaton) {}

  get isWhole(): boolean {
    return this.automaton.ending === "closed";
  }

  /** The usual `limits` are set to keep the best translation, and would lose most others. */
  restrict(forest: Forest, parse: Parse, limits: Limits, speller: Speller): void {
    const { automaton } = this;
    for (const factor of WIDENINGS) {
      const parseBeam = factor * limits.parseBeam;
      parse(
        { ...limits, parseBeam, dottedMargin: -Infinity },
        factor > 1 || parseBeam === Infinity,
      );
      this.isExhaustive = parseBeam === Infinity;
      if (this.isExhaustive || forest.edgeCount > LARGE_FOREST) break;
    }
    this.isEdited = false;
    let exact = new Intersection(forest, automaton, speller);
    if (exact.restrict()) return;
    if (exact.isGivenUp) {
      this.isExhaustive = false;
      parse(limits);
      exact = new Intersection(forest, automaton, speller);
      if (exact.restrict()) return;
    }
    if (this.isWhole) {
      throw new Unreachable(
        automaton.wordsBefore(exact.furthest),
        automaton.unspelt(exact.tokens()),
      );
    }
    this.isEdited = true;
    parse(limits);
    const { languageModels, ranking } = forest.kernel.model;
    const nat = languageModels.length > 0 ? limits.nat : ranking.unit;
    // If this fails too, the forest keeps all its translations.
    new Intersection(forest, automaton, speller, EDIT_NATS * nat).restrict();
  }
}
