/**
 * WMT's test sets, in SGML and in XML. The SGML is seldom well-formed, so this looks for the few
 * elements that matter and takes whatever else stands in a segment for its text.
 */
import { InputError } from "../input_error.ts";
import { readLines, type ReadOptions } from "../lines.ts";
import { type Partner, requireLength } from "./parallel_lines.ts";

export type TextRole = "source" | "reference" | "translation";

export interface Segment {
  text: string;
  /** Where it starts, from 1. */
  line: number;
  /** Only XML has several in one file, and says which this is. */
  role?: TextRole | "other";
  /** The translator or the system. */
  author: string;
  /** Only XML gives it. */
  language?: string;
  /** Names its document and its place there. */
  id: string;
}

const ROLES: Record<string, Segment["role"]> = {
  src: "source",
  ref: "reference",
  hyp: "translation",
  supplemental: "other",
};
const ELEMENT = /<(\/?)(seg|doc|src|ref|hyp|supplemental|refset|tstset)(?=[\s/>])([^<>]*)>/gi;
const ENTITIES: Record<string, string> = { amp: "&", lt: "<", gt: ">", quot: '"', apos: "'" };

/** Whether a file that begins so is a test set. Undefined if only a later line can tell. */
export function startsTestSet(line: string): boolean | undefined {
  const rest = line.replace(/^(?:\s|<\?[^<>]*>|<!(?:DOCTYPE|--)[^<>]*>)+/i, "");
  if (rest === "") return undefined;
  return /^<(?:(?:(?:src|ref|tst)set|mteval|dataset)[\s>]|doc\s[^<>]*\bdocid=)/i.test(rest);
}

function attribute(attributes: string, names: string): string | undefined {
  const match = new RegExp(`\\s(?:${names})\\s*=\\s*(?:"([^"]*)"|'([^']*)'|([^\\s/]+))`, "i").exec(
    attributes,
  );
  return match?.slice(1).find((value) => value !== undefined);
}

