/** Between the user's text and the model's tokens. */
import { hasTreeMarkup, parseMarkup, type XmlMode } from "../../compat/moses/markup.ts";
import type { Offer } from "../../features/feature.ts";
import { dividedOffer } from "../../features/offers.ts";
import { pennClauses, type SourceSentence } from "../../languages/mod.ts";
import type { Model } from "../../model/model.ts";
import { subwordsOf, textProcessingOf } from "../../model/text.ts";
import { hasSourceLabels, type LabelledSpan } from "../../search/parse/source_labels.ts";
import type { Lattice } from "../../search/parse/word_graph.ts";
import { escapeToken } from "../../text/escape.ts";
import { InputError } from "../../text/input_error.ts";
import type { Compound, Layout, Reading, Term, TextProcessing } from "../../text/reading.ts";
import { marginsOf } from "../../text/reversible/layout.ts";
import { hasMarks } from "../../text/reversible/marks.ts";
import { joinWords } from "../../text/reversible/punctuation.ts";
import type { Subwords } from "../../text/subwords.ts";
import { relationTree } from "../../text/trees/dependency.ts";
import { fitTree } from "../../text/trees/fitting.ts";
import { isWord, leaves, type Tree } from "../../text/trees/tree.ts";
import {
  findWord,
  NOT_FOUND,
  type Vocabulary,
  vocabularySize,
  wordOf,
} from "../../text/vocabulary.ts";
import type { InputFormat } from "../options.ts";
import { TermFinder } from "../terms/finder.ts";
import type { Translated } from "../translation.ts";
import { isTreeFormat, type Parsed, readParsed } from "./parsed_input.ts";

/** A line, or a part of a long one, as the model sees it. */
export interface Source {
  tokens: string[];
  offers: Offer[];
  /** Offers from the translation memory. Like those of features, they give way to the others. */
  suggestions?: Offer[];
  /** The nodes of its tree, if it has one and the grammar has source labels. */
  labels?: LabelledSpan[];
  compounds?: Compound[];
  /** Present if the tokens are its arcs. */
  lattice?: Lattice;
  /** Present if the line was a tree. */
  parse?: Pick<SourceSentence, "clauses" | "main">;
}

/** A line with the way back from its tokens. */
export interface ReadLine {
  /** What the translation memory is asked for, and its answer if it has that very text. */
  text: string;
  approved?: Translated;
  source: Source;
  reading: Reading;
  /** The translations that its markup and the glossary offer. */
  terms?: Term[];
  warnings: string[];
}

export class SourceReader {
  readonly #text: TextProcessing;
  readonly #spellings: Spellings;
  readonly #hasSourceLabels: boolean;
  /** Raw text may hold any tags as its own. */
  readonly #takesTreeMarkup: boolean;
  readonly #terms?: TermFinder;
  readonly #subwords?: [source: Subwords, target: Subwords];

  constructor(
    model: Model,
    readonly xml: XmlMode = model.settings.xmlInput ?? "pass-through",
    readonly format: InputFormat = "text",
  ) {
    this.#text = textProcessingOf(model);
    this.#hasSourceLabels = hasSourceLabels(model.grammar);
    this.#takesTreeMarkup = this.#hasSourceLabels || !model.resources.text;
    this.#spellings = new Spellings(model.grammar.sourceWords);
    this.#subwords = subwordsOf(model);
    this.#terms = model.glossary && new TermFinder(model, model.glossary, this.#text);
  }

  get text(): TextProcessing {
    return this.#text;
  }

  /** The line as the rules see it. It is the same object unless the model has subwords. */
  divide(source: Source): Source {
    return this.#subwords ? inSubwords(source, ...this.#subwords) : source;
  }

  /** Nothing for a line that is read whole. */
  layOut(line: string, hasAccelerators?: boolean): Layout | undefined {
    if (isTreeFormat(this.format) || !this.#text.layOut) return undefined;
    return this.#isMarkup(line) && line.includes("<")
      ? marginsOf(line)
      : this.#text.layOut(line, hasAccelerators);
  }

  #isMarkup(text: string): boolean {
    return this.xml !== "pass-through" || (this.#takesTreeMarkup && hasTreeMarkup(text));
  }

  readPlain(text: string, layout?: Layout): ReadLine {
    return this.#withTerms(this.#lineOf(text, this.#text.read([text], layout)));
  }

  #withTerms(line: ReadLine): ReadLine {
    for (const offer of this.#terms?.find(line.reading, line.source.offers) ?? []) {
      line.source.offers.push(offer);
      (line.terms ??= []).push(offer);
    }
    return line;
  }

  /** No token reaches from one part into the next. */
  readParts(parts: string[]): ReadLine {
    return this.#lineOf(parts.join(""), this.#text.read(parts));
  }

  read(text: string, layout?: Layout): ReadLine {
    const given = isTreeFormat(this.format) ? readParsed(text, this.format) : text;
    const line = typeof given !== "string"
      ? this.#withTerms(this.#readTree(given))
      : this.#isMarkup(given)
      ? this.#withTerms(this.#readMarkup(given))
      : this.readPlain(given, layout);
    if (this.#hasSourceLabels && !line.source.labels?.length && line.source.tokens.length > 0) {
      line.warnings.push(
        "the line has no tree, so rules whose children need source labels cannot apply",
      );
    }
    return line;
  }

