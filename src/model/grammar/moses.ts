/** Reads Moses rule tables: `source [X] ||| target [LHS] ||| scores ||| alignment ||| ...`. */
import type { Meter } from "../../progress.ts";
import { LineTokens } from "../../text/fields.ts";
import { InputError } from "../../text/input_error.ts";
import { scanLines } from "../../text/lines.ts";
import { type GrammarBuilder, MAX_RULE_LENGTH, RuleDraft } from "./builder.ts";
import { ChildLinker } from "./discontinuous.ts";
import { labelSymbol, SOURCE_GAP, TARGET_GAP } from "./symbols.ts";

const OPEN_BRACKET = 91, CLOSE_BRACKET = 93, HYPHEN = 45, ZERO = 48, BAR = 124, X = 88;
const GAP_TOKEN = new TextEncoder().encode("<gap>");
const UNLINKED = -(2 ** 30);

/** Moses's score for a probability: its natural log, but no less than -100. */
export function flooredLog(probability: number): number {
  return Math.max(Math.log(probability), -100);
}

export interface MosesTableFormat {
  scoreCount: number;
  /** Whose source labels count, where they are not X. */
  sourceLabels?: "children" | "all";
  /** The place in the weight vector of a sparse feature, by its name in the table. */
  sparseFeature(name: string): number;
}

/** Adds the rules of a file to the builder's current table. */
export async function readMosesRules(
  path: string,
  builder: GrammarBuilder,
  format: MosesTableFormat,
  meter?: Meter,
): Promise<void> {
  const reader = new RuleReader(path, builder, format);
  await scanLines(path, (bytes, start, end, line) => reader.read(bytes, start, end, line), {
    meter,
  });
}

class RuleReader {
  #tokens = new LineTokens();
  #rule = new RuleDraft();
  #children: ChildLinker;
  #line = 0;

  constructor(
    readonly file: string,
    readonly builder: GrammarBuilder,
    readonly format: MosesTableFormat,
  ) {
    this.#children = new ChildLinker(this.#rule, builder.fanOuts, (cause) => this.#fail(cause));
  }

  read(bytes: Uint8Array, start: number, end: number, line: number): void {
    const tokens = this.#tokens;
    tokens.split(bytes, start, end, true);
    if (tokens.count === 0) return;
    this.#line = line;
    const sourceEnd = tokens.fieldEnd(0);
    const targetEnd = tokens.fieldEnd(sourceEnd + 1);
    if (targetEnd === tokens.count) {
      this.#fail('expected a rule, as "source [X] ||| target [X] ||| scores ||| alignment"');
    }
    const scoresEnd = tokens.fieldEnd(targetEnd + 1);
    const alignmentEnd = tokens.fieldEnd(scoresEnd + 1);
    const countsEnd = tokens.fieldEnd(alignmentEnd + 1);
    const sparseEnd = tokens.fieldEnd(countsEnd + 1);
    this.#readSource(0, sourceEnd);
    this.#readTarget(sourceEnd + 1, targetEnd);
    this.#readScores(targetEnd + 1, scoresEnd);
    this.#readAlignment(scoresEnd + 1, alignmentEnd);
    this.#readSparse(countsEnd + 1, sparseEnd);
    this.#readAnnotation(sparseEnd + 1);
    if (this.format.sourceLabels === "all") this.#pairLeftHandSides(sourceEnd - 1, targetEnd - 1);
    this.builder.add(this.#rule);
  }

  #fail(cause: string): never {
    throw new InputError(cause, { file: this.file, line: this.#line });
  }

  #isBracketed(token: number): boolean {
    const { bytes, starts, ends } = this.#tokens;
    return bytes[starts[token]] === OPEN_BRACKET && bytes[ends[token] - 1] === CLOSE_BRACKET &&
      ends[token] - starts[token] > 2;
  }

  #isGap(token: number): boolean {
    const { bytes, starts, ends } = this.#tokens, start = starts[token];
    if (ends[token] - start !== GAP_TOKEN.length) return false;
    for (let i = 0; i < GAP_TOKEN.length; i++) if (bytes[start + i] !== GAP_TOKEN[i]) return false;
    return true;
  }