function unescaped(text: string): string {
  return text.replace(
    /&(?:(amp|lt|gt|quot|apos)|#(\d{1,6}|x[\da-fA-F]{1,5}));/g,
    (_, name, code) => name ? ENTITIES[name] : String.fromCodePoint(Number(`0${code}`)),
  ).replace(/\s*[\r\n]\s*/g, " ").trim();
}

/** Takes a test set line by line. Call `end` after the last. */
export class TestSetReader {
  #role: Segment["role"];
  #author = "";
  #language?: string;
  /** How many references of this document have named no translator. */
  #unnamed = 0;
  #document = "";
  #documents = 0;
  #place = 0;
  #open?: Segment;

  /** Returns the segments that end on this line. */
  push(text: string, line: number): Segment[] {
    const ended: Segment[] = [];
    let at = 0;
    for (const { 0: tag, 1: slash, 2: element, 3: attributes, index } of text.matchAll(ELEMENT)) {
      const name = element.toLowerCase();
      if (this.#open && name !== "seg" && name !== "doc") continue;
      if (this.#open) this.#open.text += text.slice(at, index);
      ended.push(...this.end());
      at = index + tag.length;
      // A role ends with its element, whatever the element that follows is called.
      if (slash && name in ROLES) this.#role = "other";
      if (slash) continue;
      this.#begin(name, attributes, line);
      if (tag.endsWith("/>")) ended.push(...this.end());
    }
    if (this.#open) this.#open.text += `${text.slice(at)}\n`;
    return ended;
  }

  /** Returns the segment that is still open, if any. */
  end(): Segment[] {
    const open = this.#open;
    this.#open = undefined;
    return open ? [{ ...open, text: unescaped(open.text) }] : [];
  }

  #begin(name: string, attributes: string, line: number): void {
    if (name === "seg") {
      const id = `${this.#document} ${attribute(attributes, "id") ?? ++this.#place}`;
      this.#open = {
        text: "",
        line,
        role: this.#role,
        author: this.#author,
        language: this.#language,
        id,
      };
      return;
    }
    this.#place = 0;
    this.#role = ROLES[name];
    this.#language = this.#role && attribute(attributes, "lang");
    this.#author = attribute(attributes, "translator|system|refid|sysid") ??
      (name === "doc" ? this.#author : name === "ref" ? `unnamed ${++this.#unnamed}` : "");
    if (name !== "doc") return;
    this.#document = attribute(attributes, "docid") ?? `${++this.#documents}`;
    this.#unnamed = 0;
  }
}

export function isTestSet(lines: readonly string[]): boolean {
  return lines.values().map(startsTestSet).find((verdict) => verdict !== undefined) ?? false;
}

/** Nothing if the lines are no test set. */
function segmentsOf(lines: readonly string[]): Segment[] | undefined {
  if (!isTestSet(lines)) return undefined;
  const reader = new TestSetReader();
  return [...lines.flatMap((text, i) => reader.push(text, i + 1)), ...reader.end()];
}

/**
 * The texts that a file holds in a role: a test set's for each author, or else its lines. A sentence of
 * the source that an author left out is undefined.
 */
function textsIn(
  lines: readonly string[],
  role: TextRole,
  file: string,
): (string | undefined)[][] {
  const segments = segmentsOf(lines);
  if (!segments) return [[...lines]];
  const wanted = segments.filter((segment) => (segment.role ?? role) === role);
  if (wanted.length === 0) throw new InputError(`is a test set without a ${role}`, { file });
  const languages = new Set(
    wanted.flatMap(({ language }) => language?.split(/[-_]/)[0].toLowerCase() ?? []),
  );
  if (languages.size > 1) {
    throw new InputError(`has ${role}s in ${[...languages].join(" and ")}; keep one language`, {
      file,
    });
  }
  const authors = [...Map.groupBy(wanted, ({ author }) => author).values()];
  const sources = segments.filter((segment) => segment.role === "source");
  // SGML may name a system for each document, and has several texts only if segments recur.
  const isOneText = authors.length === 1 ||
    new Set(wanted.map(({ id }) => id)).size === wanted.length;
  if (sources.length === 0 && isOneText) return [wanted.map(({ text }) => text)];
  return authors.map((own) => {
    const texts = new Map(own.map(({ id, text }) => [id, text]));
    return (sources.length > 0 ? sources : authors[0]).map(({ id }) => texts.get(id));
  });
}

/** One system's translation. */
export function translationIn(lines: readonly string[], file: string): string[] {
  const [first, ...others] = textsIn(lines, "translation", file);
  if (others.length === 0) return first.map((text) => text ?? "");
  throw new InputError(`holds the translations of ${others.length + 1} systems; give one`, {
    file,
  });
}

export interface References {
  /** The sentences that have any, counted from 0. */
  kept: number[];
  /** For each reference, a line for each of those. Where it has none, another's stands in. */
  references: string[][];
  /** The same, with nothing standing in. */
  withGaps: (string | undefined)[][];
}

export interface NamedLines {
  name: string;
  lines: readonly string[];
}

/** A file, or the lines of what has another name. */
export type Text = string | NamedLines;

export async function readText(text: Text, options: ReadOptions): Promise<NamedLines> {
  return typeof text === "string" ? { name: text, lines: await readLines(text, options) } : text;
}

export async function readReferences(
  texts: Text[],
  partner: Partner,
  options: ReadOptions,
): Promise<References> {
  const all: (string | undefined)[][] = [];
  for (const text of texts) {
    const { name, lines } = await readText(text, options);
    for (const own of textsIn(lines, "reference", name)) {
      all.push(requireLength(own, name, partner));
    }
  }
  const any = (at: number): string | undefined => all.find((own) => own[at] !== undefined)?.[at];
  const kept = [...all[0].keys()].filter((at) => any(at) !== undefined);
  const withGaps = all.map((own) => kept.map((at) => own[at]));
  const references = withGaps.map((own) => own.map((text, i) => text ?? any(kept[i])!));
  return { kept, references, withGaps };
}
