/** XLIFF 1 and 2. A unit without a translation gets a target, and its source stays. */
import { InputError } from "../../input_error.ts";
import { checkLanguage, messagePieces, withoutNewSyntax } from "../messages.ts";
import { addition, escapeAttribute, escapeMarkup, noteOfDoubts, spell } from "../segment.ts";
import type { Piece, Segment, TextFormat } from "../segment.ts";
import { childNamed, contentOf, type Element, elementsOf, localName, markOf } from "../xml.ts";
import { parseXml, tagsOf, XML } from "../xml.ts";

const FOR_REVIEW = ' state="needs-review-translation" state-qualifier="mt-suggestion"';
const NOT_IN_XML = /[^\P{Cc}\t\n\r]/gu;

function inlinePieces(node: Element | string): Piece[] {
  if (typeof node === "string") return [node];
  const { id, rid = id, startRef, mtype, translate, ctype, subType } = node.attributes;
  const name = localName(node);
  if (translate === "no" || mtype === "protected") return [markOf("word", node)];
  if (["g", "pc", "mrk"].includes(name) && node.children.length > 0) {
    const [open, close] = tagsOf(node);
    if (mtype === "seg") open.kind = close.kind = "border";
    return [open, ...node.children.flatMap(inlinePieces), close];
  }
  if (["bx", "bpt", "sc", "sm"].includes(name)) return [markOf("open", node, rid)];
  if (["ex", "ept", "ec", "em"].includes(name)) return [markOf("close", node, startRef ?? rid)];
  if (ctype === "lb" || subType === "xlf:lb") return [markOf("newline", node)];
  // Angular writes both ends of an element as codes that stand alone.
  const [, end, tag] = /^(START|CLOSE)_(.*?)(?:_\d+)?$/.exec(node.attributes.equiv ?? id ?? "") ??
    [];
  if (end) return [markOf(end === "START" ? "open" : "close", node, tag)];
  return [
    markOf(name === "x" || name === "ph" ? "word" : name === "it" ? "border" : "point", node),
  ];
}

function isBlank({ children }: Element): boolean {
  return children.every((child) =>
    typeof child === "string" ? child.trim() === "" : localName(child) === "mrk" && isBlank(child)
  );
}

/** With its line end. Empty if text comes before the element. */
function indentationOf(text: string, element: Element, { children }: Element): string {
  const before = children[children.indexOf(element) - 1];
  return typeof before !== "string" || before.trim() !== ""
    ? ""
    : /\s*$/.exec(text.slice(text.lastIndexOf(">", element.start), element.start))![0];
}

/** Version 1 has its notes after the target, and version 2 in a list before a unit's segments. */
function noteOn(text: string, unit: Element, targets: Segment[]): Segment[] {
  const prefix = unit.name.replace(/[^:]+$/, ""), isVersion1 = localName(unit) === "trans-unit";
  const places = isVersion1
    ? ["source", "seg-source", "target"]
    : ["originalData", "ignorable", "segment"];
  const neighbours = elementsOf(unit).filter((child) => places.includes(localName(child)));
  if (neighbours.length === 0) return [];
  const list = childNamed(unit, "notes"), indentation = indentationOf(text, neighbours[0], unit);
  const insert = (at: number, before: string, after: string): Segment[] => [
    noteOfDoubts([at, at], targets, (doubts) => {
      const name = `${prefix}note`, origin = `${isVersion1 ? "from" : "category"}="chartloom"`;
      return `${before}<${name} ${origin}>doubtful: ${escapeMarkup(doubts)}</${name}>${after}`;
    }),
  ];
  if (isVersion1) return insert(neighbours.at(-1)!.end, indentation, "");
  return list
    ? insert(list.contentEnd, "", "")
    : insert(neighbours[0].start, `<${prefix}notes>`, `</${prefix}notes>${indentation}`);
}

/** `unit` is a `trans-unit` of version 1, or a `segment` of version 2. */
function targetOf(text: string, unit: Element): Segment[] {
  const source = childNamed(unit, "seg-source") ?? childNamed(unit, "source");
  const target = childNamed(unit, "target"), isVersion1 = localName(unit) === "trans-unit";
  const { approved, restype, state: own = "initial" } = unit.attributes;
  if (!source || isBlank(source) || approved === "yes" || restype === "x-gettext-domain-header") {
    return [];
  }
  if (target && !isBlank(target)) {
    // Extractors fill a new target with a copy of its source.
    const isCopy = text.slice(...contentOf(target)) === text.slice(...contentOf(source));
    const state = isVersion1 ? target.attributes.state : own;
    if (!isCopy || !/^(?:new|needs-translation|initial)$/.test(state ?? "")) return [];
  }
  const name = source.name.replace(/[^:]+$/, "target");
  const attributes = !target
    ? (source.attributes["xml:space"] === "preserve" ? ' xml:space="preserve"' : "")
    : text.slice(target.start + 1 + name.length, target.contentStart)
      .replace(/\sstate(?:-qualifier)?\s*=\s*(["']).*?\1|\/?>$/g, "").trimEnd();
  const indentation = target ? "" : indentationOf(text, source, unit);
  const spelt = (piece: Piece): Piece =>
    typeof piece === "string"
      ? piece
      : { ...piece, raw: text.slice(...piece.span!), span: undefined };
  const pieces = messagePieces(source.children.flatMap(inlinePieces).map(spelt), escapeMarkup);
  const isPlain = source.children.every((child) => typeof child === "string");
  const escape = (text: string): string => escapeMarkup(text).replace(NOT_IN_XML, " ");
  return [{
    span: target ? [target.start, target.end] : [source.end, source.end],
    pieces,
    message: isPlain ? { text: source.children.join(""), escape } : undefined,
    isAddition: true,
    doubts: [],
    write: (translation) =>
      `${indentation}<${name}${attributes}${isVersion1 ? FOR_REVIEW : ""}>` +
      `${spell(withoutNewSyntax(translation, pieces), escapeMarkup)}</${name}>`,
  }];
}

export const FORMAT: TextFormat = {
  ...XML,
  segments(text, options) {
    const { file, targetLanguage } = options, root = parseXml(text, file);
    if (localName(root) !== "xliff") {
      throw new InputError(`is not XLIFF, since it begins with <${root.name}>`, { file });
    }
    const withNote = (unit: Element, targets: Segment[]): Segment[] =>
      targets.length > 0 ? [...targets, ...noteOn(text, unit, targets)] : [];
    const targetsIn = (element: Element, inherited: string): Segment[] => {
      const { translate = inherited } = element.attributes, name = localName(element);
      if (name === "trans-unit" || name === "segment") {
        const targets = translate === "no" ? [] : targetOf(text, element);
        return name === "segment" ? targets : withNote(element, targets);
      }
      const targets = elementsOf(element).flatMap((child) => targetsIn(child, translate));
      return name === "unit" ? withNote(element, targets) : targets;
    };
    const targets = targetsIn(root, "yes"), { srcLang, trgLang } = root.attributes;
    if (targets.length === 0) return [];
    checkLanguage(trgLang ?? childNamed(root, "file")?.attributes["target-language"], options);
    if (!srcLang || trgLang) return targets;
    // Version 2 allows no target without its language.
    const at = root.contentStart - 1, language = escapeAttribute(targetLanguage ?? "und", '"');
    return [addition([at, at], ` trgLang="${language}"`), ...targets];
  },
};
