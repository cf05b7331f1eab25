/** The elements of HTML that a sentence may hold, wherever they are met. */
import type { Mark } from "./segment.ts";

const names = (list: string): Set<string> => new Set(list.split(" "));

const INLINE = names(
  "a abbr acronym b bdi bdo big cite data del dfn em font i ins mark nobr q ruby s small span " +
    "strike strong sub sup time u",
);
/** They count as a word, and their content stays. */
export const CODE = names("code kbd samp tt var math svg");
const OBJECTS = names("img input");

/** What a start tag is to a sentence, if its element is translated. */
export function kindOfTag(name: string): Mark["kind"] {
  if (name === "br") return "newline";
  if (name === "wbr") return "point";
  return OBJECTS.has(name) ? "word" : INLINE.has(name) || CODE.has(name) ? "open" : "border";
}
