// deno-lint-ignore-file no-import-prefix no-control-regex -- the library's users lack our import map
/** Streams the units of an XML file, each parsed so that a fault spoils no other. */
import { SaxesParser } from "npm:saxes@6.0.0";
import { InputError } from "../input_error.ts";
import type { CorpusFile } from "./corpus_file.ts";
import type { Element, ScanUnits } from "./xml_elements.ts";

/** A unit, or what stands between two. */
interface Piece {
  text: string;
  isUnit: boolean;
}

/** No tag of a unit is longer, up to its name. */
const LONGEST_BORDER = 100;

/** Cuts the text before and after each unit. */
async function* piecesOf(file: CorpusFile, unit: string): AsyncGenerator<Piece[]> {
  const name = `(?:[\\w.-]+:)?(?:${unit})`;
  const verbatim = String.raw`<!--[^]*?-->|<!\[CDATA\[[^]*?\]\]>|(?<open><!--|<!\[CDATA\[)`;
  const border = new RegExp(`(?<start><${name}[\\s>])|(?<end></${name}\\s*>)|${verbatim}`, "g");
  let rest = "", searched = 0, isUnit = false;
  for await (const text of file.text()) {
    const pieces: Piece[] = [];
    let cut = 0;
    rest += text;
    border.lastIndex = searched;
    searched = Math.max(searched, rest.length - LONGEST_BORDER);
    for (const { 0: found, index, groups } of rest.matchAll(border)) {
      searched = groups!.open ? index : Math.max(searched, index + found.length);
      if (groups!.open) break;
      if (!groups!.start && !groups!.end) continue;
      const end = groups!.start ? index : index + found.length;
      pieces.push({ text: rest.slice(cut, end), isUnit });
      [cut, isUnit] = [end, Boolean(groups!.start)];
    }
    rest = rest.slice(cut);
    searched -= cut;
    yield pieces;
  }
  yield [{ text: rest, isUnit }];
}

const CONTROL =
  /[\0-\x08\v\f\x0e-\x1f]|&#0*(?:[0-8]|1[124-9]|2\d|3[01]|x0*(?:[0-8bcef]|1[\da-f]));/gi;
const DECLARATIONS = /<\?xml\s[^>]*>|<!DOCTYPE[^[>]*(?:\[[^]*?\]\s*)?>/gi;
const AMPERSAND = /<!\[CDATA\[[^]*?\]\]>|&(?!#?\w+;)/g;

/** Exporters write control characters and bare ampersands, which XML forbids but which are clear. */
function mended(piece: string): string {
  return piece.replace(CONTROL, " ").replace(AMPERSAND, (found) => found === "&" ? "&amp;" : found);
}

/** Without these, files that were joined end to end can be read as one. Their lines stay. */
const withoutProlog = (text: string): string =>
  text.replace(DECLARATIONS, (found) => found.replace(/[^\r\n]/g, ""));

class PieceParser {
  /** The open elements with their tags. Those outside a unit keep no children but a header. */
  #open: { element: Element; tag: string }[] = [];
  #parser = this.#start();
  #linesBefore = 0;
  /** Of the piece at hand. */
  #isUnit = false;
  #first?: Element;
  #error?: InputError;

  constructor(readonly file: CorpusFile) {}

  get line(): number {
    return this.#linesBefore + this.#parser.line;
  }

  get ancestors(): Element[] {
    return this.#open.map(({ element }) => element);
  }

  /** A new parser, inside the open elements. */
  #start(): SaxesParser {
    const parser = new SaxesParser({ position: false, fragment: true });
    parser.write(this.#open.map(({ tag }) => `<${tag}>`).join(""));
    const addText = (text: string): void => {
      if (this.#isUnit) this.#open.at(-1)?.element.children.push(text);
    };
    parser.on("text", addText);
    parser.on("cdata", addText);
    parser.on("error", ({ message }) => {
      this.#error ??= this.#fault(`malformed XML: ${message.replace(/\.$/, "")}`, this.line);
    });
    parser.on("opentag", ({ name: tag, attributes }) => {
      const name = tag.slice(tag.indexOf(":") + 1);
      const element = { name, attributes, children: [], line: this.line } as Element;
      if ((this.#isUnit && this.#first) || name === "header") {
        this.#open.at(-1)?.element.children.push(element);
      }
      this.#first ??= element;
      this.#open.push({ element, tag });
    });
    parser.on("closetag", () => this.#open.pop());
    return parser;
  }

  #fault(cause: string, line: number): InputError {
    return new InputError(cause, { file: this.file.name, line });
  }

  /** Gives the piece's first element, or its fault. After a fault, it goes on as before the piece. */
  parse({ text, isUnit }: Piece): Element | InputError | undefined {
    const { line } = this, before = [...this.#open];
    [this.#isUnit, this.#first, this.#error] = [isUnit, undefined, undefined];
    this.#parser.write(mended(isUnit ? text : withoutProlog(text)));
    const first = this.#first as Element | undefined;
    const isOpen = !first || this.#open.some(({ element }) => element === first);
    const cause = isUnit && (this.file.faultIn(text) ??
      (isOpen && !this.#error && "malformed XML: the unit is not closed"));
    const fault = cause ? this.#fault(cause, line) : this.#error;
    if (!fault) return first && { ...first, line };
    this.#linesBefore = this.line - 1;
    if (isUnit || this.#open.length < before.length) this.#open = before;
    this.#parser = this.#start();
    return fault;
  }
}

export const scanUnits: ScanUnits = async function* (file, unitNames, read, warn) {
  const parser = new PieceParser(file);
  let last = "";
  for await (const pieces of piecesOf(file, unitNames.join("|"))) {
    yield pieces.flatMap((piece): ReturnType<typeof read> => {
      const { ancestors } = parser, parsed = parser.parse(piece);
      last = piece.text;
      if (!(parsed instanceof InputError)) return piece.isUnit ? read(parsed!, ancestors) : [];
      if (piece.isUnit) return [{ line: parsed.line!, texts: [], fault: parsed.reason }];
      warn(parsed.message);
      return [];
    });
  }
  const [root] = parser.ancestors;
  if (!root || last.includes(`${root.name}>`)) return;
  const cause = `malformed XML: the file ends before </${root.name}>, so it may be cut short`;
  throw new InputError(cause, { file: file.name, line: parser.line });
};
