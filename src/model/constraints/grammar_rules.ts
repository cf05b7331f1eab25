import { wordOf } from "../../text/vocabulary.ts";
import { annotationOf, type Grammar, ruleCount, targetOf } from "../grammar/grammar.ts";
import { childOf, TARGET_END, TARGET_GAP } from "../grammar/symbols.ts";
import type { RuleSource, TargetSymbol } from "./model.ts";

/** A grammar's rules as constraints see them. A gap is no symbol. */
export function grammarRules(grammar: Grammar): RuleSource {
  return {
    count: ruleCount(grammar),
    annotation: (rule) => annotationOf(grammar, rule),
    target(rule) {
      const symbols: TargetSymbol[] = [];
      for (const symbol of targetOf(grammar, rule)) {
        if (symbol >= 0) symbols.push(wordOf(grammar.targetWords, symbol));
        else if (symbol !== TARGET_END && symbol !== TARGET_GAP) symbols.push(childOf(symbol));
      }
      return symbols;
    },
  };
}
