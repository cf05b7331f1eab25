/** Gives a finished translation its confidence and its flags. */
import { type NegationBalance, negationBalanceOf } from "../../features/builtin/negation.ts";
import { isPlainWord } from "../../features/guess/dictionary.ts";
import { count } from "../../maps.ts";
import { nodesOf, positionsIn } from "../../model/derivation.ts";
import type { CompiledModel } from "../../model/model.ts";
import { parseSettings } from "../../text/processing.ts";
import { figuresOf } from "../../text/reversible/numbers.ts";
import type { SideSettings } from "../../text/reversible/settings.ts";
import { parseToken } from "../../text/reversible/tokens.ts";
import { joinUnits } from "../../text/subwords.ts";
import type { Alternative, Translation } from "../translation.ts";
import { type Calibration, calibrationOf, confidenceOf } from "./calibration.ts";
import { evidenceOf } from "./evidence.ts";
import type { Flag } from "./flags.ts";

/** Of a whole negation, such as "not". */
const LEAST_FLAGGED = 0.5;

/** One side of a translation, as the rules saw it. */
class Side {
  constructor(readonly words: string[], readonly units: string[] = words) {}

  /** The words that these units are, or are part of. */
  wordsAt(places: number[]): string[] {
    const joined = this.units === this.words ? undefined : joinUnits(this.units);
    return [...new Set(places.map((at) => joined?.wordAt[at] ?? at))].filter((at) => at >= 0)
      .map((at) => parseToken((joined ?? this).words[at]).text);
  }
}

export class Assessor {
  readonly #calibration?: Calibration;
  readonly #negation?: NegationBalance;
  /** Of the source and of the target. A digit may be a letter there. */
  readonly #alphabets: Pick<SideSettings, "letters">[];

  constructor(readonly model: CompiledModel) {
    this.#calibration = calibrationOf(model);
    this.#negation = negationBalanceOf(model);
    const text = model.resources.text && parseSettings(model.resources.text);
    this.#alphabets = text && text.version !== 1 ? [text.source, text.target] : [{}, {}];
  }

  /** `best` must have its features and derivation. */
  assess(translation: Translation, best: Alternative): Translation {
    const { source: words, match } = translation;
    if (match?.percent === 100) return { ...translation, confidence: 1, flags: [] };
    if (words.length === 0 || !best.derivation) return { ...translation, flags: [] };
    const source = new Side(words, best.subwords?.source);
    const target = new Side(best.tokens, best.subwords?.tokens);
    const flags = [
      ...this.#negationFlags(source, target),
      ...this.#numberFlags(source, target),
      ...unknownWordFlags(best, source, target),
    ];
    if (!this.#calibration) return { ...translation, flags };
    const confidence = confidenceOf(this.#calibration, evidenceOf(this.model, translation, best));
    return { ...translation, confidence, flags };
  }

  /** Over the whole sentence, since one rule may make up for another. */
  #negationFlags(source: Side, target: Side): Flag[] {
    if (!this.#negation) return [];
    const [gained, lost] = this.#negation.of(source.units, target.units);
    if (Math.max(gained, lost) < LEAST_FLAGGED) return [];
    const [inSource, inTarget] = this.#negation.placesIn(source.units, target.units);
    return [{
      kind: gained > lost ? "negation-gained" : "negation-lost",
      source: source.wordsAt(inSource),
      target: target.wordsAt(inTarget),
    }];
  }

  /** Digits are compared, and not the marks among them, which each language sets in its own way. */
  #numberFlags(...sides: Side[]): Flag[] {
    const numbers = sides.map(({ words }, side) =>
      words.filter((token) => /\p{Nd}/u.test(token)).map(parseToken)
        .map((word) => ({ text: word.text, figures: figuresOf(word, this.#alphabets[side]) }))
    );
    const [source, target] = numbers.map((own, side) => {
      const left = new Map<string, number>();
      for (const { figures } of numbers[1 - side]) {
        for (const figure of figures) count(left, figure);
      }
      const isUnmatched = (figure: string): boolean => {
        count(left, figure, -1);
        return left.get(figure)! < 0;
      };
      return own.filter(({ figures }) => figures.filter(isUnmatched).length > 0)
        .map(({ text }) => text);
    });
    return source.length + target.length > 0 ? [{ kind: "number-changed", source, target }] : [];
  }
}

/** Numbers, addresses and placeholders are meant to be copied, so only words are flagged, each once. */
function unknownWordFlags({ derivation }: Alternative, source: Side, target: Side): Flag[] {
  const flags = new Map<string, Flag>();
  for (const node of nodesOf(derivation)) {
    if (!node.origin) continue;
    const flag = {
      kind: node.origin,
      source: source.wordsAt(positionsIn(node.source)),
      target: target.wordsAt(positionsIn(node.target)),
    };
    if (flag.source.every(isPlainWord)) flags.set(JSON.stringify(flag), flag);
  }
  return [...flags.values()];
}
