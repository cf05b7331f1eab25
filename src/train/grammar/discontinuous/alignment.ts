/** A half-open range of word positions. */
export interface Span {
  start: number;
  end: number;
}

export interface WordLink {
  source: number;
  target: number;
}

/** A word alignment, indexed from both sides. */
export class Alignment {
  /** Without repeats, by source and then by target position. */
  readonly links: WordLink[];
  readonly targetsOf: number[][];
  readonly sourcesOf: number[][];

  constructor(sourceLength: number, targetLength: number, links: readonly WordLink[]) {
    this.links = links.toSorted(compareLinks)
      .filter((link, i, all) => i === 0 || compareLinks(all[i - 1], link) !== 0);
    this.targetsOf = Array.from({ length: sourceLength }, () => []);
    this.sourcesOf = Array.from({ length: targetLength }, () => []);
    for (const { source, target } of this.links) {
      this.targetsOf[source].push(target);
      this.sourcesOf[target].push(source);
    }
  }

  /** The source side of the smallest continuous phrase pair that holds `range`. */
  enclosingPhrase(range: Span): Span {
    for (let source = range;;) {
      const wider = project(project(source, this.targetsOf), this.sourcesOf);
      if (wider.start >= source.start && wider.end <= source.end) return source;
      source = { start: Math.min(wider.start, source.start), end: Math.max(wider.end, source.end) };
    }
  }

  /** Numbers each source word by its translation unit, a connected part of the alignment graph. */
  units(): Int32Array {
    const unitOf = new Int32Array(this.targetsOf.length).fill(-1);
    const claim = (source: number, unit: number): void => {
      if (unitOf[source] >= 0) return;
      unitOf[source] = unit;
      for (const target of this.targetsOf[source]) {
        for (const other of this.sourcesOf[target]) claim(other, unit);
      }
    };
    for (const { source } of this.links) claim(source, source);
    return unitOf;
  }
}

function compareLinks(a: WordLink, b: WordLink): number {
  return a.source - b.source || a.target - b.target;
}

/** The smallest range that holds every word linked to one in `range`. */
export function project(range: Span, linked: readonly number[][]): Span {
  let start = Infinity;
  let end = -Infinity;
  for (let i = range.start; i < range.end; i++) {
    if (linked[i].length === 0) continue;
    start = Math.min(start, linked[i][0]);
    end = Math.max(end, linked[i][linked[i].length - 1] + 1);
  }
  return { start, end };
}
