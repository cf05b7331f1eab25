/**
 * Tree-to-string rules (Liu et al. 2006; Huang et al. 2006) are those of GHKM with the languages
 * exchanged. So each pair is reversed for that extractor, and each of its rules is reversed back.
 */
import type { Extractor, RuleSink } from "./aligned_pair.ts";
import { ghkmExtractor } from "./ghkm.ts";
import type { GhkmOptions } from "./options.ts";
import { linkSource, linkTarget, packLink, Rule } from "./rule.ts";
import { isNonTerminal, X } from "./symbols.ts";

export function treeToStringExtractor(options: GhkmOptions): Extractor {
  // A rule that drops a word is unary only when reversed, and the input's tree bounds any scope.
  const extract = ghkmExtractor({ ...options, allowUnary: true, maxScope: Infinity });
  const reversed = new Rule(), rule = new Rule();
  return ({ index, source, target, links, tree }, sink) => {
    const reversing: RuleSink = {
      add(found, count) {
        // A span has all the labels of its chain of nodes at once, so the decoder applies none such.
        if (found.targetLength === 1 && isNonTerminal(found.target[0])) return;
        reverse(found, rule);
        sink.add(rule, count);
      },
      addSpans(aligned, phrase, holes, count) {
        aligned.fill(reversed, phrase, holes);
        this.add(reversed, count);
      },
    };
    const flipped = links.map((link) => packLink(linkTarget(link), linkSource(link))).sort();
    extract({ index, source: target, target: source, links: flipped, tree }, reversing);
  };
}

function reverse(from: Rule, to: Rule): void {
  to.reset(X);
  for (let i = 0; i < from.targetLength; i++) to.addSource(from.target[i]);
  to.addSource(from.lhs);
  for (let i = 0; i < from.sourceLength; i++) to.addTarget(from.source[i]);
  for (let i = 0; i < from.linkCount; i++) {
    to.link(linkTarget(from.links[i]), linkSource(from.links[i]));
  }
}
