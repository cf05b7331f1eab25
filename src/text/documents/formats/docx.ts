/**
 * Word's documents. Word cuts text into runs wherever it was edited, even inside words. So runs that
 * look alike are read as one, and a translated paragraph gets new runs.
 */
import { count, ranked } from "../../../maps.ts";
import { append, type ArchiveFormat, escapeMarkup, type Mark, markAt } from "../segment.ts";
import type { Piece, Segment } from "../segment.ts";
import { attributeSegments, childNamed, type Element, elementsOf, localName } from "../xml.ts";
import { markOf, parseXml, tagsOf, textOf, XML } from "../xml.ts";

const CODE_STYLE = /^(?:SourceCode|VerbatimChar|HTML(?:Code|Preformatted)|Code(?:Char)?)$/;
const PAIRS = /^(?:hyperlink|ins|moveTo|smartTag|fldSimple|customXml|dir|bdo)$/;
/** Word makes these again when it opens the file. */
const STALE = /^(?:proofErr|lastRenderedPageBreak|softHyphen)$/;
const UNSEEN_PROPERTY = /^(?:lang|noProof)$/;
const WORDS = /^(?:drawing|object|pict|sym|oMath|ruby|pgNum)$/;
const POINTS = /Reference$|(?:Start|End)$|^(?:del|moveFrom|AlternateContent|)$/;

/** The name of the pairs that stand for a look, and are not in the file. */
const LOOK = "look";

/** What the runs of one appearance begin with, up to the end of their properties. */
interface Look {
  key: string;
  opening: string;
}

interface Content {
  piece: Piece;
  /** Present if it stands in a run. */
  look?: Look;
}

function kindOf(element: Element): Mark["kind"] {
  const name = localName(element);
  if (name === "br" || name === "cr") return "newline";
  if (childNamed(element, "anchor")) return "point";
  return WORDS.test(name) ? "word" : POINTS.test(name) ? "point" : "border";
}

class DocxReader {
  readonly segments: Segment[] = [];

  /** `prefix` is that of Word's own elements, with its colon. */
  constructor(readonly text: string, readonly prefix: string) {}

  /** Finds the paragraphs in an element, those of text boxes too. */
  read(element: Element): void {
    if (element.name === `${this.prefix}p`) return this.#readParagraph(element);
    if (localName(element) === "docPr") {
      append(this.segments, attributeSegments(this.text, element, ["descr", "title"]));
    }
    for (const child of elementsOf(element)) this.read(child);
  }

