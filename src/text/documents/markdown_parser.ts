// deno-lint-ignore-file no-import-prefix -- the library's users lack our import map
/** Markdown as a tree with offsets. */
import { GFM, type MarkdownConfig, parser } from "npm:@lezer/markdown@1.8.3";

const raw = String.raw;

const FRONT_MATTER = /^(---|\+\+\+)[ \t]*\n(?:(?=\S)[^]*?\n)?(?:\1|\.\.\.)[ \t]*(?:\n|$)/;

/** Common extensions whose content is not prose, by what each is to a sentence. */
const EXTENSIONS = Object.entries({
  // Directives, alerts, the labels of footnotes, and attributes.
  border:
    raw`(?<=^|\n)(?::::|!!!).*|^\[![A-Za-z]+\]|(?<=^|\n)\[\^[^\s\]]+\]:|\{[#.:][^{}\n]{1,200}\}`,
  point: raw`\[\^[^\s\]]{1,100}\]`,
  // Formulas, emojis, templates and the links of wikis.
  word: raw`\$\$[^$]{1,5000}\$\$|\$(?=\S)[^$\n\x60]{1,200}(?<=[^\s\\])\$(?!\d)|` +
    raw`(?<![\w:]):[a-z][\w+-]{1,40}:(?![\w:])|` +
    raw`\{\{[^{}]{1,500}\}\}|\{%[^{}]{1,500}%\}|\[\[[^\[\]\n]{1,200}\]\](?![(\[])`,
}).map(([name, pattern]) => ({ name, pattern: new RegExp(pattern, "y") }));

const NOT_PROSE: MarkdownConfig = {
  defineNodes: EXTENSIONS.map(({ name }) => name),
  parseInline: [{
    name: "NotProse",
    before: "Link",
    parse(context, next, at) {
      if (!":![{$".includes(String.fromCharCode(next))) return -1;
      for (const { name, pattern } of EXTENSIONS) {
        pattern.lastIndex = at - context.offset;
        const length = pattern.exec(context.text)?.[0].length;
        if (length) return context.addElement(context.elt(name, at, at + length));
      }
      return -1;
    },
  }],
};
const markdown = parser.configure([GFM, NOT_PROSE]);

export const keyOf = (label: string): string =>
  label.replace(/\s[\s>]*/g, " ").trim().toLowerCase().toUpperCase();

const LABEL = raw`\[((?:[^\[\]\\\x60<]|\[[^\[\]\\\x60<]{0,99}\]){0,999})\]`;
const REFERENCE = new RegExp(raw`(!?${LABEL})(?!\()(?:\[((?:[^\[\]\\]|\\.){0,999})\])?`, "y");

/** The parser takes any brackets for a link. Those that no definition answers are only a pair. */
function plainBrackets(text: string): MarkdownConfig {
  const labels = new Set(text.match(/(?<=\[)(?:[^\[\]\\]|\\.){1,999}(?=\]:)/g)?.map(keyOf));
  const ends = new Set<number>();
  return {
    defineNodes: ["OpeningBracket", "ClosingBracket"],
    parseInline: [{
      name: "Brackets",
      after: "NotProse",
      parse(context, next, at) {
        if (ends.has(at)) return context.addElement(context.elt("ClosingBracket", at, at + 1));
        if (!"![".includes(String.fromCharCode(next))) return -1;
        REFERENCE.lastIndex = at - context.offset;
        const [, brackets, content, label] = REFERENCE.exec(context.text) ?? [];
        if (!brackets || labels.has(keyOf(label || content))) return -1;
        ends.add(at + brackets.length - 1);
        return context.addElement(
          context.elt("OpeningBracket", at, at + brackets.indexOf("[") + 1),
        );
      },
    }],
  };
}

export interface Node {
  name: string;
  start: number;
  end: number;
  children: Node[];
}

/** What is nested deeper is left as it is, so that the functions that walk the tree have room. */
const MAX_DEPTH = 200;

/** The parser knows only LF, so it gets the text without CR, and its offsets are moved back. */
function parse(text: string): Node {
  const offsets: number[] = [];
  for (let at = 0; at <= text.length; at += text.startsWith("\r\n", at) ? 2 : 1) offsets.push(at);
  const body = text.replace(/\r\n?/g, "\n").replace(FRONT_MATTER, (all) => all.replace(/./g, " "));
  const open: Node[] = [{ name: "", start: 0, end: 0, children: [] }];
  markdown.configure(plainBrackets(body)).parse(body).iterate({
    enter({ name, from, to }) {
      const node = { name, start: offsets[from], end: offsets[to], children: [] };
      open.at(-1)!.children.push(node);
      if (open.length < MAX_DEPTH) return void open.push(node);
      node.name = "border";
      return false;
    },
    leave: () => void open.pop(),
  });
  return open[0];
}

function leavesOf(node: Node, found: Node[] = []): Node[] {
  const isLeaf = /^(?:Paragraph|Task|TableCell|HTMLBlock|LinkReference|\w+Heading\d)$/;
  if (isLeaf.test(node.name)) found.push(node);
  else for (const child of node.children) leavesOf(child, found);
  return found;
}

/** The blocks that may hold text, in order. */
export function textBlocks(text: string): Node[] {
  return leavesOf(parse(text));
}