  #checkSide(side: string, first: number, end: number): void {
    if (end <= first || !this.#isBracketed(end - 1)) {
      this.#fail(
        `the ${side} side does not end in a label such as [X]; ` +
          "a phrase-based table has none, and only chart models can be read",
      );
    }
    if (end - first > MAX_RULE_LENGTH) {
      this.#fail(`the ${side} side has more than ${MAX_RULE_LENGTH} symbols`);
    }
  }

  /**
   * Of `[source label][target label]`: the target label, or the pair. Every span has the source
   * label X.
   */
  #innerLabel(token: number): number {
    const { bytes, starts, ends } = this.#tokens;
    let at = starts[token] + 2;
    while (at < ends[token] && (bytes[at] !== OPEN_BRACKET || bytes[at - 1] !== CLOSE_BRACKET)) {
      at++;
    }
    if (at === ends[token]) {
      this.#fail(`the non-terminal ${this.#tokens.text(token)} needs two labels, as in [X][NP]`);
    }
    const isPair = this.format.sourceLabels &&
      !(at === starts[token] + 3 && bytes[at - 2] === X);
    return this.builder.labels.intern(bytes, isPair ? starts[token] + 1 : at + 1, ends[token] - 1);
  }

  #pairLeftHandSides(source: number, target: number): void {
    const tokens = this.#tokens, start = tokens.starts[source];
    if (tokens.ends[source] === start + 3 && tokens.bytes[start + 1] === X) return;
    const pair = (tokens.text(source) + tokens.text(target)).slice(1, -1);
    this.#rule.label = this.builder.labels.internWord(pair);
  }

  #readSource(first: number, end: number): void {
    this.#checkSide("source", first, end);
    const { bytes, starts, ends } = this.#tokens, rule = this.#rule;
    rule.sourceLength = end - first - 1;
    if (rule.sourceLength === 0) {
      this.#fail(
        "the source side is empty; a table in Hiero's format needs a cdec.ini or a joshua.config",
      );
    }
    for (let i = 0, token = first; i < rule.sourceLength; i++, token++) {
      if (this.#isBracketed(token)) rule.source[i] = labelSymbol(this.#innerLabel(token));
      else if (this.#isGap(token)) rule.source[i] = SOURCE_GAP;
      else rule.source[i] = this.builder.sourceWords.intern(bytes, starts[token], ends[token]);
    }
  }

  #readTarget(first: number, end: number): void {
    this.#checkSide("target", first, end);
    const { bytes, starts, ends } = this.#tokens, rule = this.#rule;
    rule.targetLength = end - first - 1;
    rule.label = this.builder.labels.intern(bytes, starts[end - 1] + 1, ends[end - 1] - 1);
    for (let i = 0, token = first; i < rule.targetLength; i++, token++) {
      if (this.#isBracketed(token)) rule.target[i] = UNLINKED;
      else if (this.#isGap(token)) rule.target[i] = TARGET_GAP;
      else rule.target[i] = this.builder.targetWords.intern(bytes, starts[token], ends[token]);
    }
  }

  #readScores(first: number, end: number): void {
    const count = Math.max(end - first, 0), { values } = this.#rule;
    if (count !== this.format.scoreCount) {
      this.#fail(`the rule has ${count} scores, but num-features is ${this.format.scoreCount}`);
    }
    values.length = 0;
    for (let token = first; token < end; token++) {
      const score = this.#tokens.number(token);
      if (!(score >= 0 && score < Infinity)) {
        this.#fail(`the score "${this.#tokens.text(token)}" is not a number of 0 or more`);
      }
      values.push(flooredLog(score));
    }
  }

  #readAlignment(first: number, end: number): void {
    const { bytes, starts, ends } = this.#tokens, rule = this.#rule;
    this.#children.begin();
    for (let token = first; token < end; token++) {
      let hyphen = starts[token];
      while (hyphen < ends[token] && bytes[hyphen] !== HYPHEN) hyphen++;
      const source = parsePosition(bytes, starts[token], hyphen);
      const target = parsePosition(bytes, hyphen + 1, ends[token]);
      if (!(source < rule.sourceLength && target < rule.targetLength)) {
        this.#fail(`"${this.#tokens.text(token)}" is not a link between two symbols of the rule`);
      }
      this.#children.link(source, target);
    }
    this.#children.finish();
    rule.alignment = first < end
      ? this.builder.alignments.intern(bytes, starts[first], ends[end - 1])
      : 0;
  }

  #readSparse(first: number, end: number): void {
    for (let token = first; token < end; token += 2) {
      const name = this.#tokens.text(token);
      const value = token + 1 < end ? this.#tokens.number(token + 1) : NaN;
      if (!Number.isFinite(Math.fround(value))) {
        this.#fail(`the sparse feature "${name}" has no number after it`);
      }
      this.#rule.values.push(this.format.sparseFeature(name));
      this.#rule.values.push(value);
    }
  }

  #readAnnotation(first: number): void {
    const { bytes, starts, ends } = this.#tokens;
    let end = this.#tokens.count;
    while (end > first && bytes[starts[end - 1]] === BAR) end--;
    this.#rule.annotation = first < end
      ? this.builder.annotations.intern(bytes, starts[first], ends[end - 1])
      : 0;
  }
}

/** The whole number in `bytes[start..end)`, or MAX_RULE_LENGTH, which no symbol has. */
function parsePosition(bytes: Uint8Array, start: number, end: number): number {
  if (end <= start || end - start > 4) return MAX_RULE_LENGTH;
  let value = 0;
  for (let at = start; at < end; at++) {
    const digit = bytes[at] - ZERO;
    if (digit < 0 || digit > 9) return MAX_RULE_LENGTH;
    value = value * 10 + digit;
  }
  return value;
}
