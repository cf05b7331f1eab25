/** SubStation Alpha, and its advanced form. */
import type { TextFormat } from "../segment.ts";
import { cueSegments, LOOK_ALIKES, seconds } from "../subtitles.ts";

/** The text is the last of ten fields. */
const DIALOGUE = /^Dialogue:[^,\n]*,([^,\n]*),([^,\n]*),(?:[^,\n]*,){6}(.*)/gm;
const DRAWING = /\\p[1-9]/;

export const FORMAT: TextFormat = {
  segments(text) {
    const cues = [...text.matchAll(DIALOGUE)].filter(([line]) => !DRAWING.test(line))
      .map(({ 0: line, 1: from, 2: to, 3: words, index }) => {
        const end = index + line.length;
        return { start: end - words.length, end, from: seconds(from), to: seconds(to) };
      });
    return cueSegments(text, cues, LOOK_ALIKES);
  },
};
