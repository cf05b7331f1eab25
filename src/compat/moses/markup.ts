/** Moses's XML input: `<n translation="a b||c" prob="0.7||0.3">some words</n>`. */
import { InputError } from "../../text/input_error.ts";

export const XML_MODES = ["pass-through", "exclusive", "inclusive", "ignore"] as const;
export type XmlMode = typeof XML_MODES[number];

/** A stretch of a line, with the translations that its element offers, if any. */
export interface MarkedText {
  text: string;
  options: { text: string; probability: number }[];
}

const TAG = /<(\/?)([A-Za-z_][\w.:-]*)((?:\s+[\w.:-]+\s*=\s*(?:"[^"]*"|'[^']*'))*)\s*(\/?)>/y;
const ATTRIBUTE = /([\w.:-]+)\s*=\s*(?:"([^"]*)"|'([^']*)')/g;

function optionsOf(attributeText: string): MarkedText["options"] {
  const attributes = new Map(attributeText.matchAll(ATTRIBUTE).map((m) => [m[1], m[2] ?? m[3]]));
  if (attributes.has("span")) throw new InputError("the XML attribute span is not supported");
  const texts = (attributes.get("translation") ?? attributes.get("english"))?.split("||") ?? [];
  const probabilities = attributes.get("prob")?.split("||").map(Number) ?? texts.map(() => 1);
  if (probabilities.length !== texts.length || !probabilities.every((p) => p > 0 && p < Infinity)) {
    throw new InputError("an XML element needs one positive prob for each translation");
  }
  return texts.map((text, i) => ({ text, probability: probabilities[i] }));
}

/** Elements without a translation are taken out, and their text stays. */
export function parseMarkup(line: string): MarkedText[] {
  const parts: MarkedText[] = [{ text: "", options: [] }];
  const open: { name: string; offers: boolean }[] = [];
  for (let at = 0; at < line.length;) {
    const next = line.indexOf("<", at), part = parts.at(-1)!;
    part.text += line.slice(at, next < 0 ? undefined : next);
    if (next < 0) break;
    TAG.lastIndex = next;
    const [, isEnd, name, attributes, isEmpty] = TAG.exec(line) ?? [];
    if (!name) throw new InputError(`the "<" in column ${next + 1} starts no XML tag; write &lt;`);
    at = TAG.lastIndex;
    const isOffer = isEnd ? open.at(-1)?.offers : optionsOf(attributes).length > 0;
    // Any tag parts tokens, as in Moses. An offer does so by being a part of its own.
    if (!isOffer) part.text += " ";
    if (!isEnd) {
      const options = optionsOf(attributes), offers = options.length > 0;
      if (offers && part.options.length > 0) throw new InputError("XML translations cannot nest");
      if (offers) parts.push({ text: "", options });
      open.push({ name, offers });
    }
    if (!isEnd && !isEmpty) continue;
    const element = open.pop();
    if (element?.name !== name) throw new InputError(`the XML tag </${name}> closes nothing`);
    if (element.offers) parts.push({ text: "", options: [] });
  }
  if (open.length > 0) throw new InputError(`the XML tag <${open[0].name}> is never closed`);
  return parts;
}
