/**
 * What we make of each setting of Moses's. There a flag and a section of moses.ini are one thing,
 * and mert-moses.pl writes flags as sections, so this one table serves both.
 */

export type Setting =
  /** The model's reader takes it. As a flag it replaces the section. */
  | { use: "model" }
  /** It is a flag of `translate`, which `isKept` if the model's reader makes it the default. */
  | { use: "flag"; flag: string; isSwitch?: boolean; isKept?: boolean }
  /** It steers Moses's own search or output, and changes no score. */
  | { use: "ignored" }
  /** It changes nothing for us as long as its values match. */
  | { use: "fixed"; values: RegExp; reason: string };

export const FACTORED = "factored models are not supported; train on surface words alone";

const words = (list: string): string[] => list.trim().split(/\s+/);
const each = (list: string, make: (name: string) => Setting): [string, Setting][] =>
  words(list).map((name) => [name, make(name)]);
const fixed = (list: string, values: RegExp, reason: string) =>
  each(list, () => ({ use: "fixed", values, reason }));

const SETTINGS = new Map<string, Setting>([
  ...each(
    `feature weight weight-file mapping max-chart-span non-terminals unknown-lhs
     always-create-direct-transopt resources`,
    () => ({ use: "model" }),
  ),
  ...each(
    "pop-limit xml-input weights weight-overwrite constraints clause-projection",
    (flag) => ({ use: "flag", flag, isKept: true }),
  ),
  ...each(
    "drop-unknown mark-unknown",
    (flag) => ({ use: "flag", flag, isSwitch: true, isKept: true }),
  ),
  ...each(
    "show-weights distinct no-neural accelerators",
    (flag) => ({ use: "flag", flag, isSwitch: true }),
  ),
  ...each(
    `config input encoding format n-best n-best-file n-best-list alignment-output-file stats verbose threads
     force device gpu-deadline parser input-format max-gap max-gapped-span max-gapped-edges max-gapped-cells
     translation-memory glossary`,
    (flag) => ({ use: "flag", flag }),
  ),
  ...each("mbr", (flag) => ({ use: "flag", flag, isSwitch: true })),
  ...each(
    "mbr-size mbr-scale search-graph search-graph-format output-search-graph-hypergraph forest_output",
    (flag) => ({ use: "flag", flag }),
  ),
  ...each(
    `stack stack-diversity beam-threshold early-discarding-threshold rule-limit translation-option-threshold
     max-trans-opt-per-coverage max-partial-trans-opt max-phrase-length disable-discarding
     cube-pruning-diversity cube-pruning-lazy-scoring cube-pruning-deterministic-search
     s2t-parsing-algorithm n-best-factor no-cache clean-lm-cache minphr-memory minlexr-memory description
     time-out segment-time-out start-translation-id translation-details tree-translation-details
     translation-all-details report-segmentation report-all-factors report-all-factors-in-n-best print-id
     print-alignment-info print-alignment-info-in-n-best include-segmentation-in-n-best n-best-trees
     labeled-n-best-list sort-word-alignment output-hypo-score output-unknowns
     output-search-graph-extended unpruned-search-graph
     output-search-graph-pb output-search-graph-slf output-word-graph include-lhs-in-search-graph
     print-all-derivations print-passthrough print-passthrough-in-n-best report-segmentation-enriched
     factor-delimiter distortion-limit early-distortion-cost monotone-at-punctuation`,
    () => ({ use: "ignored" }),
  ),
  ...fixed("input-factors output-factors", /^0$/, FACTORED),
  ...fixed(
    "search-algorithm",
    /^[356]$/,
    "only chart models (3, 5 or 6) are supported, and no phrase-based ones, tree transducers or forests",
  ),
  ...fixed(
    "inputtype",
    /^[0-3]$/,
    "only sentences, confusion networks, lattices and trees (0 to 3) are supported as input",
  ),
  ...fixed("lmodel-oov-feature", /^(0|false)$/, "give the KENLM line oov-feature=1 instead"),
  ...fixed("source-label-overlap", /^0$/, "a span can only have all its labels (0)"),
]);

const OTHER_NAMES = new Map(
  words(`f:config i:input input-file:input v:verbose th:threads cbp:pop-limit
    cube-pruning-pop-limit:pop-limit du:drop-unknown mu:mark-unknown xi:xml-input wf:weight-file
    n-best-list-file:n-best-file n-best-list-size:n-best s:stack sd:stack-diversity b:beam-threshold
    edt:early-discarding-threshold tot:translation-option-threshold dd:disable-discarding
    cbd:cube-pruning-diversity cbls:cube-pruning-lazy-scoring cbds:cube-pruning-deterministic-search
    T:translation-details Ttree:tree-translation-details Tall:translation-all-details t:report-segmentation
    osg:search-graph output-search-graph:search-graph O:forest_output minimum-bayes-risk:mbr
    osgx:output-search-graph-extended usg:unpruned-search-graph dl:distortion-limit
    edc:early-distortion-cost mp:monotone-at-punctuation`).map((pair) =>
    pair.split(":") as [string, string]
  ),
);

/** Under any of its names, with or without hyphens before it. */
export function findSetting(given: string): Setting & { name: string } | undefined {
  const bare = given.replace(/^--?/, ""), name = OTHER_NAMES.get(bare) ?? bare;
  const setting = SETTINGS.get(name);
  return setting && { ...setting, name };
}
