/** Translates a line into a given translation, or into one with a given beginning. */
import type { Model } from "../../model/model.ts";
import { subwordsOf } from "../../model/text.ts";
import type { Chart } from "../../search/chart.ts";
import { type Ending, TargetAutomaton } from "../../search/forced/automaton.ts";
import { Target, Unreachable } from "../../search/forced/target.ts";
import { InputError } from "../../text/input_error.ts";
import type { Layout } from "../../text/reading.ts";
import { digitsOf } from "../../text/reversible/numbers.ts";
import { parseToken } from "../../text/reversible/tokens.ts";
import type { Word } from "../../text/reversible/words.ts";
import { isContinued, joinUnits, type Subwords } from "../../text/subwords.ts";
import { MAX_CHART_TOKENS, MAX_LINE_TOKENS } from "../input/long_lines.ts";
import type { ReadLine, SourceReader } from "../input/source.ts";
import type { MemoryLookup } from "../memory/lookup.ts";
import type { DecoderOptions } from "../options.ts";
import { joinTexts } from "../output/joined_texts.ts";
import type { Steps } from "../sentence_search.ts";
import { TextTranslator } from "../text_translator.ts";
import type { Alternative, Translated, Translation } from "../translation.ts";
import { completed, foldQuotes } from "./completion.ts";
import { type Reach, reachOfAll, shortfall } from "./reach.ts";

const MAX_TARGET_WORDS = 1000, MAX_TARGET_CHARACTERS = 20_000;

/** A text of the line, and the part of the target that belongs to it. */
interface Pair {
  read: ReadLine;
  target: string;
  words: string[];
}

/** The decoder's search of one text, under the chart's target. */
type Search = (read: ReadLine, chart: Chart, count: number) => Steps<Translated>;

/**
 * What is left of a token once text processing has written it in any way that it may. Its marks stand
 * apart, since "E-Mail" may be written from one token or from three.
 */
function essenceOf(token: string): string {
  const { kind, text } = parseToken(token);
  // The stop of an ordinal is a token of its own to a language that has no such ordinals.
  if (kind === "number") return digitsOf(text) + (text.endsWith(".") ? " ." : "");
  const plain = foldQuotes(text.toLowerCase()).replaceAll("–", "--");
  return plain.match(/[\p{L}\p{M}\p{N}]+|\S/gu)?.join(" ") ?? "";
}

function isWrittenAs({ alternatives: [best] }: Translated, target: string): boolean {
  return best.text.trim() === target.trim();
}

export class ForcedTranslator {
  /** Made for the first line that has a target. */
  #subwords?: Subwords;

  constructor(
    readonly model: Model,
    readonly options: DecoderOptions,
    readonly reader: SourceReader,
    readonly memory: MemoryLookup,
    readonly search: Search,
  ) {}

  *translate(source: string, target: string, chart: Chart): Steps<Translation> {
    this.#subwords ??= subwordsOf(this.model)?.[1];
    chart.candidateCount = 0;
    const { pairs, layout } = this.#read(source, target);
    const reads = pairs.map(({ read }) => read), line = layout ? source : reads[0].text;
    const { match, approved } = this.memory.consult(line, reads);
    const found = this.options.force === "prefix"
      ? this.#typedInto(
        approved ?? (yield* this.#searchOn(target, pairs, layout, chart)),
        line,
        target,
      )
      : approved && isWrittenAs(approved, target)
      ? { ...approved, reach: reachOfAll(pairs.flatMap(({ words }) => words)) }
      : yield* this.#force(pairs, layout, chart);
    const { alternatives, ...rest } = found, { text = "", score = 0 } = alternatives[0] ?? {};
    const nBest = this.options.nBest ? alternatives : [];
    return { text, score, nBest, ...rest, ...match && { match }, candidates: chart.candidateCount };
  }

  /** The texts of the two layouts are paired. Where they cannot be, each side is one text. */
  #read(source: string, target: string): { pairs: Pair[]; layout?: Layout } {
    const { reader, options: { accelerators, force } } = this;
    const limit = (side: string, count: number, unit: string, most: number): void => {
      if (count > most) {
        throw new InputError(`the ${side} has ${count} ${unit}, and the limit is ${most}`);
      }
    };
    limit(force ?? "reference", target.length, "characters", MAX_TARGET_CHARACTERS);
    let layout = reader.layOut(source, accelerators);
    let targets = reader.layOut(target, accelerators)?.texts ?? [target];
    const spare = (layout?.texts.length ?? 1) - targets.length;
    if (spare < 0 || (spare > 0 && force !== "prefix")) [layout, targets] = [undefined, [target]];
    const pairs = (layout?.texts ?? [source]).map((text, i): Pair => {
      const target = targets[i] ?? "";
      return {
        read: reader.read(text, layout),
        target,
        words: this.reader.text.encodeTarget(target),
      };
    });
    limit(
      force ?? "reference",
      pairs.flatMap(({ words }) => words).length,
      "words",
      MAX_TARGET_WORDS,
    );
    limit("line", pairs.flatMap(({ read }) => read.source.tokens).length, "words", MAX_LINE_TOKENS);
    for (const { read } of force === "prefix" ? [] : pairs) {
      limit("sentence to force", this.#lengthOf(read), "tokens", MAX_CHART_TOKENS);
    }
    return { pairs, layout };
  }

