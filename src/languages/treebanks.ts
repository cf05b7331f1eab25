import { InputError, type Location } from "../text/input_error.ts";
import { type LineReader, type ReadOptions, scanXml } from "../text/lines.ts";
import { ConlluReader, type ConlluSentence } from "../text/trees/conllu.ts";
import { marksFailure, openBrackets, parsePenn, TreeBuilder } from "../text/trees/penn.ts";
import type { Tree } from "../text/trees/tree.ts";
import { TigerReader } from "./german/trees/tiger_xml.ts";
import { guessLabelStyle, type LabelStyle, toPhraseStructure } from "./phrase_structure.ts";
import { dependencyScheme, type Scheme } from "./schemes.ts";

export type TreeFormat = "penn" | "moses-xml" | "tiger-xml" | "conllu";

export interface TreeOptions extends ReadOptions {
  /** Detected from the first line that is not blank if absent. */
  format?: TreeFormat;
  /** The labels for CoNLL-U. Guessed from the first sentences if absent. */
  style?: LabelStyle;
  /** A longer XPOS spells out morphology, and is too fine for a label. */
  longestTag?: number;
  /** Receives the error for a malformed tree, which then counts as a failed parse. */
  onFault?: (error: InputError) => void;
}

/** Sees a tree, or null for a failed parse, and the line on which it starts. */
export type TreeVisitor = (tree: Tree | null, line: number, origin?: Origin) => void;

/** What a tree was made from, if that was CoNLL-U. */
export interface Origin {
  sentence: ConlluSentence;
  style: LabelStyle;
  scheme: Scheme;
}

/** Is given the making of each tree, and the line on which it starts. */
type TreeSink = (make: () => Tree | null, line: number, origin?: Origin) => void;

