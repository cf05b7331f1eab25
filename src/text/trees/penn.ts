import { InputError, type Location } from "../input_error.ts";
import { isWord, MAX_DEPTH, tooDeep, type Tree } from "./tree.ts";

/** Builds one tree from the opening marks, words and closing marks of a bracketed notation. */
export class TreeBuilder {
  #top: Tree[] = [];
  #open: Tree[] = [];

  constructor(readonly at?: Location) {}

  get depth(): number {
    return this.#open.length;
  }

  open(label: string): void {
    if (this.depth >= MAX_DEPTH) throw tooDeep(this.at);
    this.#open.push({ label, children: [] });
  }

  word(text: string): void {
    if (this.depth === 0) throw new InputError(`"${text}" stands outside the tree`, this.at);
    this.#open.at(-1)!.children.push({ label: text, children: [] });
  }

  /** Closes the innermost node. Traces are dropped, and so is a node that is left without words. */
  close(): void {
    const node = this.#open.pop();
    if (!node) throw new InputError("the tree closes more nodes than it opens", this.at);
    if (isWord(node) || node.label === "-NONE-") return;
    (this.#open.at(-1)?.children ?? this.#top).push(node);
  }

  /** The tree, or null if it has no words. */
  finish(): Tree | null {
    if (this.depth > 0) {
      throw new InputError(`the tree leaves "${this.#open.at(-1)!.label}" open`, this.at);
    }
    if (this.#top.length > 1) {
      throw new InputError(`${this.#top.length} trees stand where one is expected`, this.at);
    }
    return this.#top[0] ?? null;
  }
}

/** The STTS tag `$(` holds a bracket, which benepar does not escape. */
const PENN_TOKEN = /(?<=\()\$\((?= )|[()]|[^() \t\r\n]+/g;
const BITPAR_TOKEN = /[()]|(?:\\.|[^() \t\r\n])+/g;
const BITPAR_FAILURE = /^\s*No parse for/;
const STANFORD_FAILURE = /^\s*(?:SENTENCE_SKIPPED_OR_UNPARSABLE|Sentence skipped:.*)\s*$/;
const BRACKET_WORDS = new Map([["-LRB-", "("], ["-RRB-", ")"], ["*LRB*", "("], ["*RRB*", ")"]]);

/** BitPar sets no space between a label and the next bracket, and escapes with backslashes. */
function looksLikeBitPar(text: string): boolean {
  return BITPAR_FAILURE.test(text) || /^\s*\(TOP\(|\(\\\$/.test(text);
}

/** Whether a parser wrote this line in place of a tree. */
export function marksFailure(text: string): boolean {
  return BITPAR_FAILURE.test(text) || STANFORD_FAILURE.test(text);
}

/** How many more brackets a line opens than it closes. */
export function openBrackets(text: string): number {
  let open = 0;
  for (const c of looksLikeBitPar(text) ? text.replace(/\\./g, "") : text.replaceAll("($( ", "(")) {
    if (c === "(") open++;
    else if (c === ")") open--;
  }
  return open;
}

/** Reads one bracketed tree, Penn's or BitPar's. A failed parse gives null. */
export function parsePenn(text: string, at?: Location): Tree | null {
  if (marksFailure(text)) return null;
  const bitPar = looksLikeBitPar(text);
  const tokens = text.match(bitPar ? BITPAR_TOKEN : PENN_TOKEN) ?? [];
  const builder = new TreeBuilder(at);
  for (let i = 0; i < tokens.length; i++) {
    if (tokens[i] === ")") builder.close();
    else if (tokens[i] !== "(") builder.word(readWord(tokens[i], bitPar));
    else if (isText(tokens[i + 1])) {
      const label = tokens[++i];
      builder.open(bitPar ? bitParLabel(label, isText(tokens[i + 1])) : safeLabel(label));
    } else if (builder.depth === 0 || tokens[i + 1] !== "(") builder.open("TOP");
    else throw new InputError("a bracket inside the tree has no label", at);
  }
  return builder.finish();
}

function isText(token: string | undefined): boolean {
  return token !== undefined && token !== "(" && token !== ")";
}

function withoutBackslashes(token: string): string {
  return token.replace(/\\(.)/g, "$1");
}

function readWord(token: string, bitPar: boolean): string {
  return BRACKET_WORDS.get(token) ?? (bitPar ? withoutBackslashes(token) : token);
}

/** Drops BitPar's annotations: `NP-SB/Sg` is `NP-SB`, and the tag `NN-HD-Nom.Sg.Fem` is `NN`. */
function bitParLabel(token: string, isTag: boolean): string {
  const label = withoutBackslashes(token).replace(/^\$(\(|Par)$/, "$*LRB*");
  return label.replace(isTag ? /(?<=.)[-/].*/ : /(?<=.)\/.*/, "");
}

/** The tree on one line, as `parsePenn` reads it. */
export function formatPenn(tree: Tree): string {
  if (isWord(tree)) return tree.label.replaceAll("(", "-LRB-").replaceAll(")", "-RRB-");
  return `(${safeLabel(tree.label)} ${tree.children.map(formatPenn).join(" ")})`;
}

/** A label that can stand in brackets: the STTS tag `$(` is `$*LRB*`. */
export function safeLabel(label: string): string {
  return label.replaceAll("(", "*LRB*").replaceAll(")", "*RRB*").replace(/\s/g, "_");
}
