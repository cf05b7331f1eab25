/** Reads the rules of cdec and Joshua: `[X] ||| a [X,1] ||| [X,1] b ||| features ||| alignment`. */
import { LineTokens, parseNumber } from "../../text/fields.ts";
import { InputError, type Location, type Warn } from "../../text/input_error.ts";
import { scanLines } from "../../text/lines.ts";
import { type GrammarBuilder, MAX_RULE_LENGTH, RuleDraft } from "./builder.ts";
import { type HieroDialect, HieroFeatures } from "./hiero_features.ts";
import { childSymbol, labelSymbol } from "./symbols.ts";

const OPEN = 91, CLOSE = 93, COMMA = 44, HYPHEN = 45, ZERO = 48, NINE = 57;
const encoder = new TextEncoder();

export interface HieroTable extends HieroDialect {
  maxSpan: number;
  limit: number;
}

export const CDEC_RULES = { style: "cdec", columnPrefix: "PhraseModel_", limit: 0 } as const;

/** Adds the rules of a file to the builder, as a table of their own. */
export async function readHieroRules(
  file: string,
  builder: GrammarBuilder,
  table: HieroTable,
  warn?: Warn,
): Promise<void> {
  const reader = new HieroReader(builder, table);
  await scanLines(file, (bytes, start, end, line) => reader.read(bytes, start, end, file, line));
  if (!reader.hasRules) warn?.(`${file}: the grammar has no rules`);
}

/** Begins a table at its first rule, whose features become the table's dense ones. */
export class HieroReader {
  hasRules = false;
  #tokens = new LineTokens();
  #rule = new RuleDraft();
  #features: HieroFeatures;
  /** The index that each child bears on the source side, until the target side has used it. */
  #indices = new Int32Array(MAX_RULE_LENGTH);
  #file = "";
  #line: number | undefined;

  constructor(readonly builder: GrammarBuilder, readonly table: HieroTable) {
    this.#features = new HieroFeatures(table, (cause) => this.#fail(cause));
  }

  readText(text: string, { file, line }: Location): void {
    const bytes = encoder.encode(text);
    this.read(bytes, 0, bytes.length, file, line);
  }

  read(bytes: Uint8Array, start: number, end: number, file: string, line?: number): void {
    const tokens = this.#tokens, rule = this.#rule;
    tokens.split(bytes, start, end);
    if (tokens.count === 0) return;
    this.#file = file;
    this.#line = line;
    const sourceEnd = tokens.fieldEnd(2);
    if (tokens.fieldEnd(0) !== 1 || sourceEnd === tokens.count || !this.#isBracketed(0)) {
      this.#fail('expected a rule, as "[X] ||| source ||| target ||| features"');
    }
    const targetEnd = tokens.fieldEnd(sourceEnd + 1);
    const featuresEnd = tokens.fieldEnd(targetEnd + 1);
    if (Math.max(sourceEnd - 2, targetEnd - sourceEnd - 1) > MAX_RULE_LENGTH) {
      this.#fail(`a side of the rule has more than ${MAX_RULE_LENGTH} symbols`);
    }
    rule.label = this.builder.labels.intern(bytes, tokens.starts[0] + 1, tokens.ends[0] - 1);
    this.#readSource(2, sourceEnd);
    this.#readTarget(sourceEnd + 1, targetEnd);
    this.#readAlignment(featuresEnd + 1, tokens.fieldEnd(featuresEnd + 1));
    this.#features.read(tokens, targetEnd + 1, featuresEnd);
    if (!this.hasRules) {
      const { maxSpan, limit, constants = [] } = this.table;
      this.builder.beginTable({ maxSpan, limit, constants, ...this.#features.chooseDense() });
      this.hasRules = true;
    }
    this.#features.write(rule.values);
    this.builder.add(rule);
  }

  #fail(cause: string): never {
    throw new InputError(cause, { file: this.#file, line: this.#line });
  }

  #isBracketed(token: number): boolean {
    const { bytes, starts, ends } = this.#tokens;
    return bytes[starts[token]] === OPEN && bytes[ends[token] - 1] === CLOSE &&
      ends[token] - starts[token] > 2;
  }

  /** Where the digits before a token's closing bracket start. */
  #indexStart(token: number): number {
    const { bytes, ends } = this.#tokens;
    let at = ends[token] - 1;
    while (bytes[at - 1] >= ZERO && bytes[at - 1] <= NINE) at--;
    return at;
  }

  /** Returns the number of words, sentence markers apart. */
  #readSource(first: number, end: number): void {
    const { bytes, starts, ends } = this.#tokens, rule = this.#rule;
    rule.sourceLength = end - first;
    if (rule.sourceLength === 0) this.#fail("the source side is empty");
    rule.rank = 0;
    for (let i = 0, token = first; token < end; i++, token++) {
      if (!this.#isBracketed(token)) {
        rule.source[i] = this.builder.sourceWords.intern(bytes, starts[token], ends[token]);
        continue;
      }
      const digits = this.#indexStart(token), close = ends[token] - 1;
      const isIndexed = digits < close && bytes[digits - 1] === COMMA;
      const label = this.builder.labels.intern(
        bytes,
        starts[token] + 1,
        isIndexed ? digits - 1 : close,
      );
      rule.source[i] = labelSymbol(label);
      this.#indices[rule.rank] = isIndexed ? parseNumber(bytes, digits, close) : rule.rank + 1;
      rule.rank++;
    }
  }

  /** The index in `[2]` or `[X,2]`, or -1 for a word. */
  #targetIndex(token: number): number {
    if (!this.#isBracketed(token)) return -1;
    const { bytes, starts, ends } = this.#tokens;
    const digits = this.#indexStart(token), close = ends[token] - 1;
    const isChild = digits < close && (bytes[digits - 1] === COMMA || digits === starts[token] + 1);
    return isChild ? parseNumber(bytes, digits, close) : -1;
  }

  #readTarget(first: number, end: number): void {
    const { bytes, starts, ends } = this.#tokens, rule = this.#rule;
    rule.targetLength = end - first;
    let linked = 0;
    for (let i = 0, token = first; token < end; i++, token++) {
      const index = this.#targetIndex(token);
      if (index < 0) {
        rule.target[i] = this.builder.targetWords.intern(bytes, starts[token], ends[token]);
        continue;
      }
      let child = 0;
      while (child < rule.rank && this.#indices[child] !== index) child++;
      if (child === rule.rank) {
        this.#fail(`${this.#tokens.text(token)} has no source non-terminal of its own`);
      }
      this.#indices[child] = -1;
      rule.target[i] = childSymbol(child);
      linked++;
    }
    if (linked < rule.rank) this.#fail("a source non-terminal is missing from the target side");
  }

  #readAlignment(first: number, end: number): void {
    const { bytes, starts, ends } = this.#tokens, rule = this.#rule;
    for (let token = first; token < end; token++) {
      let hyphen = starts[token];
      while (hyphen < ends[token] && bytes[hyphen] !== HYPHEN) hyphen++;
      const source = parseNumber(bytes, starts[token], hyphen);
      const target = parseNumber(bytes, hyphen + 1, ends[token]);
      const isInRule = source < rule.sourceLength && target >= 0 && target < rule.targetLength;
      if (!isInRule || !Number.isInteger(source) || !Number.isInteger(target)) {
        this.#fail(`"${this.#tokens.text(token)}" is not a link between two symbols of the rule`);
      }
    }
    rule.alignment = first < end
      ? this.builder.alignments.intern(bytes, starts[first], ends[end - 1])
      : 0;
  }
}
