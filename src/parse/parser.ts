import type { Model } from "../model/model.ts";
import { CykPlusParser } from "./cyk_plus.ts";
import type { Forest } from "./forest.ts";
import type { ParserName } from "./parser_names.ts";
import { Scope3Parser } from "./scope3.ts";
import type { Sentence } from "./sentence.ts";

export interface Parser {
  /** Fills a cleared forest. It has no goals afterwards if no rule covers the sentence. */
  parse(sentence: Sentence, forest: Forest): void;
}

export function makeParser(model: Model, name: ParserName): Parser {
  return name === "scope3" ? new Scope3Parser(model) : new CykPlusParser(model);
}
