/** Translation memories in TMX, of any version and with any number of languages. */
import type { CorpusFormat } from "./format.ts";
import { segmentText } from "./inline_codes.ts";
import { childrenOf, type Element, type TaggedUnit } from "./xml_elements.ts";
import { openXml, rootOf } from "./xml_units.ts";

function readUnit(unit: Element, [root]: Element[]): TaggedUnit[] {
  const texts = childrenOf(unit, "tuv").flatMap((variant): TaggedUnit["texts"] => {
    const language = variant.attributes["xml:lang"] ?? variant.attributes.lang;
    return language ? [[language, childrenOf(variant, "seg").map(segmentText).join(" ")]] : [];
  });
  const sourceLanguage = [root && childrenOf(root, "header")[0], unit]
    .map((element) => element?.attributes.srclang).find((tag) => tag && tag !== "*all*");
  return [{ line: unit.line, texts, sourceLanguage }];
}

export const TMX: CorpusFormat = {
  name: "a TMX file",
  recognizes: (top) => rootOf(top) === "tmx",
  open: (file, _, warn) => openXml(file, ["tu"], readUnit, warn),
};
