/** What every pass over the corpus needs. */
import { RowReader } from "../scratch/row_file.ts";
import type { Range } from "../shards/work.ts";
import type { Extractor } from "./aligned_pair.ts";
import type { NumberedCorpus } from "./corpus.ts";
import { ghkmExtractor } from "./ghkm.ts";
import { constituentLabels, hieroExtractor, samtLabels, unlabelled } from "./hiero.ts";
import type { GhkmOptions, GrammarKind, HieroOptions, Plugin, ScoringOptions } from "./options.ts";
import type { Rule, SentencePair } from "./rule.ts";
import { speller } from "./symbols.ts";
import { unpackTree } from "./syntax.ts";
import { treeToStringExtractor } from "./tree_to_string.ts";

/** It can be sent to a worker or a cluster. */
export interface Job {
  corpus: NumberedCorpus;
  grammar: GrammarKind;
  hiero: HieroOptions;
  ghkm: GhkmOptions;
  scoring: ScoringOptions;
  extractor?: Plugin;
  annotator?: Plugin & { minShare: number };
  folder: string;
}

export async function openExtractor(
  { extractor, grammar, hiero, ghkm, corpus }: Job,
): Promise<Extractor> {
  if (extractor) return (await import(extractor.module)).createExtractor(extractor.options);
  if (corpus.labelled === "source") return treeToStringExtractor(ghkm);
  if (grammar === "ghkm") return ghkmExtractor(ghkm);
  if (grammar === "samt") return hieroExtractor(hiero, samtLabels(corpus.treeTables.labels.length));
  return hieroExtractor(hiero, grammar === "constituent" ? constituentLabels : unlabelled);
}

/** Visits the pairs that have links and, if needed, a tree, and returns their number. */
export function scanPairs(
  corpus: NumberedCorpus,
  { from, to }: Range,
  visit: (pair: SentencePair) => void,
): number {
  using sources = new RowReader(corpus.source);
  using targets = new RowReader(corpus.target);
  using alignments = new RowReader(corpus.links);
  using trees = corpus.trees && new RowReader(corpus.trees);
  const spell = trees && speller(corpus.words);
  let used = 0;
  for (let index = from; index < to; index++) {
    const [links, packed] = [alignments.get(index), trees?.get(index)];
    if (links.length === 0 || packed?.length === 0) continue;
    const sides = { source: sources.get(index), target: targets.get(index) };
    const parsed = sides[corpus.labelled ?? "target"];
    const tree = packed && unpackTree(packed, parsed, corpus.treeTables, spell!);
    visit({ index, source: sides.source, target: sides.target, links, tree });
    used++;
  }
  return used;
}

/** Nothing if a rule table can hold every word. */
export function writabilityTest(
  { unwritable }: NumberedCorpus,
): ((rule: Rule) => boolean) | undefined {
  if (!unwritable.includes(1)) return undefined;
  const holds = (symbols: Int32Array, length: number): boolean => {
    for (let i = 0; i < length; i++) if (symbols[i] >= 0 && unwritable[symbols[i]]) return false;
    return true;
  };
  return (rule) => holds(rule.source, rule.sourceLength) && holds(rule.target, rule.targetLength);
}
