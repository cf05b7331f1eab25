/** Random small models, and an oracle for them that shares no code with the decoder. */
import * as fc from "fast-check";
import { loadModel, type LoadOptions } from "../../src/translate/load_model.ts";
import { scratch } from "./environment.ts";

const SOURCE_WORDS = ["a", "b", "c"], TARGET_WORDS = ["u", "v", "w", "rare"];
const LABELS = ["X", "Y", "Z"];

/** A side's symbol is a word, or for a child its label (source) or its number (target). */
export interface PlainRule {
  label: string;
  source: (string | { label: string })[];
  target: (string | number)[];
  probability: number;
}

export type Ngrams = Map<string, { probability: number; backoff: number }>;

export interface PlainModel {
  rules: PlainRule[];
  lms: Ngrams[];
  weights: { table: number; word: number; lms: number[] };
}

const hundredths = (min: number, max: number) => fc.integer({ min, max }).map((n) => n / 100);

const rule = fc.record({
  label: fc.constantFrom(...LABELS),
  source: fc.array(
    fc.oneof(fc.constantFrom(...SOURCE_WORDS), fc.record({ label: fc.constantFrom(...LABELS) })),
    { minLength: 1, maxLength: 4 },
  ),
  words: fc.array(fc.constantFrom(...TARGET_WORDS), { maxLength: 3 }),
  probability: hundredths(1, 100),
})
  // Unary rules only go down the list of labels, so that derivations are finite.
  .filter(({ label, source: [first, second] }) =>
    second !== undefined || typeof first === "string" || label > first.label
  )
  .chain(({ words, ...rest }) => {
    const symbols = [...words, ...rest.source.filter((s) => typeof s !== "string").keys()];
    return fc.shuffledSubarray(symbols, { minLength: symbols.length })
      .map((target): PlainRule => ({ ...rest, target }));
  });

/** Of order 1 to 6, with n-grams whose contexts and suffixes may be missing. */
export const ngrams = fc.integer({ min: 1, max: 6 }).chain((order) => {
  const known = TARGET_WORDS.slice(0, -1);
  const gram = fc.tuple(
    fc.constantFrom("<s>", ...known),
    fc.array(fc.constantFrom(...known), { maxLength: Math.max(order - 2, 0) }),
    fc.constantFrom("</s>", ...known),
  ).map((parts) => parts.flat().join(" "));
  return fc.uniqueArray(gram, { maxLength: order === 1 ? 0 : 40, size: "max" });
}).chain((longer) => {
  const grams = ["<unk>", "<s>", "</s>", ...TARGET_WORDS.slice(0, -1), ...longer];
  const order = Math.max(...grams.map((gram) => gram.split(" ").length));
  const values = fc.record({
    probability: hundredths(-300, -1),
    backoff: fc.oneof(fc.constant(0), hundredths(-150, 30)),
  });
  return fc.array(values, { minLength: grams.length, maxLength: grams.length }).map((all): Ngrams =>
    new Map(grams.map((gram, i) => [
      gram,
      gram.split(" ").length === order ? { ...all[i], backoff: 0 } : all[i],
    ]))
  );
});

export const plainModel: fc.Arbitrary<PlainModel> = fc.record({
  // Short source sides match often, which makes forests dense.
  rules: fc.tuple(
    fc.array(rule.filter(({ source }) => source.length <= 2), { minLength: 8, maxLength: 14 }),
    fc.array(rule, { minLength: 6, maxLength: 12 }),
  ).map((lists) => lists.flat()),
  lms: fc.array(ngrams, { minLength: 1, maxLength: 2 }),
  weights: fc.record({
    table: hundredths(-50, 100),
    word: hundredths(-100, 100),
    lms: fc.tuple(hundredths(5, 200), hundredths(-50, 100)),
  }),
});

export const plainSentence = fc.array(fc.constantFrom(...SOURCE_WORDS), {
  minLength: 2,
  maxLength: 4,
});

export function arpaText(grams: Ngrams) {
  const byOrder = Map.groupBy(grams, ([gram]) => gram.split(" ").length);
  const orders = Array.from({ length: Math.max(...byOrder.keys()) }, (_, i) => i + 1);
  return [
    "\\data\\",
    ...orders.map((n) => `ngram ${n}=${byOrder.get(n)?.length ?? 0}`),
    ...orders.flatMap((n) => [
      `\n\\${n}-grams:`,
      ...(byOrder.get(n) ?? []).map(([gram, v]) => `${v.probability}\t${gram}\t${v.backoff}`),
    ]),
    "\n\\end\\\n",
  ].join("\n");
}

export function sentenceLog10(grams: Ngrams, words: string[]) {
  const history = ["<s>"];
  let total = 0;
  for (const word of [...words, "</s>"]) {
    history.push(grams.has(word) ? word : "<unk>");
    let from = 0;
    for (; !grams.has(history.slice(from).join(" ")); from++) {
      total += grams.get(history.slice(from, -1).join(" "))?.backoff ?? 0;
    }
    total += grams.get(history.slice(from).join(" "))!.probability;
  }
  return total;
}

