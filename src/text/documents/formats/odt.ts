/** OpenDocument text. */
import {
  type ArchiveFormat,
  escapeMarkup,
  flowing,
  type Piece,
  type Segment,
  spell,
} from "../segment.ts";
import {
  attributeSegments,
  contentOf,
  type Element,
  elementsOf,
  localName,
  markOf,
} from "../xml.ts";
import { parseXml, tagsOf, XML } from "../xml.ts";

const CODE_STYLE = /^(?:Preformatted_20_Text|Source_20_Text|Source_Text|Teletype)$/;
const PARAGRAPH = /^(?:text:[ph]|svg:(?:title|desc))$/;
const PAIR = /^text:(?:span|a|meta)$/;
const INVISIBLE = /^$|bookmark(?!-ref)|-mark|change|annotation|soft-page-break|:note$/;

class OdtReader {
  readonly segments: Segment[] = [];
  /** A document's own styles that are based on one for code. */
  readonly #codeStyles = new Set<string>();

  constructor(readonly text: string) {}

  #isCode(style: string = ""): boolean {
    return CODE_STYLE.test(style) || this.#codeStyles.has(style);
  }

  /** Finds the paragraphs in an element, those of notes and frames too. */
  read(element: Element): void {
    const { name, attributes, children } = element;
    if (name === "text:tracked-changes" || localName(element) === "binary-data") return;
    if (name === "style:style" && this.#isCode(attributes["style:parent-style-name"])) {
      this.#codeStyles.add(attributes["style:name"]!);
    }
    if (!PARAGRAPH.test(name)) return elementsOf(element).forEach((child) => this.read(child));
    if (this.#isCode(attributes["text:style-name"])) return;
    const pieces = children.flatMap((child) => this.#piecesOf(child));
    this.segments.push({
      span: contentOf(element),
      pieces,
      write: (all) => spell(all, escapeMarkup),
    });
  }

  #piecesOf(node: Element | string): Piece[] {
    if (typeof node === "string") return flowing(node);
    const { name, attributes, children } = node;
    if (PAIR.test(name) && children.length > 0) {
      if (this.#isCode(attributes["text:style-name"])) return [markOf("word", node)];
      this.segments.push(...attributeSegments(this.text, node, ["office:title"]));
      const [open, close] = tagsOf(node);
      return [open, ...children.flatMap((child) => this.#piecesOf(child)), close];
    }
    if (name === "text:line-break") return [markOf("newline", node)];
    if (name === "text:tab") return [markOf("border", node)];
    if (name === "text:s") {
      return [markOf(Number(attributes["text:c"]) > 1 ? "border" : "wrap", node)];
    }
    this.read(node);
    const isFloating = (attributes["text:anchor-type"] ?? "as-char") !== "as-char";
    if (!INVISIBLE.test(name) && !PAIR.test(name) && !isFloating) return [markOf("word", node)];
    return [{ ...markOf("point", node), isOrdered: /-(?:start|end)$|annotation/.test(name) }];
  }
}

export const FORMAT: ArchiveFormat = {
  ...XML,
  translatedParts: /^(?:content|styles)\.xml$/,
  segments(text, { file }) {
    const reader = new OdtReader(text);
    reader.read(parseXml(text, file));
    return reader.segments;
  },
};
