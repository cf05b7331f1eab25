/** Applies weights to the rules: scores them, cuts each source side to its limit, and sorts. */
import { release, sharedInts } from "../arrays.ts";
import { chooseUnit, fixedLmWeight } from "../model/fixed_point.ts";
import { groupCount, isPairLabel, ruleCount, tableOf } from "../model/grammar/grammar.ts";
import { END_MARKER } from "../model/grammar/symbols.ts";
import { firstValue } from "../model/grammar/trie.ts";
import {
  type CompiledModel,
  type Model,
  RankedGroup,
  RankedRule,
  type Ranking,
  type UnweightedModel,
} from "../model/model.ts";
import { ProgramScore } from "../model/programs.ts";
import { unpack } from "../packed.ts";
import { InputError } from "../text/input_error.ts";
import { vocabularySize, wordOf } from "../text/vocabulary.ts";
import { WeightedSum } from "./feature.ts";
import { kindOf, type WithHook, withHook } from "./hooks.ts";
import { addTableValues, RuleScorer } from "./rule_scorer.ts";

/** The same model under other weights. The large arrays are shared. */
export function reweigh(model: CompiledModel, weights: Float64Array): Model {
  return { ...model, weights, ranking: rankRules(model, weights) };
}

/**
 * `reweigh` for a model whose ranking, if it has one, is of its own rules. That stays if it is of
 * these weights.
 */
export function withWeights(model: UnweightedModel, weights: Float64Array): Model {
  const { ranking } = model;
  return ranking?.weights.every((weight, at) => weight === weights[at])
    ? { ...model, weights, ranking }
    : reweigh(model, weights);
}

function rankRules(model: CompiledModel, weights: Float64Array): Ranking {
  const lmWeights = model.languageModels.map((lm) => weights[lm.feature] * lm.scale);
  const targetScores = scoreTargets(model, weights, lmWeights);
  const scores = new Float64Array(ruleCount(model.grammar));
  const largest = scoreRules(model, weights, targetScores, scores) +
    model.features.reduce(
      (sum, feature) =>
        sum + (kindOf(feature, model).largestValue ?? 0) * Math.abs(weights[feature.offset]),
      0,
    );
  if (!Number.isFinite(largest)) throw new InputError("the weights are too large to score with");
  const unit = chooseUnit(largest, lmWeights);
  const isCut = cutToLimits(model, scores, targetScores);
  const { groups, rules } = sortGroups(model, scores, isCut, unit);
  [targetScores, scores, isCut].forEach(release);
  const fixedWeights = Int32Array.from(lmWeights, (weight) => fixedLmWeight(weight, unit));
  return { weights: weights.slice(), unit, lmWeights: fixedWeights, groups, rules };
}

/** What each target word adds through the features of words. */
function scoreWords(model: CompiledModel, weights: Float64Array): Float64Array {
  const { targetWords } = model.grammar, features = withHook(model, "word");
  return Float64Array.from(
    { length: vocabularySize(targetWords) },
    (_, id) =>
      scoreWord(features, weights, id > END_MARKER ? wordOf(targetWords, id) : undefined, id),
  );
}

/** Without a word, that of a sentence marker. */
export function scoreWord(
  features: WithHook<"word">[],
  weights: Float64Array,
  word?: string,
  id: number = Infinity,
): number {
  let score = 0;
  for (const feature of features) {
    const { offset, wordValue = 0, scale = 1, perMarker = 0 } = feature;
    score += weights[offset + wordValue] * scale *
      (word === undefined ? perMarker : feature.word(word, id));
  }
  return score;
}

/** A record of `ProgramScore` for each target side, weighted and with its words' scores. */
function scoreTargets(
  model: CompiledModel,
  weights: Float64Array,
  lmWeights: number[],
): Float64Array {
  const { targetStarts, targetSymbols } = model.grammar, lmScores = model.programs.scores;
  const { Inside, InIsolation, Size } = ProgramScore;
  const wordScores = scoreWords(model, weights);
  const count = targetStarts.length - 1, scores = new Float64Array(count * Size);
  for (let target = 0, lmAt = 0; target < count; target++) {
    let inside = 0;
    for (
      let at = unpack(targetStarts, target), end = unpack(targetStarts, target + 1);
      at < end;
      at++
    ) {
      const symbol = unpack(targetSymbols, at);
      if (symbol >= 0) inside += wordScores[symbol];
    }
    let inIsolation = inside;
    for (let lm = 0; lm < lmWeights.length; lm++, lmAt += Size) {
      inside += lmWeights[lm] * lmScores[lmAt + Inside];
      inIsolation += lmWeights[lm] * lmScores[lmAt + InIsolation];
    }
    scores[target * Size + Inside] = inside;
    scores[target * Size + InIsolation] = inIsolation;
  }
  return scores;
}

