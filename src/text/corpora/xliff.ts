/** XLIFF 1 and 2, a pair for each segment. */
import type { CorpusFormat } from "./format.ts";
import { segmentText } from "./inline_codes.ts";
import { childrenOf, type Element, type TaggedUnit } from "./xml_elements.ts";
import { openXml, rootOf, UNNAMED_SOURCE, UNNAMED_TARGET } from "./xml_units.ts";

interface Segment {
  line: number;
  source?: Element;
  target?: Element;
  state?: string;
}

function markedSegments(element: Element | string | undefined): Element[] {
  if (typeof element !== "object") return [];
  return element.attributes.mtype === "seg" ? [element] : element.children.flatMap(markedSegments);
}

/** The sentences of a paragraph, if both sides mark the same ones; else the whole. */
function segmentsOfVersion1(unit: Element): Segment[] {
  const [source] = childrenOf(unit, "source"), [target] = childrenOf(unit, "target");
  const { state: own, "state-qualifier": origin = "" } = target?.attributes ?? {};
  const state = own?.startsWith("needs-review") && UNFINISHED.test(origin) ? origin : own;
  const targets = new Map(markedSegments(target).map((mark) => [mark.attributes.mid, mark]));
  const marks = markedSegments(childrenOf(unit, "seg-source")[0]);
  if (marks.length === 0 || !marks.every(({ attributes }) => targets.has(attributes.mid))) {
    return [{ line: unit.line, source, target, state }];
  }
  return marks.map((mark) => (
    { line: mark.line, source: mark, target: targets.get(mark.attributes.mid), state }
  ));
}

function segmentsOfVersion2(unit: Element): Segment[] {
  return childrenOf(unit, "segment").map((segment) => ({
    line: segment.line,
    source: childrenOf(segment, "source")[0],
    target: childrenOf(segment, "target")[0],
    state: segment.attributes.state,
  }));
}

/** In these states a target is a copy of the source, a guess, or the translation of an older text. */
const UNFINISHED = /^(?:new|needs-(?:translation|adaptation|l10n)|fuzzy-match|mt-suggestion)$/;

function readUnit(unit: Element, ancestors: Element[]): TaggedUnit[] {
  const inherited = (...names: string[]): string | undefined =>
    [...ancestors, unit].flatMap(({ attributes }) => names.map((name) => attributes[name]))
      .findLast(Boolean);
  const own = (side: string) => childrenOf(unit, side)[0]?.attributes["xml:lang"];
  const sourceLanguage = inherited("source-language", "srcLang") ?? own("source") ?? UNNAMED_SOURCE;
  const targetLanguage = inherited("target-language", "trgLang") ?? own("target") ?? UNNAMED_TARGET;
  if (inherited("translate") === "no" || unit.attributes.restype === "x-gettext-domain-header") {
    return [];
  }
  const segments = unit.name === "unit" ? segmentsOfVersion2(unit) : segmentsOfVersion1(unit);
  return segments.map(({ line, source, target, state = "" }) => {
    const [from, to] = [source, target].map((element) => element ? segmentText(element) : "");
    const isCopy = state === "initial" && from === to;
    return {
      line,
      sourceLanguage,
      texts: [
        [sourceLanguage, from],
        [targetLanguage === sourceLanguage ? UNNAMED_TARGET : targetLanguage, to],
      ],
      unfinished: to && (isCopy || UNFINISHED.test(state)) ? `marked ${state}` : undefined,
    };
  });
}

export const XLIFF: CorpusFormat = {
  name: "an XLIFF file",
  recognizes: (top) => rootOf(top) === "xliff",
  open: (file, _, warn) => openXml(file, ["trans-unit", "unit"], readUnit, warn),
};
