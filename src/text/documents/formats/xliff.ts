/** XLIFF 1 and 2. A unit without a translation gets a target, and its source stays. */
import { InputError } from "../../input_error.ts";
import { checkLanguage, messagePieces, withoutNewSyntax } from "../messages.ts";
import { addition, escapeAttribute, escapeMarkup, spell } from "../segment.ts";
import type { Piece, Segment, TextFormat } from "../segment.ts";
import { childNamed, contentOf, type Element, elementsOf, localName, markOf } from "../xml.ts";
import { parseXml, tagsOf, XML } from "../xml.ts";

const FOR_REVIEW = ' state="needs-review-translation" state-qualifier="mt-suggestion"';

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
  const before = unit.children[unit.children.indexOf(source) - 1];
  const indentation = target || typeof before !== "string" || before.trim() !== ""
    ? ""
    : /\s*$/.exec(text.slice(text.lastIndexOf(">", source.start), source.start))![0];
  const spelt = (piece: Piece): Piece =>
    typeof piece === "string"
      ? piece
      : { ...piece, raw: text.slice(...piece.span!), span: undefined };
  const pieces = messagePieces(source.children.flatMap(inlinePieces).map(spelt), escapeMarkup);
  return [{
    span: target ? [target.start, target.end] : [source.end, source.end],
    pieces,
    isAddition: true,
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
    const targetsIn = (element: Element, inherited: string): Segment[] => {
      const { translate = inherited } = element.attributes;
      if (!["trans-unit", "segment"].includes(localName(element))) {
        return elementsOf(element).flatMap((child) => targetsIn(child, translate));
      }
      return translate === "no" ? [] : targetOf(text, element);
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
