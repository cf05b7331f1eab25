export const DEFAULT_MIN_SHARE = 0.7;

const SEPARATOR = "\0";

export function joinAnnotations(annotations: string[]): string {
  return annotations.join(SEPARATOR);
}

export function splitAnnotations(joined: string): string[] {
  return joined.split(SEPARATOR);
}

/**
 * For each model, the most frequent annotation of a target side if it has `minShare` of the count,
 * and "" if not. `counts` is by joined annotations. Of equals, the first in sorted order wins.
 */
export function elect(counts: Map<string, number>, minShare: number): string[] {
  const votes: Map<string, number>[] = [];
  let total = 0;
  for (const [joined, count] of counts) {
    total += count;
    splitAnnotations(joined).forEach((annotation, model) => {
      votes[model] ??= new Map();
      votes[model].set(annotation, (votes[model].get(annotation) ?? 0) + count);
    });
  }
  return votes.map((ofModel) => {
    const [winner, count] = [...ofModel].reduce((best, next) =>
      next[1] > best[1] || (next[1] === best[1] && next[0] < best[0]) ? next : best
    );
    return count / total >= minShare ? winner : "";
  });
}
