/**
 * Intersects a forest with an automaton on its target side (Bar-Hillel, Perles and Shamir 1961). An
 * *item* is a node with the states between which its words lie. Items are found from the goals down and
 * from left to right, so a node is only tried in states that the words before it can lead to.
 *
 * The items of whole derivations are added to the forest as nodes, with an edge for each rule, and
 * become its goals. Once the automaton takes any words, the forest's own nodes serve.
 */
import { cached } from "../../maps.ts";
import type { Speller } from "../../model/derivation.ts";
import { targetOf } from "../../model/grammar/grammar.ts";
import { blockOf, childOf, END_MARKER, TARGET_GAP } from "../../model/grammar/symbols.ts";
import { RankedGroup, RankedRule } from "../../model/model.ts";
import { NONE } from "../layout.ts";
import type { Forest, ScoredEdge } from "../parse/forest.ts";
import { Edits, type Matches, type Move, type TargetAutomaton } from "./automaton.ts";

/**
 * With edits, any node could lie between any states. So it is tried from the first few that ask for it,
 * and keeps the best few items of each.
 */
const MOST_STARTS = 6, MOST_ITEMS = 3;
/** By how many edits an item may be behind the best from its start, and a way behind its item's best. */
const ITEM_BEAM = 1.5, WAY_BEAM = 0.5;
/** An intersection is given up after so many steps through rules. What takes memory counts for more. */
const MOST_STEPS = 40_000_000, STEPS_A_WAY = 30;

/** Words that stand together in a rule. Its moves are remembered by state. */
interface Run {
  id: number;
  words: Matches[];
  endsSentence: boolean;
  moves: Map<number, Move[]>;
}

/** Ranked rules that the automaton cannot tell apart, the best first. A number is a child or the gap. */
interface Pattern {
  symbols: (Run | number)[];
  rules: number[];
  /** If a rule is to give wrong words, it may as well be the best of its edge. */
  allowed: Edits;
}

type Rules = Pick<ScoredEdge, "firstRule" | "endRule">;

/** An edge into a node. */
interface Incoming {
  edge: number;
  rules: Rules;
  /** Its score without its rule's, and with its best rule's. */
  others: number;
  best: number;
}

interface Item {
  node: number;
  /** The states before and after its first block, and after its last. */
  start: number;
  gap: number;
  end: number;
  /** The best without language model context, and with the cost of its edits. */
  score: number;
  /** Those of a literal. Any other item has its edits in its ways. */
  edits: number;
  /** Empty if the node itself can stand for the item. */
  ways: Way[];
  added?: number;
}

interface Way {
  edge: number;
  pattern: Pattern;
  tails: Item[];
  edits: number;
}

/** The items of a node from given states. */
interface Query {
  node: number;
  start: number;
  /** Where the second block starts. With NONE, only the first is read. */
  resume: number;
  items: Map<number, Item>;
  floor: number;
}

export class Intersection {
  /** The furthest state that the beginning of any derivation leads to. */
  furthest = 0;
  #steps = 0;
  readonly #edgesInto: number[][];
  readonly #incoming: Incoming[][];
  readonly #items: Map<number, Item[]>[];
  readonly #patterns = new Map<number, Pattern[]>();
  readonly #runs = new Map<string, Run>();
  readonly #beam: number;

  /** `editCost` is in search units. Without it, the words must be the automaton's. */
  constructor(
    readonly forest: Forest,
    readonly automaton: TargetAutomaton,
    readonly speller: Speller,
    readonly editCost: number = 0,
  ) {
    this.#beam = editCost > 0 ? ITEM_BEAM * editCost : Infinity;
    this.#edgesInto = Array.from({ length: forest.nodeCount }, () => []);
    this.#incoming = new Array(forest.nodeCount);
    this.#items = new Array(forest.nodeCount);
    for (let edge = 0, count = forest.edgeCount; edge < count; edge++) {
      this.#edgesInto[forest.headOf(edge)].push(edge);
    }
  }

  get isGivenUp(): boolean {
    return this.#steps > MOST_STEPS;
  }

