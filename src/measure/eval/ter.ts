// The translation edit rate (Snover et al. 2006). Shifts are found greedily, so the score depends on
// the limits and the ties of the search, which are sacreBLEU's.
import { type Alignment, EditDistance } from "./edit_distance.ts";
import type { Metric } from "./metric.ts";
import { splitForTer, type TerSettings } from "./tokenize.ts";

const LONGEST_PHRASE = 10, FARTHEST_SHIFT = 50, MOST_TRIALS = 1000;

// The statistics.
const EDITS = 0, REFERENCE_LENGTH = 1;

/** Moves `length` words from `start` to before the word at `target`. */
interface Shift {
  start: number;
  length: number;
  target: number;
}

function shifted(words: string[], { start, length, target }: Shift): string[] {
  const at = target > start + length ? target - length : target;
  return words.toSpliced(start, length).toSpliced(at, 0, ...words.slice(start, start + length));
}

/** Each takes a phrase with an error to where the reference has that phrase, and an error too. */
function* possibleShifts(
  words: string[],
  reference: string[],
  { isWrong, isMissed, ends }: Alignment,
): Generator<Shift> {
  for (let start = 0; start < words.length; start++) {
    const last = Math.min(reference.length - 1, start + FARTHEST_SHIFT);
    for (let place = Math.max(0, start - FARTHEST_SHIFT); place <= last; place++) {
      const longest = Math.min(LONGEST_PHRASE, words.length - start);
      for (let length = 1; length <= longest; length++) {
        if (words[start + length - 1] !== reference[place + length - 1]) break;
        if (!isWrong.slice(start, start + length).includes(true)) continue;
        if (!isMissed.slice(place, place + length).includes(true)) continue;
        if (ends[place] > start && ends[place] <= start + length) continue;
        for (
          const target of new Set([ends[place - 1] ?? 0, ...ends.slice(place, place + length)])
        ) {
          yield { start, length, target };
        }
      }
    }
  }
}

/** Shifts, insertions, deletions and substitutions. */
function countEdits(words: string[], reference: string[]): number {
  const distances = new EditDistance(reference, words.length);
  for (let shifts = 0, trials = 0;; shifts++) {
    const alignment = distances.align(words);
    const candidates = [...possibleShifts(words, reference, alignment).take(MOST_TRIALS)];
    trials += candidates.length;
    if (trials >= MOST_TRIALS) return shifts + alignment.distance;
    const [best] = candidates
      .map((shift) => ({ ...shift, distance: distances.of(shifted(words, shift)) }))
      .sort((a, b) =>
        a.distance - b.distance || b.length - a.length || a.start - b.start || a.target - b.target
      );
    if (!best || best.distance >= alignment.distance) return shifts + alignment.distance;
    words = shifted(words, best);
  }
}

/** Lower is better. The fewest edits to any reference count against the references' mean length. */
export function ter(settings: TerSettings): Metric {
  return {
    size: REFERENCE_LENGTH + 1,
    score(totals) {
      const edits = totals[EDITS], length = totals[REFERENCE_LENGTH];
      return 100 * (length > 0 ? edits / length : Math.sign(edits));
    },
    measure(line, lines) {
      const split = (text: string): string[] => splitForTer(text, settings);
      // sacreBLEU splits a reference twice, which may part more of it.
      const words = split(line), references = lines.map((text) => split(split(text).join(" ")));
      const edits = references.map((reference) => countEdits(words, reference));
      return [Math.min(...edits), references.flat().length / references.length];
    },
  };
}
