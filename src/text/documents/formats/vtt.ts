// deno-lint-ignore-file no-import-prefix -- the library's users lack our import map
/** WebVTT. Its notes, styles, regions and the names of its voices stay. */
import { decodeHTML } from "npm:entities@7.0.1";
import { escapeMarkup, type TextFormat } from "../segment.ts";
import { cueSegments, timedCues } from "../subtitles.ts";

export const FORMAT: TextFormat = {
  segments: (text) =>
    cueSegments(text, timedCues(text), { decode: decodeHTML, encode: escapeMarkup }),
};