  #attribute(element: Element | undefined, name: string): string {
    return element?.attributes[this.prefix + name] ?? "";
  }

  #isCode(properties: Element | undefined, style: string): boolean {
    return CODE_STYLE.test(this.#attribute(childNamed(properties, style), "val"));
  }

  #readParagraph(paragraph: Element): void {
    const properties = childNamed(paragraph, "pPr");
    if (this.#isCode(properties, "pStyle")) return;
    const contents = this.#contentsOf(
      elementsOf(paragraph).filter((child) => child !== properties),
    );
    const lengths = new Map<string, number>();
    let depth = 0;
    for (const { piece, look } of contents) {
      // The look of a link is never the usual one, if there is other text.
      if (typeof piece === "string") count(lengths, look!.key, depth > 0 ? 0 : piece.length);
      else depth += piece.kind === "open" ? 1 : piece.kind === "close" ? -1 : 0;
    }
    if (lengths.size === 0) return;
    const [[key]] = ranked(lengths), usual = contents.find(({ look }) => look?.key === key)!.look!;
    const looks = new Map<Mark, Look>(), pieces: Piece[] = [];
    let current = key;
    const turnTo = (look: Look): void => {
      if (look.key === current) return;
      if (current !== key) pieces.push({ kind: "close", raw: "", name: LOOK });
      const open: Mark = { kind: "open", raw: "", name: LOOK };
      if (look.key !== key) {
        pieces.push(open);
        looks.set(open, look);
      }
      current = look.key;
    };
    for (const { piece, look } of contents) {
      if (typeof piece === "string") turnTo(look!);
      else if (piece.kind !== "point") turnTo(usual);
      if (typeof piece !== "string" && look) looks.set(piece, look);
      pieces.push(piece);
    }
    turnTo(usual);
    this.segments.push({
      span: [properties?.end ?? paragraph.contentStart, paragraph.contentEnd],
      pieces,
      write: (translation) => this.#write(translation, looks, usual),
    });
  }

  #write(pieces: Piece[], looks: Map<Mark, Look>, usual: Look): string {
    const w = this.prefix, inRun = ({ opening }: Look, xml: string) => `${opening}${xml}</${w}r>`;
    const open = [usual];
    return pieces.map((piece) => {
      if (typeof piece === "string") {
        return inRun(open.at(-1)!, `<${w}t xml:space="preserve">${escapeMarkup(piece)}</${w}t>`);
      }
      const look = looks.get(piece);
      if (piece.name !== LOOK) return look ? inRun(look, piece.raw) : piece.raw;
      if (look) open.push(look);
      else open.pop();
      return "";
    }).join("");
  }

  #contentsOf(elements: Element[]): Content[] {
    const contents: Content[] = [];
    for (let i = 0; i < elements.length; i++) {
      const element = elements[i], name = localName(element), field = this.#fieldPart(element);
      if (field === "begin") {
        // The instruction goes on over runs, up to the field's result or its end.
        let depth = 1, part;
        while (i + 1 < elements.length && depth > 0 && (part !== "separate" || depth > 1)) {
          part = this.#fieldPart(elements[++i]);
          depth += part === "begin" ? 1 : part === "end" ? -1 : 0;
        }
        const kind = depth === 0 ? "word" : part === "separate" ? "open" : "border";
        contents.push({ piece: markAt(kind, element.start, elements[i].end, "field") });
      } else if (field === "end") contents.push({ piece: markOf("close", element, "field") });
      else if (name === "r") append(contents, this.#runContents(element));
      else if (PAIRS.test(name) || name === "sdt") append(contents, this.#pairContents(element));
      else if (!STALE.test(name)) contents.push({ piece: this.#markOf(element) });
    }
    return contents;
  }

  #markOf(element: Element): Mark {
    this.read(element);
    return { ...markOf(kindOf(element), element), isOrdered: /(?:Start|End)$/.test(element.name) };
  }

  /** Which character of a field a run holds, if that is its only one and it has no text. */
  #fieldPart(run: Element): string | undefined {
    const parts = elementsOf(run).filter((child) => /^(?:fldChar|t)$/.test(localName(child)));
    return parts.length === 1 ? this.#attribute(parts[0], "fldCharType") : undefined;
  }

  #pairContents(element: Element): Content[] {
    const inner = childNamed(element, "sdtContent") ?? element, [open, close] = tagsOf(element);
    const children = elementsOf(inner), first = children[0];
    if (!first) return [{ piece: markOf("point", element) }];
    const properties = localName(first).endsWith("Pr") ? children.shift() : undefined;
    open.span = [element.start, properties?.end ?? inner.contentStart];
    close.span = [inner.contentEnd, element.end];
    return [{ piece: open }, ...this.#contentsOf(children), { piece: close }];
  }

  #runContents(run: Element): Content[] {
    const properties = childNamed(run, "rPr");
    if (this.#isCode(properties, "rStyle")) return [{ piece: markOf("word", run) }];
    const look = {
      opening: this.text.slice(run.start, properties?.end ?? run.contentStart),
      key: (properties ? elementsOf(properties) : [])
        .filter((property) => !UNSEEN_PROPERTY.test(localName(property)))
        .map(({ start, end }) => this.text.slice(start, end)).join(""),
    };
    return elementsOf(run).flatMap((child): Content[] => {
      const name = localName(child);
      if (child === properties || STALE.test(name)) return [];
      const text = name === "t" ? textOf(child) : name === "noBreakHyphen" ? "\u2011" : undefined;
      return text === "" ? [] : [{ piece: text ?? this.#markOf(child), look }];
    });
  }
}

export const FORMAT: ArchiveFormat = {
  ...XML,
  translatedParts: /^word\/(?:document|header|footer|footnotes|endnotes|comments)\d*\.xml$/,
  segments(text, { file }) {
    const root = parseXml(text, file),
      reader = new DocxReader(text, root.name.replace(/[^:]+$/, ""));
    reader.read(root);
    return reader.segments;
  },
};
