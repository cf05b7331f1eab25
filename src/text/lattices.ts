/** Lattices as text: the Python Lattice Format (PLF), and Moses's confusion networks. */
import { InputError } from "./input_error.ts";
import { splitTokens } from "./lines.ts";

/** Nodes count from 0. An epsilon arc has an empty word. */
export interface WrittenArc {
  word: string;
  from: number;
  to: number;
  scores: number[];
  named: [name: string, value: number][];
}

const EPSILON = "*EPS*";
/** Scores are whole numbers of small units, so a larger one would drown all the others. */
const LARGEST_SCORE = 1e6;
const NUMBER = /[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[-+]?\d+)?/iy;
const QUOTED = /'((?:[^'\\]|\\.)*)'|"((?:[^"\\]|\\.)*)"/y;
/** Joshua knows no escapes, and ends a word at the first quote that has a comma after it. */
const UNESCAPED = /'(.+?)'(?=\s*[,:])/y;

/** As cdec and Joshua tell a lattice from a sentence. */
export function looksLikeLattice(text: string): boolean {
  return /^\s*\(\s*\(\s*\(\s*['"]/.test(text);
}

function wordOf(written: string): string {
  return written === EPSILON ? "" : written;
}

function checked(score: number): number {
  if (Math.abs(score) <= LARGEST_SCORE) return score;
  throw new InputError(`the lattice has a score that is not within ${LARGEST_SCORE} of 0`);
}

class PlfReader {
  #at = 0;

  constructor(readonly text: string, readonly hasEscapes: boolean) {}

  /** The arcs of each node. */
  read(): WrittenArc[][] {
    const nodes = this.#list("()", (from) => this.#list("()", () => this.#arc(from)));
    return this.#match(/$/y) ? nodes : this.#fail("the end of the line");
  }

  #fail(wanted: string): never {
    const found = this.#at < this.text.length ? `at character ${this.#at + 1}` : "at its end";
    throw new InputError(`the lattice is malformed: expected ${wanted} ${found}`);
  }

  #match(pattern: RegExp): RegExpExecArray | null {
    while (/\s/.test(this.text[this.#at] ?? "")) this.#at++;
    pattern.lastIndex = this.#at;
    const match = pattern.exec(this.text);
    if (match) this.#at = pattern.lastIndex;
    return match;
  }

  #takes(sign: string): boolean {
    this.#match(/(?:)/y);
    if (this.text[this.#at] !== sign) return false;
    this.#at++;
    return true;
  }

  /** Its last item may have a comma after it too. */
  #list<Item>([open, close]: string, item: (index: number) => Item): Item[] {
    const items: Item[] = [];
    if (!this.#takes(open)) this.#fail(open);
    while (!this.#takes(close)) {
      items.push(item(items.length));
      if (!this.#takes(",") && this.text[this.#at] !== close) this.#fail(`a comma or ${close}`);
    }
    return items;
  }

  #string(): string {
    const literal = !this.hasEscapes && this.#match(UNESCAPED);
    if (literal) return literal[1];
    const [, single, double] = this.#match(QUOTED) ?? this.#fail("a word in quotes");
    return (single ?? double).replace(/\\(.)/g, "$1");
  }

  #number(): number {
    return checked(Number((this.#match(NUMBER) ?? this.#fail("a number"))[0]));
  }

  /** Named values are cdec's `{'name': 1}` or Moses's `name=1`. The last number is the length. */
  #arc(from: number): WrittenArc {
    const arc: WrittenArc = { word: "", from, to: from, scores: [], named: [] };
    const kinds = this.#list("()", (index) => {
      if (index === 0) arc.word = wordOf(this.#string());
      else if (this.#match(/(?=\{)/y)) arc.named.push(...this.#list("{}", () => this.#entry()));
      else {
        const name = this.#match(/([^\s=,()]+)=/y)?.[1], value = this.#number();
        if (name) arc.named.push([name, value]);
        else return arc.scores.push(value);
      }
    });
    const length = kinds.at(-1) ? arc.scores.pop()! : NaN, which = nameOf(arc);
    if (!Number.isInteger(length)) {
      throw new InputError(`${which} must end with its length, which is a whole number of nodes`);
    }
    if (length > 0) return { ...arc, to: from + length };
    throw new InputError(`${which} has the length ${length}, but a lattice cannot have cycles`);
  }

  #entry(): [string, number] {
    const name = this.#string();
    return this.#takes(":") ? [name, this.#number()] : this.#fail("a colon");
  }
}

export function nameOf({ word, from }: WrittenArc): string {
  return `the arc "${[...word.slice(0, 80) || EPSILON].slice(0, 40).join("")}" from node ${from}`;
}

/** Those arcs that lie on a path from the first node to the last, in the order of their starts. */
export function parsePlf(text: string, hasEscapes: boolean = true): WrittenArc[] {
  const nodes = new PlfReader(text, hasEscapes).read(), arcs = nodes.flat(), last = nodes.length;
  const beyond = arcs.find(({ to }) => to > last);
  if (beyond) {
    throw new InputError(`${nameOf(beyond)} leads to node ${beyond.to}, but the last is ${last}`);
  }
  const reached = new Set([0]), leadOn = new Set([last]);
  for (const { from, to } of arcs) if (reached.has(from)) reached.add(to);
  for (const { from, to } of arcs.toReversed()) if (leadOn.has(to)) leadOn.add(from);
  if (!reached.has(last)) throw new InputError("no path leads to the lattice's last node");
  return arcs.filter(({ from, to }) => reached.has(from) && leadOn.has(to));
}

/** Each row has the words of one position, and after each word `scoreCount` scores. */
export function parseConfusionNetwork(text: string, scoreCount: number): WrittenArc[] {
  return text.split("\n").map(splitTokens).filter((row) => row.length > 0).flatMap((row, from) => {
    const arcs: WrittenArc[] = [];
    for (let at = 0; at < row.length; at += 1 + scoreCount) {
      const scores = Array.from({ length: scoreCount }, (_, i) => Number(row[at + 1 + i]));
      if (scores.some(Number.isNaN)) {
        const wanted = scoreCount === 1 ? "a score" : `${scoreCount} scores`;
        throw new InputError(`row ${from + 1} of the network needs ${wanted} after each word`);
      }
      const word = wordOf(row[at]);
      arcs.push({ word, from, to: from + 1, scores: scores.map(checked), named: [] });
    }
    return arcs;
  });
}
