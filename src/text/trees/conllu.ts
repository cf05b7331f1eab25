import { InputError, type Location } from "../input_error.ts";
import { checkAncestry } from "./tree.ts";

/** A syntactic word. Columns that the file leaves open hold `_`. */
export interface ConlluWord {
  /** Counted from 1. */
  id: number;
  form: string;
  lemma: string;
  upos: string;
  xpos: string;
  /** Such as `Case` to `Nom`. Several values stay joined by commas. */
  features: Map<string, string>;
  /** The id of the head, 0 for the root, or undefined if the sentence was not parsed. */
  head?: number;
  relation: string;
  /** From `SpaceAfter=No`. */
  joinsNext?: boolean;
}

/** A written token that stands for the words `first` to `last`, as German "im" for "in dem". */
export interface Contraction {
  form: string;
  first: number;
  last: number;
  joinsNext?: boolean;
}

export interface ConlluSentence {
  words: ConlluWord[];
  contractions: Contraction[];
  /** The `# name = value` comments. */
  metadata: Map<string, string>;
  at: Location;
}

const COLUMNS = 10;
/** spaCy keeps a line feed as a token, and writes it as it is in the form and the lemma. */
const CUT_ROW = /^\d+\t *(\t *)?$/;

/** Takes CoNLL-U line by line and hands on each sentence as it ends. Empty nodes are left out. */
export class ConlluReader {
  #sentence?: ConlluSentence;

  #fault?: InputError;
  /** The beginning of a row that a line feed in its form has cut off. */
  #cutRow?: { text: string; at: Location };

  /** `onFault` is called in place of `visit` for a malformed sentence. Without it, that throws. */
  constructor(
    readonly file: string,
    readonly visit: (sentence: ConlluSentence) => void,
    readonly onFault?: (error: InputError) => void,
  ) {}

  push(text: string, line: number): void {
    let at: Location = { file: this.file, line };
    if (this.#cutRow && text.includes("\t") && /^\s/.test(text)) {
      [text, at] = [`${this.#cutRow.text} ${text}`, this.#cutRow.at];
      this.#cutRow = undefined;
    }
    this.#refuseCutRow();
    if (CUT_ROW.test(text)) return void (this.#cutRow = { text, at });
    if (text.trim() === "") return this.end();
    this.#sentence ??= { words: [], contractions: [], metadata: new Map(), at };
    if (text[0] !== "#") {
      return this.#guard(() => addRow(this.#sentence!, text.trim().split("\t"), at));
    }
    const equals = text.indexOf("=");
    if (equals < 0) return;
    this.#sentence.metadata.set(text.slice(1, equals).trim(), text.slice(equals + 1).trim());
  }

  #refuseCutRow(): void {
    const row = this.#cutRow;
    if (!row) return;
    this.#cutRow = undefined;
    this.#sentence ??= { words: [], contractions: [], metadata: new Map(), at: row.at };
    this.#guard(() => addRow(this.#sentence!, row.text.split("\t"), row.at));
  }

  end(): void {
    this.#refuseCutRow();
    const sentence = this.#sentence;
    this.#sentence = undefined;
    if (!sentence) return;
    // A block of comments is an empty sentence only if it says that it is one.
    const { words, metadata } = sentence;
    this.#guard(() => checkReferences(sentence));
    const fault = this.#fault;
    this.#fault = undefined;
    if (fault) this.onFault!(fault);
    else if (words.length > 0 || metadata.has("sent_id") || metadata.has("text")) {
      this.visit(sentence);
    }
  }

  #guard(step: () => void): void {
    try {
      if (!this.#fault) step();
    } catch (error) {
      if (!this.onFault || !(error instanceof InputError)) throw error;
      this.#fault = error;
    }
  }
}

export function parseFeatures(text: string): Map<string, string> {
  return new Map([...text.matchAll(/([^|=]+)=([^|]*)/g)].map((m) => [m[1], m[2]]));
}

/** The columns of a line in a table of full forms. */
export function splitColumns(text: string): string[] {
  return text.trimEnd().split("\t").map((field) => field.trim());
}

function addRow(sentence: ConlluSentence, columns: string[], at: Location): void {
  if (columns.length !== COLUMNS) {
    throw new InputError(`expected ${COLUMNS} tab-separated columns, found ${columns.length}`, at);
  }
  const [id, form, lemma, upos, xpos, features, head, relation, , misc] = columns;
  const spacing = /(?:^|\|)SpaceAfter=No/.test(misc) ? { joinsNext: true } : {};
  if (/^\d+\.\d+$/.test(id)) return;
  if (form === "") throw new InputError("the word's form is empty", at);
  if (/^\d+-\d+$/.test(id)) {
    const [first, last] = id.split("-").map(Number);
    sentence.contractions.push({ form, first, last, ...spacing });
    return;
  }
  const expected = sentence.words.length + 1;
  if (id !== String(expected)) throw new InputError(`expected word ${expected}, found "${id}"`, at);
  if (!/^(\d+|_)$/.test(head)) throw new InputError(`the head "${head}" is not a word number`, at);
  sentence.words.push({
    id: expected,
    form,
    lemma,
    upos,
    xpos,
    features: parseFeatures(features),
    head: head === "_" ? undefined : Number(head),
    relation,
    ...spacing,
  });
}

function checkReferences({ words, contractions, at }: ConlluSentence): void {
  for (const { id, head = 0 } of words) {
    if (head <= words.length) continue;
    throw new InputError(`word ${id} has head ${head} in a sentence of ${words.length} words`, at);
  }
  for (const { first, last } of contractions) {
    if (first >= 1 && first <= last && last <= words.length) continue;
    throw new InputError(`range ${first}-${last} in a sentence of ${words.length} words`, at);
  }
  for (const word of words) checkAncestry(word, ({ head = 0 }) => words[head - 1], at);
}

/** The sentences of a CoNLL-U text. */
export function parseConllu(text: string, file: string): ConlluSentence[] {
  const sentences: ConlluSentence[] = [];
  const reader = new ConlluReader(file, (sentence) => sentences.push(sentence));
  text.split("\n").forEach((line, index) => reader.push(line, index + 1));
  reader.end();
  return sentences;
}

/** The tokens as they are written: a contraction stands for its words. */
export function surfaceTokens(
  { words, contractions }: ConlluSentence,
): Pick<ConlluWord, "form" | "joinsNext">[] {
  return words.flatMap((word): (ConlluWord | Contraction)[] => {
    const around = contractions.find(({ first, last }) => first <= word.id && word.id <= last);
    return !around ? [word] : around.first === word.id ? [around] : [];
  });
}
