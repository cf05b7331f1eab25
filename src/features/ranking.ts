/** Applies weights to the rules: scores them, cuts each source side to its limit, and sorts. */
import { release, sharedInts } from "../arrays.ts";
import { largestConstraintScore } from "../model/constraints/settings.ts";
import { chooseUnit, fixedLmWeight } from "../model/fixed_point.ts";
import { groupCount, isPairLabel, ruleCount, tableOf } from "../model/grammar/grammar.ts";
import { END_MARKER } from "../model/grammar/symbols.ts";
import { firstValue } from "../model/grammar/trie.ts";
import { UNKNOWN_WORD } from "../model/lm/table.ts";
import { type CompiledModel, RankedGroup, RankedRule, type Ranking } from "../model/model.ts";
import { ProgramScore } from "../model/programs.ts";
import { unpack } from "../packed.ts";
import { InputError } from "../text/input_error.ts";
import { vocabularySize } from "../text/vocabulary.ts";

export function rankRules(model: CompiledModel, weights: Float64Array): Ranking {
  const lmWeights = model.languageModels.map((lm) => weights[lm.feature] * lm.scale);
  const targetScores = scoreTargets(model, weights, lmWeights);
  const scores = new Float64Array(ruleCount(model.grammar));
  const largest = scoreRules(model, weights, targetScores, scores) +
    largestConstraintScore(model, weights);
  if (!Number.isFinite(largest)) throw new InputError("the weights are too large to score with");
  const unit = chooseUnit(largest, lmWeights);
  const isCut = cutToLimits(model, scores, targetScores);
  const { groups, rules } = sortGroups(model, scores, isCut, unit);
  [targetScores, scores, isCut].forEach(release);
  const fixedWeights = Int32Array.from(lmWeights, (weight) => fixedLmWeight(weight, unit));
  return { weights: weights.slice(), unit, lmWeights: fixedWeights, groups, rules };
}

/** What each target word adds through the features that count words. */
function scoreWords(model: CompiledModel, weights: Float64Array): Float64Array {
  const scores = new Float64Array(vocabularySize(model.grammar.targetWords));
  for (let word = 0; word < scores.length; word++) {
    for (const { feature, perWord, perMarker } of model.wordCounts) {
      scores[word] += weights[feature] * (word <= END_MARKER ? perMarker : perWord);
    }
    for (const { words, unknownFeature } of model.languageModels) {
      if (unknownFeature >= 0 && words[word] === UNKNOWN_WORD) {
        scores[word] += weights[unknownFeature];
      }
    }
  }
  return scores;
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
  { grammar }: CompiledModel,
  weights: Float64Array,
  targetScores: Float64Array,
  scores: Float64Array,
): number {
  const { rules, dense, denseStep, sparse, tables } = grammar;
  let largest = 0;
  tables.forEach(({ firstRule, firstDense, denseOffset, denseCount, constants }, table) => {
    const constant = constants.reduce((sum, c) => sum + weights[c.feature] * c.value, 0);
    const endRule = tables[table + 1]?.firstRule ?? scores.length;
    let tableLargest = 0;
    for (let rule = firstRule, next = firstDense; rule < endRule; rule++) {
      const target = unpack(rules.target, rule);
      let score = constant + targetScores[target * ProgramScore.Size + ProgramScore.Inside];
      for (let i = 0; i < denseCount; i++) {
        score += weights[denseOffset + i] * dense[next++] * denseStep;
      }
      const end = unpack(rules.firstSparse, rule + 1);
      for (let at = unpack(rules.firstSparse, rule); at < end; at += 2) {
        score += weights[sparse[at]] * sparse[at + 1];
      }
      scores[rule] = score;
      tableLargest = Math.max(tableLargest, Math.abs(score));
    }
    largest = Math.max(largest, tableLargest);
  });
  return largest;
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
