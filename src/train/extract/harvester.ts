import type { Annotator, RuleAnnotator } from "../../constraints/language.ts";
import { joinAnnotations } from "./annotation.ts";
import { type Corpus, speller } from "./corpus.ts";
import { writeOccurrence } from "./record.ts";
import { RowReader } from "./row_file.ts";
import type { Extractor, Rule, RuleSink } from "./rule.ts";
import type { SpillWriter } from "./spill.ts";
import { unpackTree } from "./syntax.ts";

/** Runs an extractor over sentence pairs and spills each occurrence of a rule. */
export class Harvester implements RuleSink {
  readonly #spell: (word: number) => string;
  readonly #hasUnwritable: boolean;
  #annotate?: RuleAnnotator = undefined;

  constructor(
    readonly corpus: Corpus,
    readonly spill: SpillWriter,
    readonly extractor: Extractor,
    readonly scoresPcfg: boolean,
    readonly annotator?: Annotator,
  ) {
    this.#spell = speller(corpus.words);
    this.#hasUnwritable = corpus.unwritable.includes(1);
  }

  /** Returns how many pairs from `first` up to `end` had links and, if needed, a tree. */
  harvest(first: number, end: number): number {
    const { corpus } = this;
    using sources = new RowReader(corpus.source);
    using targets = new RowReader(corpus.target);
    using alignments = new RowReader(corpus.links);
    using trees = corpus.trees && new RowReader(corpus.trees);
    let used = 0;
    for (let index = first; index < end; index++) {
      const [links, packed] = [alignments.get(index), trees?.get(index)];
      if (links.length === 0 || packed?.length === 0) continue;
      const target = targets.get(index);
      const tree = packed && unpackTree(packed, target, corpus.treeTables, this.#spell);
      this.#annotate = tree && this.annotator?.(tree, index);
      this.extractor({ index, source: sources.get(index), target, links, tree }, this);
      used++;
    }
    return used;
  }

  add(rule: Rule, count: number): void {
    if (this.#hasUnwritable && !this.#isWritable(rule)) return;
    const annotations = this.#annotate?.(rule.root, rule.nodes.slice(0, rule.targetLength));
    const note = annotations ? joinAnnotations(annotations) : "";
    writeOccurrence(this.spill, rule, count, this.scoresPcfg ? fragmentCost(rule) : 0, note);
  }

  #isWritable({ source, sourceLength, target, targetLength }: Rule): boolean {
    const isUnwritable = (symbol: number): boolean =>
      symbol >= 0 && this.corpus.unwritable[symbol] === 1;
    return !source.subarray(0, sourceLength).some(isUnwritable) &&
      !target.subarray(0, targetLength).some(isUnwritable);
  }
}

/** The negated log probability of the productions between a rule's root and its symbols. */
function fragmentCost({ root, nodes, targetLength }: Rule): number {
  let cost = -root!.inside;
  for (let i = 0; i < targetLength; i++) cost += nodes[i]!.inside;
  return cost;
}