  /** Gives the forest its new goals. False if there are none, and the forest is then as it was. */
  restrict(): boolean {
    const { forest, automaton } = this;
    const goals = forest.goals.flatMap((goal) => this.#itemsOf(goal, 0, NONE))
      .filter(({ end }) => end === automaton.end);
    if (goals.length === 0 || this.isGivenUp) return false;
    forest.goals = goals.map((goal) => this.#add(goal));
    return true;
  }

  /** The tokens of all rules and literals that take part in a derivation. */
  tokens(): Set<string> {
    const { forest, speller } = this;
    const nodes = new Set(forest.goals), seen = new Set<number>(), tokens = new Set<string>();
    for (const node of nodes) {
      for (const token of forest.literals.get(node)?.words ?? []) tokens.add(token);
      for (const edge of this.#edgesInto[node]) {
        for (let i = 0; i < forest.rankOf(edge); i++) nodes.add(forest.tailOf(edge, i));
        const { firstRule, endRule } = this.#rulesOf(edge);
        for (let ranked = firstRule; ranked < endRule; ranked++) seen.add(ranked);
      }
    }
    for (const ranked of seen) {
      for (const word of this.#targetOf(ranked)) {
        if (word > END_MARKER) tokens.add(speller.tokenOf(word));
      }
    }
    return tokens;
  }

  #itemsOf(node: number, start: number, resume: number): Item[] {
    const known = this.#items[node] ??= new Map(), key = this.#keyOf(start, resume);
    let items = known.get(key);
    if (items) return items;
    const isLimited = this.editCost > 0 && resume === NONE && !this.automaton.isFree(start);
    if (isLimited && known.size >= MOST_STARTS) return [];
    known.set(key, items = this.#find(node, start, resume));
    return items;
  }

  #keyOf(first: number, second: number): number {
    return first + (second + 1) * (this.automaton.end + 1);
  }

  #find(node: number, start: number, resume: number): Item[] {
    const { forest, automaton, editCost } = this, inside = forest.insideOf(node);
    const itself = ({ to, edits }: Move): Item => (
      { node, start, gap: to, end: to, score: inside - edits * editCost, edits, ways: [] }
    );
    if (automaton.isFree(start)) return [itself({ to: start, edits: 0 })];
    const literal = forest.literals.get(node);
    if (literal) return this.#read(this.#runOf(literal.words, false), start, Edits.All).map(itself);

    const query: Query = { node, start, resume, items: new Map(), floor: -Infinity };
    for (const { edge, rules, others, best } of this.#incomingOf(node)) {
      if (best < query.floor || this.isGivenUp) break;
      const patterns = this.#patternsOf(rules);
      const way = { edge, pattern: patterns[0], tails: [], edits: 0 };
      for (way.pattern of patterns) {
        this.#walk(query, way, 0, start, NONE, others + this.#scoreOf(way.pattern.rules[0]));
      }
    }
    const items = [...query.items.values()];
    if (editCost === 0) return items;
    return items.filter(({ score }) => score >= query.floor)
      .sort((a, b) => b.score - a.score).slice(0, MOST_ITEMS);
  }

