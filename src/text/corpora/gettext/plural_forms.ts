/** The `Plural-Forms` of a catalogue, which is an expression of C in the number `n`. */

/** From the loosest to the tightest. */
const OPERATORS: Record<string, (a: number, b: number) => number | boolean>[] = [
  { "||": (a, b) => Boolean(a || b) },
  { "&&": (a, b) => Boolean(a && b) },
  { "==": (a, b) => a === b, "!=": (a, b) => a !== b },
  { "<": (a, b) => a < b, ">": (a, b) => a > b, "<=": (a, b) => a <= b, ">=": (a, b) => a >= b },
  { "+": (a, b) => a + b, "-": (a, b) => a - b },
  { "*": (a, b) => a * b, "/": (a, b) => Math.trunc(a / b), "%": (a, b) => a % b },
];
const MOST_TOKENS = 500;

/** Which `msgstr` is used for a number. NaN if the expression cannot be read. */
export function pluralForm(expression: string, n: number): number {
  const tokens: string[] = expression.match(/\d+|[=!<>]=|&&|\|\||\S/g)?.slice(0, MOST_TOKENS) ?? [];
  const takes = (token: string): boolean => tokens[0] === token && Boolean(tokens.shift());

  function conditional(): number {
    const condition = binary(0);
    if (!takes("?")) return condition;
    const ifTrue = conditional(), ifFalse = takes(":") ? conditional() : NaN;
    return condition ? ifTrue : ifFalse;
  }
  function binary(level: number): number {
    if (level === OPERATORS.length) return operand();
    let value = binary(level + 1);
    while (Object.hasOwn(OPERATORS[level], tokens[0])) {
      value = Number(OPERATORS[level][tokens.shift()!](value, binary(level + 1)));
    }
    return value;
  }
  function operand(): number {
    if (takes("!")) return Number(!operand());
    if (!takes("(")) return takes("n") ? n : Number(tokens.shift());
    const value = conditional();
    return takes(")") ? value : NaN;
  }
  const form = conditional();
  return tokens.length === 0 ? form : NaN;
}
