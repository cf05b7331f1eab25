/** What other decoders allow around the words of a line. */
import type { CompiledModel } from "../model/model.ts";
import { InputError } from "../text/input_error.ts";

export interface Segment {
  text: string;
  /** The translation that a line for Joshua forces. */
  target?: string;
  /** The files of cdec's per-sentence grammars. */
  grammars: string[];
}

/** `<seg id="0" grammar="FILE"> words </seg>`, or the words alone. */
function withoutSeg(line: string): Segment {
  const source = line.trim();
  if (!/^<seg[\s>]/.test(source)) return { text: source, grammars: [] };
  const close = source.indexOf(">");
  if (close < 0) throw new InputError("the <seg tag is not closed");
  const attributes = source.slice(0, close).matchAll(
    /\sgrammar\d*\s*=\s*(?:"([^"]*)"|'([^']*)'|(\S+))/g,
  );
  return {
    text: source.slice(close + 1).replace(/<\/seg\s*>$/, ""),
    grammars: Array.from(attributes, (match) => match[1] ?? match[2] ?? match[3]),
  };
}

const FIELD_SEPARATOR = /(?<=^|\s)\|\|\|(?=\s|$)/;

/** To Joshua the second field is a target to force, and any further ones are references. */
function joshuaSegment(line: string): Segment {
  const [text, target = ""] = withoutSeg(line).text.split(FIELD_SEPARATOR);
  return { text, target: target.trim() || undefined, grammars: [] };
}

/** Only a cdec model has per-sentence grammars, and only a Joshua model has escapes. */
export function readSegment(line: string, { settings, resources }: CompiledModel): Segment {
  const { sentenceGrammars, escapes } = settings;
  if (!sentenceGrammars && !escapes) {
    // Moses reads the tag too. In raw text it is one like any other.
    const isSegment = !resources.text && /^\s*<seg\s[^>]*=/.test(line);
    return { text: isSegment ? withoutSeg(line).text : line, grammars: [] };
  }
  // What follows ||| is a reference to cdec.
  return escapes ? joshuaSegment(line) : withoutSeg(line.split(FIELD_SEPARATOR)[0]);
}