  #lengthOf({ source }: ReadLine): number {
    return this.reader.divide(source).tokens.length;
  }

  /** Unless it `isExact`, it takes whatever tokens text processing might write as these words. */
  #targetOf({ read, words }: Pair, ending: Ending, isExact: boolean = false): Target {
    const subwords = this.#subwords, isAsWritten = !this.model.resources.text && !subwords;
    const fold = isExact || isAsWritten ? (token: string) => token : essenceOf;
    const known = new Set([...read.source.tokens, ...words].map((token) => parseToken(token).text));
    // A placeholder or an identifier that a rule adds to the source's is not written.
    const isSurplus = ({ kind, text }: Word): boolean => kind === "verbatim" && !known.has(text);
    const spell = (token: string): string => {
      if (!isExact && read.reading.guarantee && isSurplus(parseToken(token))) return "";
      if (!subwords) return `${fold(token)} `;
      // The mark of a capital joins to no word.
      const [text = isExact ? token : ""] = joinUnits([token]).words;
      return fold(text) + (isContinued(token) ? "" : " ");
    };
    const spelt = words.map((word) => (subwords?.split(word) ?? [word]).map(spell).join("").trim());
    return new Target(new TargetAutomaton(spelt, ending, spell, subwords !== undefined));
  }

  *#searchFor(
    target: Target | undefined,
    read: ReadLine,
    chart: Chart,
    count: number,
  ): Steps<Translated> {
    chart.target = target;
    try {
      return yield* this.search(read, chart, count);
    } finally {
      chart.target = undefined;
    }
  }

  *#force(
    pairs: Pair[],
    layout: Layout | undefined,
    chart: Chart,
  ): Steps<Translated & { reach: Reach }> {
    const reach = reachOfAll([]);
    const texts: Translated[] = [], count = this.options.nBest || 1;
    for (const pair of pairs) {
      const { words } = pair, target = this.#targetOf(pair, "closed");
      const { approved } = pair.read;
      const found = approved && isWrittenAs(approved, pair.target)
        ? approved
        : yield* this.#forceText(pair, target, chart);
      const isReached = !(found instanceof Unreachable);
      if (isReached) texts.push(found);
      else reach.missing.push(...found.missing.map((at) => words[at]));
      if (reach.isReached) reach.reached += isReached ? words.length : found.reached;
      reach.words.push(...words);
      reach.isReached &&= isReached;
      reach.isExhaustive &&= target.isExhaustive;
    }
    if (reach.isReached) return { ...layout ? joinTexts(texts, layout, count) : texts[0], reach };
    const source = pairs.flatMap(({ read }) => read.source.tokens);
    const warnings = [
      ...pairs.flatMap(({ read }) => read.warnings),
      `the reference was not reached: ${shortfall(reach)}`,
    ];
    return { source, alternatives: [], warnings, reach };
  }

  *#forceText(pair: Pair, target: Target, chart: Chart): Steps<Translated | Unreachable> {
    const { read, words } = pair;
    // A free search adds to the offers any number or placeholder that the rules lose.
    if (read.reading.lacking([]).length > 0) yield* this.search(read, chart, 1);
    let found = yield* this.#attempt(target, read, chart);
    if (found instanceof Unreachable) return found;
    const isAsGiven = ({ text }: Alternative): boolean =>
      text.trim().replace(/ +/g, " ") === pair.target.trim().replace(/ +/g, " ");
    const [first] = found.alternatives;
    if (!isAsGiven(first) && first.tokens.join(" ") !== words.join(" ")) {
      const exact = yield* this.#attempt(this.#targetOf(pair, "closed", true), read, chart);
      if (!(exact instanceof Unreachable)) found = exact;
    }
    const [best] = found.alternatives;
    if (!isAsGiven(best)) {
      found.warnings.push("the reference is written with other capitals, spaces or marks");
    }
    if (!this.options.derivations) { for (const each of found.alternatives) delete each.alignment; }
    return { ...found, alternatives: found.alternatives.filter(({ text }) => text === best.text) };
  }

  /** A reference is taken as it is, whatever it has lost of the source. */
  *#attempt(target: Target, read: ReadLine, chart: Chart): Steps<Translated | Unreachable> {
    const reading = { ...read.reading, lacking: () => [] };
    try {
      return yield* this.#searchFor(target, { ...read, reading }, chart, this.options.nBest || 1);
    } catch (error) {
      if (error instanceof Unreachable) return error;
      throw error;
    }
  }

  /** The translations that begin with the typed words, or come nearest. */
  *#searchOn(
    typed: string,
    pairs: Pair[],
    layout: Layout | undefined,
    chart: Chart,
  ): Steps<Translated> {
    const begun = pairs.filter(({ words }) => words.length > 0),
      targets = new Map<ReadLine, Target>();
    for (const pair of begun) {
      const isUnfinished = pair === begun.at(-1) && /[^\s>]$/.test(typed);
      if (this.#lengthOf(pair.read) > MAX_CHART_TOKENS) continue;
      targets.set(pair.read, this.#targetOf(pair, isUnfinished ? "unfinished" : "open"));
    }
    const found = yield* new TextTranslator(
      this.reader,
      (read, count) => this.#searchFor(targets.get(read), read, chart, count),
      this.options,
    ).translate(pairs.map(({ read }) => read), layout);
    if (targets.values().some(({ isEdited }) => isEdited)) {
      found.warnings.push("no translation begins with what was typed; the nearest was used");
    }
    return found;
  }

  #typedInto(found: Translated, source: string, typed: string): Translated {
    const seen = new Set<string>(), { warnings } = found;
    const alternatives = found.alternatives
      .map((each) => ({ ...each, text: completed(typed, each.text) }))
      .filter(({ text }) => !this.options.distinct || (!seen.has(text) && seen.add(text)));
    if (this.reader.text.read([source]).guarantee?.holds(alternatives[0].text) === false) {
      warnings.push("the completion's placeholders or tags are not those of the source");
    }
    return { ...found, alternatives };
  }
}