  #lineOf(text: string, reading: Reading): ReadLine {
    const tokens = reading.tokens.map((token) => this.#spellings.of(token));
    const { compounds, warnings = [] } = reading;
    return { text, source: { tokens, offers: [], compounds }, reading, warnings };
  }

  #readTree(parsed: Parsed): ReadLine {
    const text = parsed.text ??
      (this.#text.layOut ? joinWords(parsed.written) : parsed.words.join(" "));
    const line = this.#lineOf(text, this.#text.readWords(parsed)), { written } = line.reading;
    if (parsed.words.length === 0) {
      line.warnings.push(
        "the parser failed here and left no words; give the sentence in its place",
      );
    }
    const fit = (tree: Tree): Tree | string => written ? fitTree(tree, written) : tree;
    const tree = parsed.tree && fit(parsed.tree);
    if (typeof tree === "string") line.warnings.push(`the tree is not used: ${tree}`);
    else if (tree) {
      line.source.parse = pennClauses(tree);
      if (this.#hasSourceLabels) {
        const other = parsed.rows && fit(relationTree(parsed.rows, leaves(parsed.tree!)));
        line.source.labels = [tree, ...typeof other === "object" ? [other] : []].flatMap(
          labelledSpans,
        );
      }
    }
    // Moses's own readers of trees escape their words.
    if (this.#hasSourceLabels && !written) {
      line.source.tokens = line.source.tokens.map((token) => this.#spellings.escapedIfKnown(token));
    }
    return line;
  }

  #readMarkup(markup: string): ReadLine {
    const { parts, elements } = parseMarkup(markup),
      hasTerms = elements.some(({ options }) => options.length > 0);
    const line = this.#lineOf(hasTerms ? markup : parts.join(""), this.#text.read(parts));
    const { starts, tokens } = line.reading, isExclusive = this.xml === "exclusive";
    const labels: LabelledSpan[] = line.source.labels = [];
    for (const { from, to, span, label, options } of elements) {
      const [start, end] = span ?? [starts[from], starts[to]];
      if (end > tokens.length) {
        throw new InputError(`an XML span ends after the line's ${tokens.length} words`);
      }
      if (label) labels.push({ start, end, label });
      for (const { text, probability } of isExclusive || this.xml === "inclusive" ? options : []) {
        if (start === end) throw new InputError("an XML translation covers no words");
        (line.terms ??= []).push({ start, end, text });
        // A placeholder that the user replaces or adds is the user's business.
        const covered = span ? tokens.slice(start, end) : parts.slice(from, to);
        if (hasMarks(text) || covered.some(hasMarks)) line.reading.guarantee = undefined;
        line.source.offers.push({
          start,
          end,
          words: this.#text.encodeTarget(text),
          probability,
          isExclusive,
        });
      }
    }
    return line;
  }
}

function inSubwords(
  { tokens, offers, suggestions }: Source,
  source: Subwords,
  target: Subwords,
): Source {
  const divided = tokens.map((token) => source.split(token)), starts = [0];
  for (const { length } of divided) starts.push(starts.at(-1)! + length);
  const divide = (offer: Offer): Offer => dividedOffer(offer, starts, (word) => target.split(word));
  return {
    tokens: divided.flat(),
    offers: offers.map(divide),
    suggestions: suggestions?.map(divide),
  };
}

function labelledSpans(root: Tree): LabelledSpan[] {
  const spans: LabelledSpan[] = [];
  const visit = (node: Tree, start: number): number => {
    if (isWord(node)) return start + 1;
    const end = node.children.reduce((at, child) => visit(child, at), start);
    spans.push({ start, end, label: node.label });
    return end;
  };
  visit(root, 0);
  return spans;
}

const NOT_ASCII = /[^\0-\x7f]/;
/** Normalising takes time quadratic in a run of accents, and no real word is this long. */
const MAX_WORD_LENGTH = 256;
/** The first byte of U+0300 in UTF-8. A word with none as high is in NFC. */
const FIRST_COMBINING_BYTE = 0xcc;

/** Matches input to a model whose words have their accents composed another way. */
class Spellings {
  /** The words that are not in NFC, by their NFC form. Made when first needed. */
  #unusual?: Map<string, string>;

  constructor(readonly words: Vocabulary) {}

  /** The model's spelling of a token, or the token if the model has none. */
  of(token: string): string {
    if (!NOT_ASCII.test(token) || token.length > MAX_WORD_LENGTH) return token;
    if (findWord(this.words, token) !== NOT_FOUND) return token;
    const composed = token.normalize("NFC");
    if (findWord(this.words, composed) !== NOT_FOUND) return composed;
    return (this.#unusual ??= this.#findUnusual()).get(composed) ?? token;
  }

  /** With Moses's entities, if the model has the token only so. */
  escapedIfKnown(token: string): string {
    return [token, escapeToken(token)].find((word) => findWord(this.words, word) !== NOT_FOUND) ??
      token;
  }

  #findUnusual(): Map<string, string> {
    const { bytes, starts } = this.words, unusual = new Map<string, string>();
    for (let id = 0; id < vocabularySize(this.words); id++) {
      let at = starts[id];
      while (at < starts[id + 1] && bytes[at] < FIRST_COMBINING_BYTE) at++;
      if (at === starts[id + 1]) continue;
      const word = wordOf(this.words, id);
      const composed = word.length > MAX_WORD_LENGTH ? word : word.normalize("NFC");
      if (composed !== word) unusual.set(composed, word);
    }
    return unusual;
  }
}