  /** The best first, so that the beam soon rules others out. */
  #incomingOf(node: number): Incoming[] {
    const { forest } = this;
    return this.#incoming[node] ??= this.#edgesInto[node].map((edge) => {
      const rules = this.#rulesOf(edge);
      let others = forest.ownScoreOf(edge);
      for (let i = 0; i < forest.rankOf(edge); i++) {
        others += forest.insideOf(forest.tailOf(edge, i));
      }
      return { edge, rules, others, best: others + this.#scoreOf(rules.firstRule) };
    }).sort((a, b) => b.best - a.best);
  }

  /** Reads a rule on from a symbol. `score` counts the best of each child that is yet to be read. */
  #walk(query: Query, way: Way, at: number, state: number, gap: number, score: number): void {
    if (score < query.floor || ++this.#steps > MOST_STEPS) return;
    const symbol = way.pattern.symbols[at], { tails, edits } = way;
    if (symbol === undefined || (symbol === TARGET_GAP && query.resume === NONE)) {
      this.#record(query, way, gap === NONE ? state : gap, state, score);
    } else if (symbol === TARGET_GAP) this.#walk(query, way, at + 1, query.resume, state, score);
    else if (typeof symbol === "object") {
      for (const move of this.#read(symbol, state, way.pattern.allowed)) {
        way.edits = edits + move.edits;
        this.#walk(query, way, at + 1, move.to, gap, score - move.edits * this.editCost);
      }
      way.edits = edits;
    } else {
      const child = childOf(symbol), node = this.forest.tailOf(way.edge, child);
      const first = blockOf(symbol) === 1 ? tails[child] : undefined;
      const others = score - (first?.score ?? this.forest.insideOf(node));
      for (const item of this.#itemsOf(node, first?.start ?? state, first ? state : NONE)) {
        if (first && item.gap !== first.gap) continue;
        tails[child] = item;
        this.#walk(query, way, at + 1, item.end, gap, others + item.score);
      }
      if (first) tails[child] = first;
    }
  }

  #record(query: Query, way: Way, gap: number, end: number, score: number): void {
    const { node, start } = query;
    const item = cached(
      query.items,
      this.#keyOf(gap, end),
      (): Item => ({ node, start, gap, end, score, edits: 0, ways: [] }),
    );
    if (this.editCost > 0 && score < item.score - WAY_BEAM * this.editCost) return;
    this.#steps += STEPS_A_WAY;
    item.ways.push({ ...way, tails: [...way.tails] });
    item.score = Math.max(item.score, score);
    query.floor = Math.max(query.floor, score - this.#beam);
  }

  #read(run: Run, state: number, allowed: Edits): Move[] {
    const key = allowed === Edits.All ? state : ~state;
    let moves = run.moves.get(key);
    if (moves) return moves;
    const { automaton } = this, mayEdit = this.editCost > 0;
    const advance = (from: Move[], step: (state: number) => Move[]): Move[] => {
      const least = new Map<number, number>();
      for (const { to: state, edits: before } of from) {
        for (const { to, edits } of step(state)) {
          least.set(to, Math.min(least.get(to) ?? Infinity, before + edits));
          this.furthest = Math.max(this.furthest, to);
        }
      }
      return Array.from(least, ([to, edits]) => ({ to, edits }))
        .sort((a, b) => a.edits - b.edits).slice(0, MOST_ITEMS);
    };
    moves = [{ to: state, edits: 0 }];
    for (const word of run.words) {
      moves = advance(moves, (at) => automaton.step(at, word, mayEdit ? allowed : Edits.None));
    }
    if (run.endsSentence && mayEdit) {
      moves = advance(moves, (at) => [{ to: automaton.end, edits: automaton.editsToEnd(at) }]);
    }
    run.moves.set(key, moves);
    return moves;
  }

  /** All tokens that match nowhere are alike. */
  #runOf(tokens: string[], endsSentence: boolean): Run {
    const words = tokens.map((token) => this.automaton.matchesOf(token));
    const key = tokens.map((token, i) => words[i].size > 0 ? `${token} ` : " ").join("");
    return cached(
      this.#runs,
      key + endsSentence,
      () => ({ id: this.#runs.size, words, endsSentence, moves: new Map() }),
    );
  }

  #patternsOf({ firstRule, endRule }: Rules): Pattern[] {
    const key = (endRule - firstRule) * 2 ** 31 + firstRule, known = this.#patterns.get(key);
    if (known) return known;
    const patterns = new Map<string, Pattern>();
    for (let ranked = firstRule; ranked < endRule; ranked++) {
      const symbols = this.#symbolsOf(ranked);
      const name = symbols.map((symbol) => typeof symbol === "object" ? symbol.id : symbol).join();
      const allowed = ranked === firstRule ? Edits.All : Edits.Deletions;
      cached(patterns, name, () => ({ symbols, rules: [], allowed })).rules.push(ranked);
    }
    return cached(this.#patterns, key, () => [...patterns.values()]);
  }

  /** A side is cut off after a word that the automaton can never take. */
  #symbolsOf(ranked: number): Pattern["symbols"] {
    const { automaton, speller } = this, symbols: Pattern["symbols"] = [], tokens: string[] = [];
    for (const symbol of this.#targetOf(ranked)) {
      if (symbol > END_MARKER) {
        tokens.push(speller.tokenOf(symbol));
        if (automaton.ending === "closed" && automaton.matchesOf(tokens.at(-1)!).size === 0) break;
      } else if (symbol === END_MARKER) symbols.push(this.#runOf(tokens.splice(0), true));
      else if (symbol < 0) {
        if (tokens.length > 0) symbols.push(this.#runOf(tokens.splice(0), false));
        symbols.push(symbol);
      }
    }
    return tokens.length > 0 ? [...symbols, this.#runOf(tokens, false)] : symbols;
  }

  #add(item: Item): number {
    const { forest } = this, { node, ways } = item;
    if (ways.length === 0) return node;
    if (item.added !== undefined) return item.added;
    const tailsOfWays = ways.map(({ tails }) => tails.map((tail) => this.#add(tail)));
    const head = forest.addNode(forest.labelOf(node), forest.startOf(node), forest.endOf(node));
    forest.setGap(head, forest.gapStartOf(node), forest.gapEndOf(node));
    ways.forEach((way, i) => {
      const tails = tailsOfWays[i], edits = way.tails.reduce((sum, t) => sum + t.edits, way.edits);
      const score = forest.ownScoreOf(way.edge) - Math.round(edits * this.editCost);
      const others = tails.reduce((sum, tail) => sum + forest.insideOf(tail), score);
      for (const rule of way.pattern.rules) {
        const edge = forest.edgeCount, inside = others + this.#scoreOf(rule);
        forest.addEdge(head, forest.groupOf(way.edge), tails, tails.length, inside);
        if (forest.edgeCount === edge) break;
        forest.scored[edge] = { firstRule: rule, endRule: rule + 1, score, original: way.edge };
      }
    });
    return item.added = head;
  }

  #rulesOf(edge: number): Rules {
    const { forest } = this, { groups } = forest.kernel.model.ranking;
    const at = forest.groupOf(edge) * RankedGroup.Size;
    return forest.scored[edge] ??
      { firstRule: groups[at + RankedGroup.First], endRule: groups[at + RankedGroup.End] };
  }

  #scoreOf(ranked: number): number {
    return this.forest.kernel.model.ranking.rules[ranked * RankedRule.Size + RankedRule.Score];
  }

  #targetOf(ranked: number): number[] {
    const { grammar, ranking } = this.forest.kernel.model;
    return targetOf(grammar, ranking.rules[ranked * RankedRule.Size + RankedRule.Rule]);
  }
}
