/** Moses scores a join with e to four digits, so that the feature counts joins. */
const JOIN_SCORE = "2.718";

function glueRule(symbols: string[], lhs: string, score: string): string {
  const side = symbols.join(" ");
  const links = symbols.map((_, i) => `${i}-${i}`).join(" ");
  return `${side} [X] ||| ${side} [${lhs}] ||| ${score} ||| ${links} ||| ||| |||`;
}

/** Rules that join `labels` from left to right, and that accept `topLabels` as a whole sentence. */
export function glueLines(labels: string[], topLabels: string[]): string[] {
  const joined = new Set(["X", ...labels]);
  let top = joined.size === 1 ? "S" : "Q";
  while (joined.has(top) || topLabels.includes(top)) top += "Q";
  return [
    glueRule(["<s>"], top, "1"),
    glueRule([`[X][${top}]`, "</s>"], top, "1"),
    ...topLabels.toSorted().map((label) => glueRule(["<s>", `[X][${label}]`, "</s>"], top, "1")),
    ...[...joined].sort().map((label) =>
      glueRule([`[X][${top}]`, `[X][${label}]`], top, JOIN_SCORE)
    ),
  ];
}