/** Fills `scores` and returns the largest magnitude. */
function scoreRules(
  model: CompiledModel,
  weights: Float64Array,
  targetScores: Float64Array,
  scores: Float64Array,
): number {
  const { grammar } = model, { rules, tables, groups, groupedRules } = grammar;
  const sum = new WeightedSum(weights), scorer = new RuleScorer(model);
  tables.forEach((table, i) => {
    for (
      let rule = table.firstRule, end = tables[i + 1]?.firstRule ?? scores.length;
      rule < end;
      rule++
    ) {
      sum.total =
        targetScores[unpack(rules.target, rule) * ProgramScore.Size + ProgramScore.Inside];
      addTableValues(grammar, table, rule, sum);
      scores[rule] = sum.total;
    }
  });
  for (let at = 0, group = 0; scorer.ofRules.length > 0 && at < scores.length; at++) {
    while (at === unpack(groups.firstRule, group + 1)) group++;
    const rule = unpack(groupedRules, at);
    sum.total = scores[rule];
    scorer.addOfRule(group, rule, sum);
    scores[rule] = sum.total;
  }
  return scores.reduce((largest, score) => Math.max(largest, Math.abs(score)), 0);
}

/** Marks the rules beyond a table's limit, which one source side's labels share, but for pairs. */
function cutToLimits(
  { grammar }: CompiledModel,
  scores: Float64Array,
  targetScores: Float64Array,
): Uint8Array {
  const { groups, groupedRules, rules, trie } = grammar;
  const isCut = new Uint8Array(scores.length);
  const isPair = Array.from(
    { length: vocabularySize(grammar.labels) },
    (_, label) => isPairLabel(grammar, label),
  );
  const hasPair = (group: number): boolean => isPair[unpack(groups.label, group)];
  let estimates = new Float64Array(0);
  for (let group = 0, count = groupCount(grammar); group < count;) {
    const first = unpack(groups.firstRule, group);
    const end = firstValue(trie.nodes, unpack(groups.trieNode, group) + 1);
    const isShared = !hasPair(group);
    do group++; while (isShared && group < end && !hasPair(group));
    const size = unpack(groups.firstRule, group) - first;
    const { limit } = grammar.tables[tableOf(grammar, unpack(groupedRules, first))];
    if (limit === 0 || size <= limit) continue;
    if (estimates.length < size) estimates = new Float64Array(2 * size);
    for (let i = 0; i < size; i++) {
      const rule = unpack(groupedRules, first + i);
      const at = unpack(rules.target, rule) * ProgramScore.Size;
      estimates[i] = scores[rule] - targetScores[at + ProgramScore.Inside] +
        targetScores[at + ProgramScore.InIsolation];
    }
    const sorted = estimates.slice(0, size).sort(), least = sorted[size - limit];
    let tiesKept = sorted.lastIndexOf(least) - (size - limit) + 1;
    for (let i = 0; i < size; i++) {
      const isKept = estimates[i] > least || (estimates[i] === least && tiesKept-- > 0);
      if (!isKept) isCut[unpack(groupedRules, first + i)] = 1;
    }
  }
  return isCut;
}

/** Groups up to this size are sorted by insertion. */
const SMALL_GROUP = 48;

/** Equal scores keep the order of the file. */
function sortGroups(
  { grammar, programs }: CompiledModel,
  scores: Float64Array,
  isCut: Uint8Array,
  unit: number,
): Pick<Ranking, "groups" | "rules"> {
  const count = groupCount(grammar), { groupedRules } = grammar;
  const groups = sharedInts((count + 1) * RankedGroup.Size);
  const rules = sharedInts(groupedRules.length * RankedRule.Size);
  const byScore = (a: number, b: number): number => scores[b] - scores[a] || a - b;
  let kept = new Int32Array(SMALL_GROUP), ranked = 0;
  for (let group = 0; group < count; group++) {
    const first = unpack(grammar.groups.firstRule, group);
    const end = unpack(grammar.groups.firstRule, group + 1);
    if (kept.length < end - first) kept = new Int32Array(2 * (end - first));
    let size = 0;
    for (let i = first; i < end; i++) {
      const rule = unpack(groupedRules, i);
      if (isCut[rule]) continue;
      let place = size++;
      if (size <= SMALL_GROUP) {
        for (; place > 0 && scores[kept[place - 1]] < scores[rule]; place--) {
          kept[place] = kept[place - 1];
        }
      }
      kept[place] = rule;
    }
    if (size > SMALL_GROUP) kept.subarray(0, size).sort(byScore);

    const at = group * RankedGroup.Size;
    groups[at + RankedGroup.Label] = unpack(grammar.groups.label, group);
    groups[at + RankedGroup.First] = ranked;
    groups[at + RankedGroup.End] = ranked + size;
    if (size > 0) groups[at + RankedGroup.BestScore] = Math.round(scores[kept[0]] * unit);
    for (let i = 0; i < size; i++) {
      const rule = kept[i], ruleAt = ranked++ * RankedRule.Size;
      const target = unpack(grammar.rules.target, rule);
      rules[ruleAt + RankedRule.Score] = Math.round(scores[rule] * unit);
      rules[ruleAt + RankedRule.Program] = unpack(programs.starts, target);
      rules[ruleAt + RankedRule.Rule] = rule;
    }
  }
  return { groups, rules: rules.subarray(0, ranked * RankedRule.Size) };
}
