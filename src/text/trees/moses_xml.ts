import { InputError, type Location } from "../input_error.ts";
import { TreeBuilder } from "./builder.ts";
import type { Tree } from "./tree.ts";

const TOKEN = /<[^<>]*>|[^< \t\r\n]+|</g;
const OPENING = /^<tree\s(?:[^>]*\s)?label\s*=\s*(?:"([^"]+)"|'([^']+)')[^>]*>$/;

/** Reads one line of nested `<tree label="…">` elements. Words keep their escapes, as in Moses. */
export function parseMosesXml(text: string, at?: Location): Tree | null {
  const builder = new TreeBuilder(at);
  for (const token of text.match(TOKEN) ?? []) {
    if (token[0] !== "<") builder.word(token);
    else if (/^<\/tree\s*>$/.test(token)) builder.close();
    else builder.open(labelOf(token, at));
  }
  return builder.finish();
}

function labelOf(tag: string, at?: Location): string {
  const match = OPENING.exec(tag);
  if (!match || tag.endsWith("/>")) {
    throw new InputError(`expected <tree label="…"> or </tree>, found ${tag}`, at);
  }
  return match[1] ?? match[2];
}
