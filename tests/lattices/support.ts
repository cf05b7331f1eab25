/** An arc's word, its score and its length. */
export type Arc = [word: string, score: number, length: number];

export function plf(nodes: Arc[][]) {
  const spell = ([word, ...numbers]: Arc) => `('${word.replace(/['\\]/g, "\\$&")}',${numbers}),`;
  return `(${nodes.map((arcs) => `(${arcs.map(spell).join("")}),`).join("")})`;
}

/** Every path's words, and the sum of the logarithms of its scores. */
export function pathsOf(nodes: Arc[][], from = 0): { words: string[]; logScore: number }[] {
  if (from === nodes.length) return [{ words: [], logScore: 0 }];
  return nodes[from].flatMap(([word, score, length]) =>
    pathsOf(nodes, from + length).map(({ words, logScore }) => ({
      words: word === "*EPS*" ? words : [word, ...words],
      logScore: Math.log(score) + logScore,
    }))
  );
}
