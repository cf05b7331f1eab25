import { InputError } from "../../input_error.ts";
import type { TextFormat } from "../segment.ts";
import { cueSegments, LOOK_ALIKES, timedCues } from "../subtitles.ts";

export const FORMAT: TextFormat = {
  segments(text, { file }) {
    const cues = timedCues(text);
    if (cues.length > 0 || text.trim() === "") return cueSegments(text, cues, LOOK_ALIKES);
    throw new InputError("has no cue with times such as 00:00:01,000 --> 00:00:02,000", { file });
  },
};
