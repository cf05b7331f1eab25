/** The plurals and choices of ICU's messages, such as `{n, plural, one {# dog} other {# dogs}}`. */

const HEAD = /\{\s*[^\s{},]{1,80}\s*,\s*(plural|selectordinal|select)\s*,(?:\s*offset:\s*\d+)?/y;
const SELECTOR = /\s*(?:[^\s{}]{1,80}\s*\{|\})/y;
const MAX_DEPTH = 20;

export interface Choice {
  start: number;
  end: number;
  /** Syntax and branches in turn. A `#` that stands for the number is syntax alone. */
  parts: string[];
  /** Whether `#` stands for a number in the branches. */
  isCounting: boolean;
}

/** By the place of each opening brace that is not quoted, that of its partner. */
function pairBraces(text: string): Map<number, number> {
  const pairs = new Map<number, number>(), open: number[] = [];
  for (const { 0: sign, index } of text.matchAll(/'[{}]'|[{}]/g)) {
    if (sign === "{" && open.push(index) > MAX_DEPTH) return new Map();
    if (sign === "}" && open.length > 0) pairs.set(open.pop()!, index);
  }
  return pairs;
}

/** The outermost ones. Nothing of one whose syntax is broken. */
export function findChoices(text: string, isCounting = false): Choice[] {
  const pairs = pairBraces(text), choices: Choice[] = [];
  const matchAt = (pattern: RegExp, at: number): string[] => {
    pattern.lastIndex = at;
    return pattern.exec(text) ?? [];
  };
  const choiceAt = (start: number): Choice | undefined => {
    const [head, kind] = matchAt(HEAD, start), parts: string[] = [];
    for (let from = start, at = start + head?.length; head;) {
      const [selector] = matchAt(SELECTOR, at);
      if (!selector) return undefined;
      parts.push(text.slice(from, at += selector.length));
      if (selector.endsWith("}")) {
        return { start, end: at, parts, isCounting: isCounting || kind !== "select" };
      }
      if (!pairs.has(at - 1)) return undefined;
      parts.push(text.slice(at, from = pairs.get(at - 1)!));
      at = from + 1;
    }
  };
  let done = 0;
  for (const { 0: sign, index: start } of text.matchAll(isCounting ? /'#'|[{#]/g : /\{/g)) {
    if (start < done) continue;
    const choice = sign === "#"
      ? { start, end: start + 1, parts: [sign], isCounting }
      : choiceAt(start);
    if (choice) choices.push(choice);
    done = choice?.end ?? pairs.get(start) ?? done;
  }
  return choices;
}