function ruleLine({ label, source, target, probability }: PlainRule) {
  const slots = source.flatMap((symbol, i) => typeof symbol === "string" ? [] : [i]);
  const spelled = source.map((s) => typeof s === "string" ? s : `[X][${s.label}]`);
  const targetSide = target.map((s) => typeof s === "string" ? s : spelled[slots[s]]);
  const links = target.flatMap((s, j) => typeof s === "string" ? [] : [`${slots[s]}-${j}`]);
  return `${spelled.join(" ")} [X] ||| ${targetSide.join(" ")} [${label}] ||| ${probability} ||| ${
    links.join(" ")
  }`;
}

const GLUE: PlainRule[] = [
  { label: "S", source: ["<s>"], target: ["<s>"], probability: 1 },
  { label: "S", source: [{ label: "S" }, "</s>"], target: [0, "</s>"], probability: 1 },
  ...LABELS.map((label) => (
    { label: "S", source: [{ label: "S" }, { label }], target: [0, 1], probability: 0.5 }
  )),
];

export async function loadPlainModel({ rules, lms, weights }: PlainModel, options?: LoadOptions) {
  using folder = scratch();
  folder.write("rules", [...rules, ...GLUE].map(ruleLine).join("\n"));
  lms.forEach((grams, i) => folder.write(`lm${i}`, arpaText(grams)));
  const ini = [
    "[max-chart-span]\n0\n[feature]\nUnknownWordPenalty\nWordPenalty",
    "PhraseDictionaryMemory name=Table num-features=1 table-limit=0 path=rules",
    ...lms.map((_, i) => `KENLM name=LM${i} path=lm${i}`),
    `[weight]\nTable= ${weights.table}\nWordPenalty0= ${weights.word}\nUnknownWordPenalty0= 0.02`,
    ...lms.map((_, i) => `LM${i}= ${weights.lms[i]}`),
  ];
  return await loadModel(folder.write("moses.ini", ini.join("\n")), options);
}

/** A rule over the tokens from `start` up to `end`, of which its own are at `positions`. */
export interface Application {
  label: string;
  source: string[];
  target: string[];
  start: number;
  end: number;
  positions: number[];
}

interface Yield {
  /** Its range of the source. */
  from: number;
  to: number;
  words: string[];
  score: number;
}

/** Every derivation of a sentence with its score, best first; undefined if there are too many. */
export function bruteForce(
  { rules, lms, weights }: PlainModel,
  tokens: string[],
  extra = (_: Application) => 0,
) {
  const most = 1000;
  const words = ["<s>", ...tokens, "</s>"], known = new Map<string, Yield[]>();
  let isTooMany = false;

  function* match(symbols: PlainRule["source"], start: number, end: number): Generator<Yield[]> {
    const [first, ...rest] = symbols;
    if (first === undefined || start === end) {
      if (first === undefined && start === end) yield [];
    } else if (typeof first === "string") {
      if (words[start] === first) yield* match(rest, start + 1, end);
    } else {
      for (let split = start + 1; split <= end - rest.length; split++) {
        for (const others of match(rest, split, end)) {
          for (const child of derive(first.label, start, split)) yield [child, ...others];
        }
      }
    }
  }

  function derive(label: string, start: number, end: number): Yield[] {
    const key = `${label} ${start} ${end}`;
    if (known.has(key)) return known.get(key)!;
    const found: Yield[] = [];
    const isUnknown = end === start + 1 && start > 0 && end < words.length &&
      !rules.some(({ source }) => source.length === 1 && source[0] === words[start]);
    const extraOf = (rule: Pick<Application, "label" | "source" | "target">, children: Yield[]) => {
      const covered = [...tokens.keys()].filter((at) => at + 1 >= start && at + 1 < end);
      const positions = covered.filter((at) =>
        !children.some(({ from, to }) => at + 1 >= from && at + 1 < to)
      );
      return extra({
        ...rule,
        start: Math.max(start - 1, 0),
        end: Math.min(end - 1, tokens.length),
        positions,
      });
    };
    if (isUnknown && label === "X") {
      const copy = [words[start]],
        score = -100 * 0.02 + extraOf({ label: "<literal>", source: copy, target: copy }, []);
      found.push({ from: start, to: end, words: copy, score });
    }
    for (const rule of [...rules, ...GLUE].filter((rule) => rule.label === label)) {
      const names: string[] = [];
      const source = rule.source.map((s) =>
        typeof s === "string" ? s : names[names.length] = `[${s.label},${names.length + 1}]`
      );
      const target = rule.target.map((s) => typeof s === "string" ? s : names[s]);
      for (const children of match(rule.source, start, end)) {
        isTooMany ||= found.length > most;
        if (isTooMany) return [];
        found.push({
          from: start,
          to: end,
          words: rule.target.flatMap((s) => typeof s === "string" ? [s] : children[s].words),
          score: children.reduce((s, c) =>
            s + c.score, weights.table * Math.log(rule.probability)) +
            extraOf({ label, source, target }, children),
        });
      }
    }
    known.set(key, found);
    return found;
  }

  const all = derive("S", 0, words.length).map(({ words, score }) => {
    const text = words.slice(1, -1);
    const lm = lms.reduce((sum, grams, i) => sum + weights.lms[i] * sentenceLog10(grams, text), 0);
    return { text: text.join(" "), score: score - weights.word * words.length + Math.LN10 * lm };
  });
  return isTooMany ? undefined : all.sort((a, b) => b.score - a.score);
}
