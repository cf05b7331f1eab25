/**
 * The layout of a line is what no sentence crosses: margins, list markers, columns, HTML's blocks and
 * the syntax of ICU's choices. It stays as it is, and each text in it is translated on its own.
 */
import type { Layout } from "../reading.ts";
import type { Truecaser } from "./casing.ts";
import { findChoices } from "./icu.ts";
import { NO_PROSE } from "./letters.ts";
import { hasMarks } from "./marks.ts";
import { elementNamed } from "./placeholders.ts";
import { ESCAPED_BREAK } from "./tags.ts";

const raw = String.raw;

/** Few lines of prose pass this. */
const MAY_HAVE_LAYOUT = /^[ (\[*+>#•|-]|^\w{1,4}[.)]|[\t<{\\]| (?: |$)/;

const BLOCK_NAMES = "p|div|[uod]l|li|d[td]|table|t[dhr]|t(?:head|body|foot)|h[1-6r]|title|option|" +
  "blockquote|(?:fig)?caption|figure|section|article|header|footer|nav|html|head|body";
/** Of templates, such as `{% if x %}` and `{{/each}}`. */
const STATEMENT = raw`\{%[^\{\}]{1,200}%\}|\{\{(?:[#\/^][^\{\}]{1,80}|else)\}\}`;
const BLOCK = raw`${
  elementNamed("script", "style", "pre")
}|</?(?i:${BLOCK_NAMES})(?:\s[^<>]{0,500})?/?>`;
const COLUMN_GAP = raw`\\t(?!\p{Ll}{2})|(?<! ) *\t[ \t]*| {3,}`;
/** Only the first group always parts two texts. A match of none is passed over. */
const BORDERS = new RegExp(
  raw`(?<sure>${BLOCK}|${STATEMENT}|${COLUMN_GAP})|(?<spaces>  )|(?<bar>\|(?<![^ ]\|)(?= |$))|` +
    raw`(?<breaks>(?:${ESCAPED_BREAK}|<(?i:br) ?/?>)+)|${NO_PROSE}`,
  "gv",
);

const ITEM = raw`(?:\[[ xX]\]|\[\d{1,3}\]|\((?:\d{1,3}|[a-z]|[ivx]{1,5})\)|(?:[a-z]|[ivx]{1,5})\))`;
/** A dash alone may open speech, which each language marks in its own way, unless it is indented. */
const MARKER = new RegExp(raw`^(?:(?:[*+•>]|#{1,6}|-(?<= -)|-(?= +\[)|${ITEM})? +)*`);
/** It may as well be an amount. */
const SECTION = /^\d{1,3}(?:\.\d{1,3})+\.? +/;

/** They count as spaces, since a translation is one line. */
const LINE_ENDS = /[\n-\r\x85\u2028\u2029]/g;

type Known = Pick<Truecaser, "opensSentence">;
type Writer = Layout["write"];

class Cutter {
  readonly texts: string[] = [];

  constructor(readonly known: Known) {}

  /** A choice stands in its sentence as a placeholder does, and its branches are texts of their own. */
  message(text: string, isCounting = false): Writer {
    const choices = findChoices(text, isCounting), standIn = (at: number): string => `{#${at}}`;
    if (choices.length === 0) return this.#columns(text);
    const outer = this.#columns(
      choices.map(({ start }, at) => text.slice(choices[at - 1]?.end ?? 0, start) + standIn(at))
        .join("") + text.slice(choices.at(-1)!.end),
    );
    const writers = new Map(choices.map(({ parts, isCounting }, at) => [
      standIn(at),
      concatenate(parts.map((part, i) => i % 2 ? this.message(part, isCounting) : () => part)),
    ]));
    return (found) => outer(found).replace(/\{#\d+\}/g, (key) => writers.get(key)?.(found) ?? key);
  }

  #columns(line: string): Writer {
    const writers: Writer[] = [];
    // Two spaces in a line of prose are a typist's.
    const isProse = /^[^\s-].*\p{STerm}[\p{Pf}\p{Pe}"'“]?\s*$/su.test(line);
    const isTableRow = /^\s*\|/.test(line);
    let done = 0;
    for (const { 0: border, index, groups } of line.matchAll(BORDERS)) {
      const end = index + border.length, { sure, spaces, bar, breaks } = groups!;
      const partsSentences = breaks &&
        (/[\p{STerm}:] ?$/u.test(line.slice(Math.max(0, index - 2), index)) ||
          this.#opens(line.slice(end, end + 100)));
      if (!sure && !(spaces && !isProse) && !(bar && isTableRow) && !partsSentences) continue;
      writers.push(this.#cell(line.slice(done, index), line[done - 1]), () => border);
      done = end;
    }
    return concatenate([...writers, this.#cell(line.slice(done), line[done - 1])]);
  }

  /** `before` is the character before it, which tells whether it is indented. */
  #cell(cell: string, before = ""): Writer {
    const margin = /\s/.test(before) ? " " : "";
    let start = MARKER.exec(margin + cell)![0].length - margin.length;
    const [section] = SECTION.exec(cell.slice(start)) ?? [];
    if (section && this.#opens(cell.slice(start + section.length))) start += section.length;
    const text = cell.slice(start).replace(/(?<! ) +$/, "");
    if (text.trim() === "") return () => cell;
    const at = this.texts.push(text) - 1;
    return (found) => cell.slice(0, start) + found[at] + cell.slice(start + text.length);
  }

  #opens(text: string): boolean {
    return this.known.opensSentence(/^ *([\p{L}\p{M}]*)/u.exec(text)![1]);
  }
}

function concatenate(writers: Writer[]): Writer {
  return (found) => writers.map((write) => write(found)).join("");
}

/** Nothing for a line that has none. */
export function layOut(line: string, known: Known): Layout | undefined {
  if (!MAY_HAVE_LAYOUT.test(line) || line.trim() === "") return undefined;
  // Java's messages double each apostrophe. To ICU, one before its syntax begins a quotation.
  const isJava = /\{\d/.test(line) && line.includes("''") &&
    !line.replaceAll("''", "").includes("'");
  const isIcu = findChoices(line).length > 0, mayNotQuote = isIcu && !/'[{}#]/.test(line);
  const cutter = new Cutter(known), { texts } = cutter;
  const write = cutter.message(isJava ? line.replaceAll("''", "'") : line);
  // In prose, a space after the full stop is left over from splitting a paragraph.
  const isLeftOver = /^[^%{]*[^.]\.[^\p{L}.]? $/u.test(line);
  if (texts[0] === (isLeftOver ? line.slice(0, -1) : line)) return undefined;
  return {
    texts: texts.length > 0 ? texts : [""],
    hasMarks: isIcu || hasMarks(line),
    write(found) {
      const text = write(found).replace(LINE_ENDS, " ");
      if (isJava) return text.replaceAll("'", "''");
      return mayNotQuote ? text.replace(/'(?=[{}#])/g, "’") : text;
    },
  };
}

/** The line as one text between its margins. */
export function marginsOf(line: string): Layout {
  const [before] = /^[ \t]*/.exec(line)!, [after] = /(?<![ \t])[ \t]*$/.exec(line) ?? [""];
  return { texts: [line], write: ([text]) => before + text + after };
}
