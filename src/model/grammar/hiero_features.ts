/** The feature field of a cdec or Joshua rule: numbers, or `name=number`, in any mixture. */
import { intList, List } from "../../arrays.ts";
import { type LineTokens, parseNumber } from "../../text/fields.ts";
import { VocabularyBuilder } from "../../text/vocabulary.ts";
import type { FeatureValue, TableSettings } from "./grammar.ts";

const EQUALS = 61, SEMICOLON = 59;
/** The place of a feature that the model has no use for. */
export const NO_FEATURE = -1;

export interface HieroDialect {
  /** The place in the weight vector of a named feature, or NO_FEATURE. */
  feature(name: string): number;
  /** A bare number's name is this and its position. */
  columnPrefix: string;
  /** Joshua's bare numbers are costs, and are counted apart from its named ones. */
  style: "cdec" | "joshua";
  constants?: FeatureValue[];
}

export class HieroFeatures {
  #names = new VocabularyBuilder();
  #named: number[] = [];
  #columns: number[] = [];
  /** The features and values of the last rule read. */
  #features = intList();
  #values = new List(new Float32Array(64));
  #denseOffset = 0;
  #denseCount = 0;

  constructor(readonly dialect: HieroDialect, readonly fail: (cause: string) => never) {}

  read(tokens: LineTokens, first: number, end: number): void {
    const { bytes, starts, ends } = tokens, isCdec = this.dialect.style === "cdec";
    this.#features.length = this.#values.length = 0;
    let column = 0;
    for (let token = first; token < end; token++) {
      for (let start = starts[token], at = start; start < ends[token]; start = ++at) {
        let equals = -1;
        for (; at < ends[token] && !(bytes[at] === SEMICOLON && isCdec); at++) {
          if (bytes[at] === EQUALS) equals = at;
        }
        if (at === start) continue;
        const value = parseNumber(bytes, Math.max(start, equals + 1), at);
        if (!Number.isFinite(Math.fround(value)) || equals === start) {
          this.fail(`the feature "${tokens.text(token)}" is neither a number nor name=number`);
        }
        if (equals >= 0) this.#add(this.#namedFeature(bytes, start, equals), value);
        else this.#add(this.#columnFeature(column), isCdec ? value : -value);
        if (isCdec || equals < 0) column++;
      }
    }
  }

  /** Takes the last rule's leading run of neighbouring features to be those that most rules have. */
  chooseDense(): Pick<TableSettings, "denseOffset" | "denseCount"> {
    const { items, length } = this.#features;
    let count = 0;
    while (count < length && items[count] === items[0] + count) count++;
    this.#denseOffset = items[0];
    this.#denseCount = count;
    return { denseOffset: this.#denseOffset, denseCount: count };
  }

  /** Writes the last rule's values in the layout of `RuleDraft.values`. */
  write(values: List<Float32Array>): void {
    values.length = 0;
    for (let i = 0; i < this.#denseCount; i++) values.push(0);
    for (let i = 0; i < this.#features.length; i++) {
      const feature = this.#features.items[i], value = this.#values.items[i];
      const column = feature - this.#denseOffset;
      if (column >= 0 && column < this.#denseCount) values.items[column] += value;
      else if (value !== 0) {
        values.push(feature);
        values.push(value);
      }
    }
  }

  #add(feature: number, value: number): void {
    if (feature === NO_FEATURE) return;
    this.#features.push(feature);
    this.#values.push(value);
  }

  #namedFeature(bytes: Uint8Array, start: number, end: number): number {
    const name = this.#names.intern(bytes, start, end);
    return this.#named[name] ??= this.dialect.feature(this.#names.word(name));
  }

  #columnFeature(column: number): number {
    return this.#columns[column] ??= this.dialect.feature(this.dialect.columnPrefix + column);
  }
}
