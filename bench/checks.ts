/**
 * Runs training up to its checks on the corpora of ../shared/data, and prints what they say and the
 * time of each stage. Any warning here is a false alarm.
 *
 *   deno run -A bench/checks.ts FOLDER [NAME...]
 *
 * FOLDER keeps the stages. Delete its folders `checks` to time them again.
 */
import { fileURLToPath } from "node:url";
import { asKey, takeOptions } from "../src/options.ts";
import { checkData } from "../src/train/checks/stage.ts";
import { prepareCorpus } from "../src/train/corpus/stage.ts";
import { buildLanguageModels } from "../src/train/lm/stage.ts";
import { planTraining, TRAIN_OPTIONS } from "../src/train/options.ts";
import { readDevelopment } from "../src/train/tune/stage.ts";
import { Workspace } from "../src/train/workspace/workspace.ts";

const [folder, ...names] = Deno.args;
const data = (path: string): string =>
  fileURLToPath(new URL(`../../shared/data/${path}`, import.meta.url));
const corpus = (train: string, dev: string, source: string, target: string) => ({
  source: data(train.replace("*", source)),
  target: data(train.replace("*", target)),
  devSource: data(dev.replace("*", source)),
  devTarget: data(dev.replace("*", target)),
});
const captions = (source: string, target: string, ...lm: string[]) => ({
  ...corpus("multi30k/train.*.gz", "multi30k/dev.*", source, target),
  tokenized: true,
  monolingual: data(`multi30k/mono.${target}.gz`),
  lm: lm.map(data),
});
const RAW_CAPTIONS = ["multi30k/raw/train.*.gz", "multi30k/raw/dev.*.gz"] as const;
const FREEM = corpus("freem/train.*.gz", "freem/dev.*", "src", "trg");

const RUNS = {
  "captions-de-en": captions("de", "en", "moses/hiero-de-en/lm.arpa.gz", "kenlm/dev4.trie"),
  "captions-en-de": captions("en", "de", "moses/tree-en-de/lm.arpa.gz"),
  "raw-de-en": corpus(...RAW_CAPTIONS, "de", "en"),
  "raw-en-fr": corpus(...RAW_CAPTIONS, "en", "fr"),
  "news-de-en": {
    ...corpus("news/train.*.gz", "news/dev.*", "de", "en"),
    monolingual: data("multi30k/raw/dev.en.gz"),
  },
  "news-en-de": corpus("news/train.*.gz", "wmt/dev.*", "en", "de"),
  "wmt-fr-de": corpus("wmt/test.*", "wmt/dev.*", "fr", "de"),
  "freem": FREEM,
  "freem-subwords": { ...FREEM, subwords: 1000 },
  "europarl": {
    ...corpus("europarl/train.*.gz", "europarl/dev.*", "fr", "en"),
    lm: data("moses/hiero-fr-en/lm.arpa.gz"),
  },
};

for (const [name, options] of Object.entries(RUNS)) {
  if (names.length > 0 && !names.includes(name)) continue;
  const report = (message: string, stage?: string): void =>
    console.log(`${name}: ${stage}: ${message}`);
  const out = `${folder}/${name}`;
  const plan = planTraining(takeOptions(TRAIN_OPTIONS, { ...options, out }), [], asKey, report);
  using workspace = await Workspace.open(out, plan, report);
  const prepared = await prepareCorpus(workspace, plan);
  await checkData(workspace, prepared, plan, (await readDevelopment(plan, report))?.text);
  if (plan.lm) await buildLanguageModels(workspace, prepared, { ...plan, monolingual: [] }, []);
}