/** The format of a file that starts with this line. */
function detectTreeFormat(text: string): TreeFormat | undefined {
  if (/^\s*\(/.test(text) || marksFailure(text)) return "penn";
  if (/^\s*<tree[\s>]/.test(text)) return "moses-xml";
  if (/^\s*<(\?xml|!|corpus|subcorpus|body|s[\s>])/.test(text)) return "tiger-xml";
  if (/^(#|\d+(-\d+)?\t)/.test(text)) return "conllu";
}

/**
 * Takes trees of any format line by line, from a file or a stream. Call `end` after the last line.
 */
export class TreeReader implements LineReader {
  #reader?: LineReader;
  #blankLines = 0;

  constructor(
    readonly file: string,
    readonly visit: TreeVisitor,
    readonly options: TreeOptions = {},
  ) {
    if (options.format) this.#start(options.format);
  }

  push(text: string, line: number): void {
    if (this.#reader) return this.#reader.push(text, line);
    if (text.trim() === "") return void this.#blankLines++;
    const format = detectTreeFormat(text);
    if (!format) {
      const cause = "expected a tree in Penn brackets, Moses XML, TigerXML or CoNLL-U";
      throw new InputError(cause, { file: this.file, line });
    }
    this.#start(format).push(text, line);
  }

  end(): void {
    (this.#reader ?? this.#start("penn")).end?.();
  }

  #sink: TreeSink = (make, line, origin) => {
    let tree: Tree | null = null;
    try {
      tree = make();
    } catch (error) {
      if (!this.options.onFault || !(error instanceof InputError)) throw error;
      this.options.onFault(error);
    }
    this.visit(tree, line, origin);
  };

  #start(format: TreeFormat): LineReader {
    const { file } = this, visit = this.#sink;
    if (format === "tiger-xml") return this.#reader = new TigerReader(file, visit);
    if (format === "conllu") return this.#reader = conlluTrees(file, visit, this.options);
    this.#reader = format === "penn"
      ? pennTrees(file, visit)
      : { push: (text, line) => visit(() => parseMosesXml(text, { file, line }), line) };
    for (let line = 1; line <= this.#blankLines; line++) this.#reader.push("", line);
    return this.#reader;
  }
}

/** A tree may go on over indented lines. Blank lines after such a tree only separate. */
function pennTrees(file: string, visit: TreeSink): LineReader {
  let pending: string[] = [];
  let start = 0;
  let open = 0;
  let indented = false;
  const end = (): void => {
    if (pending.length > 0) visit(() => parsePenn(pending.join(" "), { file, line: start }), start);
    pending = [];
    open = 0;
  };
  const push = (text: string, line: number): void => {
    if (pending.length > 0 && !/^[ \t)]/.test(text)) end();
    if (pending.length > 0) indented = true;
    else if (indented && text.trim() === "") return;
    else start = line;
    pending.push(text);
    open += openBrackets(text);
    if (open <= 0) end();
  };
  return { push, end };
}

export const SENTENCES_TO_GUESS_FROM = 20;

function conlluTrees(
  file: string,
  visit: TreeSink,
  { style, longestTag = Infinity }: TreeOptions,
): LineReader {
  const waiting: (ConlluSentence | InputError)[] = [];
  let scheme: Scheme | undefined;
  const convert = (): void => {
    const sound = waiting.filter((each): each is ConlluSentence => !(each instanceof Error));
    style ??= guessLabelStyle(sound);
    scheme ??= dependencyScheme(sound);
    for (const sentence of waiting.splice(0)) {
      if (sentence instanceof InputError) {
        visit(() => {
          throw sentence;
        }, sentence.line!);
        continue;
      }
      for (const word of style === "penn" ? sentence.words : []) {
        if (word.xpos.length > longestTag) word.xpos = "_";
      }
      const origin = { sentence, style, scheme };
      const make = () => toPhraseStructure(sentence, origin.style, origin.scheme);
      visit(make, sentence.at.line!, origin);
    }
  };
  const take = (sentence: ConlluSentence | InputError): void => {
    if (waiting.push(sentence) >= SENTENCES_TO_GUESS_FROM || scheme) convert();
  };
  const reader = new ConlluReader(file, take, take);
  return {
    push: (text, line) => reader.push(text, line),
    end() {
      reader.end();
      convert();
    },
  };
}

/** Visits each tree of a plain or gzipped file. */
export async function scanTrees(
  path: string,
  visit: TreeVisitor,
  options: TreeOptions = {},
): Promise<void> {
  const reader = new TreeReader(path, visit, options);
  await scanXml(path, (text, line) => reader.push(text, line), options);
  reader.end();
}

/** Every tree of a file, with null for a failed parse. */
export async function readTrees(path: string, options: TreeOptions = {}): Promise<(Tree | null)[]> {
  const trees: (Tree | null)[] = [];
  await scanTrees(path, (tree) => trees.push(tree), options);
  return trees;
}

export function treeCountError(
  file: string,
  trees: number,
  text: string,
  lines: number,
): InputError {
  const cause = `has ${trees} trees, but ${text} has ${lines} lines`;
  return new InputError(`${cause}; a failed parse is an empty line`, { file });
}

/** A tree for each line of a text. Most parsers write none for an empty line. */
export async function readParallelTrees(
  path: string,
  { name, lines }: { name: string; lines: string[] },
  options: TreeOptions = {},
): Promise<(Tree | null)[]> {
  const trees = await readTrees(path, options);
  if (trees.length === lines.length) return trees;
  if (trees.length !== lines.filter((line) => line.trim()).length) {
    throw treeCountError(path, trees.length, name, lines.length);
  }
  let next = 0;
  return lines.map((line) => line.trim() ? trees[next++] : null);
}

const TOKEN = /<[^<>]*>|[^< \t\r\n]+|</g;
const OPENING = /^<tree\s(?:[^>]*\s)?label\s*=\s*(?:"([^"]+)"|'([^']+)')[^>]*>$/;

/** Reads one line of nested `<tree label="…">` elements. Words keep their escapes, as in Moses. */
function parseMosesXml(text: string, at?: Location): Tree | null {
  const builder = new TreeBuilder(at);
  for (const token of text.match(TOKEN) ?? []) {
    if (token[0] !== "<") builder.word(token);
    else if (/^<\/tree\s*>$/.test(token)) builder.close();
    else builder.open(labelOf(token, at));
  }
  return builder.finish();
}

function labelOf(tag: string, at?: Location): string {
  const match = OPENING.exec(tag);
  if (!match || tag.endsWith("/>")) {
    throw new InputError(`expected <tree label="…"> or </tree>, found ${tag}`, at);
  }
  return match[1] ?? match[2];
}
