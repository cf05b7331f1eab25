/**
 * Times the extraction and scoring of a grammar from Multi30k in ../shared/data, and prints the
 * peak memory of the process.
 *
 *     deno run -A bench/extraction.ts [--grammar hiero] [--threads N] [--memory MiB] [--copies N]
 *
 * Hiero is German to English, under Moses's limits and unpruned; the labelled grammars are English to German.
 * With `--copies`, each further copy of the corpus gets words of its own.
 */
import { parseArgs } from "node:util";
import { UNMETERED } from "../src/progress.ts";
import { extractGrammar } from "../src/train/grammar/extract_grammar.ts";
import { type GrammarKind, LOOSE_DEFAULTS } from "../src/train/grammar/options.ts";
import { onThreads } from "../src/train/shards/threads.ts";
import { enlarged, markLeaves, markWords } from "./multi30k.ts";

const { values } = parseArgs({
  options: {
    grammar: { type: "string", default: "hiero" },
    threads: { type: "string", default: String(navigator.hardwareConcurrency) },
    memory: { type: "string", default: "2048" },
    copies: { type: "string", default: "1" },
    /** Keeps the results in this folder. */
    out: { type: "string" },
  },
});
const grammar = values.grammar as GrammarKind;
const folder = await Deno.makeTempDir({ prefix: "chartloom-bench-" });

const prepare = (name: string, change: typeof markWords) =>
  enlarged(name, folder, Number(values.copies), change);
const flip = (line: string): string => line.replace(/(\d+)-(\d+)/g, "$2-$1");

try {
  const toGerman = grammar !== "hiero";
  const files = {
    source: await prepare(toGerman ? "train.en" : "train.de", markWords),
    target: await prepare(toGerman ? "train.de" : "train.en", markWords),
    alignment: await prepare("train.en-de.align", toGerman ? (line) => line : flip),
    targetTrees: toGerman ? await prepare("train.de.trees", markLeaves) : undefined,
  };
  const threads = Number(values.threads), local = onThreads(threads);
  const start = performance.now();
  const { rules, pairs } = await extractGrammar({
    ...files,
    grammar,
    hiero: grammar === "hiero" ? LOOSE_DEFAULTS : undefined,
    out: values.out ?? folder,
    warn: console.error,
  }, {
    folder,
    memory: Number(values.memory) * 2 ** 20,
    threads,
    local,
    shards: local,
    meter: UNMETERED,
  });
  const seconds = Math.round(performance.now() - start) / 1000;
  const status = await Deno.readTextFile("/proc/self/status").catch(() => "");
  const peakMiB = Math.round(Number(/VmHWM:\s*(\d+)/.exec(status)?.[1]) / 1024);
  console.log(JSON.stringify({ grammar, pairs, rules, seconds, peakMiB }));
} finally {
  await Deno.remove(folder, { recursive: true });
}
