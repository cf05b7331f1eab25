/** Moses's XML input: `<n translation="a b||c" prob="0.7||0.3">words</n>` and `<tree label="NP">`. */
import { InputError } from "../../text/input_error.ts";

export const XML_MODES = ["pass-through", "exclusive", "inclusive", "ignore"] as const;
export type XmlMode = typeof XML_MODES[number];

export interface Element {
  /** The parts that it encloses, without the last. */
  from: number;
  to: number;
  /** Its tokens, where the attribute `span` names them in place of those. */
  span?: [start: number, end: number];
  label?: string;
  options: { text: string; probability: number }[];
}

export interface Markup {
  /** The text between the tags. */
  parts: string[];
  elements: Element[];
}

const TAG = /<(\/?)([A-Za-z_][\w.:-]*)((?:\s+[\w.:-]+\s*=\s*(?:"[^"]*"|'[^']*'))*)\s*(\/?)>/y;
const ATTRIBUTE = /([\w.:-]+)\s*=\s*(?:"([^"]*)"|'([^']*)')/g;

export function hasTreeMarkup(line: string): boolean {
  return /<tree[\s>]|<\w{1,40}\s+label\s*=/.test(line);
}

function spanOf(text: string | undefined): Element["span"] {
  if (text === undefined) return undefined;
  const [, first, last = first] = /^(\d{1,6})(?:-(\d{1,6}))?$/.exec(text) ?? [];
  if (Number(first) <= Number(last)) return [Number(first), Number(last) + 1];
  throw new InputError(`the XML attribute span must be as 2 or 2-4, not "${text}"`);
}

function openElement(attributeText: string, from: number): Element {
  const attributes = new Map(attributeText.matchAll(ATTRIBUTE).map((m) => [m[1], m[2] ?? m[3]]));
  const texts = (attributes.get("translation") ?? attributes.get("english"))?.split("||") ?? [];
  const probabilities = attributes.get("prob")?.split("||").map(Number) ?? texts.map(() => 1);
  if (probabilities.length !== texts.length || !probabilities.every((p) => p > 0 && p < Infinity)) {
    throw new InputError("an XML element needs one positive prob for each translation");
  }
  const options = texts.map((text, i) => ({ text, probability: probabilities[i] }));
  // Beside a translation, Moses takes a label for that of the target side.
  const label = options.length === 0 ? attributes.get("label") : undefined;
  return { from, to: from, span: spanOf(attributes.get("span")), label, options };
}

export function parseMarkup(line: string): Markup {
  const parts: string[] = [], elements: Element[] = [], open: [name: string, Element][] = [];
  for (let at = 0;;) {
    const next = line.indexOf("<", at);
    parts.push(line.slice(at, next < 0 ? undefined : next));
    if (next < 0) break;
    TAG.lastIndex = next;
    const [, isEnd, name, attributes, isEmpty] = TAG.exec(line) ?? [];
    if (!name) throw new InputError(`the "<" in column ${next + 1} starts no XML tag; write &lt;`);
    at = TAG.lastIndex;
    if (!isEnd) {
      const element = openElement(attributes, parts.length);
      if (element.options.length > 0 && open.some(([, { options }]) => options.length > 0)) {
        throw new InputError("XML translations cannot nest");
      }
      elements.push(element);
      open.push([name, element]);
    }
    if (!isEnd && !isEmpty) continue;
    const [opened, element] = open.pop() ?? [];
    if (opened !== name) throw new InputError(`the XML tag </${name}> closes nothing`);
    element!.to = parts.length;
  }
  if (open.length > 0) throw new InputError(`the XML tag <${open[0][0]}> is never closed`);
  return { parts, elements };
}
