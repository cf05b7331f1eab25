/**
 * This checkout against a release, on the two whole models of ../shared/data/wmt/README.md. The release
 * trains them into FOLDER, unless they are there. Ours takes the first pop limit whose mean score on the
 * test set is within `TOLERANCE` of the release's. Then both take turns on one thread, and we run two too.
 *
 *   deno run -A bench/whole_models.ts [--commit 1fbaf88] [--turns 3] FOLDER [hiero] [tree]
 */
import { existsSync, readFileSync } from "node:fs";
import { parseArgs } from "node:util";
import { gunzipSync } from "node:zlib";
import { checkOut, inTurns, run, SHARED, summary, totalsOf, translate } from "./run.ts";

const TOLERANCE = 0.001, DATA = `${SHARED}/data`;
const { values, positionals: [folder, ...names] } = parseArgs({
  allowPositionals: true,
  options: {
    commit: { type: "string", default: "1fbaf88" },
    turns: { type: "string", default: "3" },
  },
});

/** The release cannot match a pair without German to the trees. */
function newsWithGerman(): string[] {
  const [english, german] = ["en", "de"].map((side) =>
    gunzipSync(readFileSync(`${DATA}/news/train.${side}.gz`)).toString().split("\n")
  );
  return [english, german].flatMap((lines, side) => {
    const file = `${folder}/news.${side}`;
    Deno.writeTextFileSync(file, lines.filter((_, i) => german[i]?.trim()).join("\n") + "\n");
    return [side ? "--target" : "--source", file];
  });
}

const MODELS = [{
  name: "hiero",
  input: `${DATA}/wmt/test.fr`,
  popLimits: [100, 30],
  flags: (): string[] => [
    ...["--source", `${DATA}/europarl/train.fr.gz`, "--target", `${DATA}/europarl/train.en.gz`],
    ...["--weights", `${DATA}/europarl/weights.txt`],
  ],
}, {
  name: "tree",
  input: `${DATA}/wmt/test.en`,
  popLimits: [100],
  flags: (): string[] => [
    ...newsWithGerman(),
    ...["--grammar", "ghkm", "--target-trees", `${DATA}/news/train.de.conllu.gz`],
    ...["--constraints", "agreement"],
  ],
}];

await Deno.mkdir(folder, { recursive: true });
await using release = await checkOut(values.commit);
for (const { name, input, popLimits, flags } of MODELS) {
  if (names.length > 0 && !names.includes(name)) continue;
  const model = `${folder}/${name}`;
  if (!existsSync(model)) await run([...release.command, "train", ...flags(), "--out", model]);
  const sentences = (await Deno.readTextFile(input)).trim().split("\n").length;
  const decode = (popLimit: number, threads: number, command?: string[], ...more: string[]) =>
    translate(
      [
        ...["-f", model, "-i", input, "-v", "0", "--device", "cpu"],
        ...["--pop-limit", `${popLimit}`, "--threads", `${threads}`, ...more],
      ],
      "",
      command,
    );
  const meanScore = async (popLimit: number, command?: string[]): Promise<number> =>
    totalsOf((await decode(popLimit, 2, command, "--n-best", "1")).stdout)
      .reduce((a, b) => a + b) / sentences;

  for (const theirs of popLimits) {
    const wanted = await meanScore(theirs, release.command);
    let ours = theirs, loss: number;
    while ((loss = wanted - await meanScore(ours)) > TOLERANCE) {
      console.error(`${name} loses ${loss.toFixed(4)} at pop limit ${ours}`);
      ours = Math.round(1.07 * ours);
    }
    const turns = await inTurns(Number(values.turns), {
      old: () => decode(theirs, 1, release.command),
      now: () => decode(ours, 1),
      two: () => decode(ours, 2),
    });
    console.log(name, {
      popLimits: [theirs, ours],
      loss: loss.toFixed(4),
      oldSentencesPerSecond: summary(turns.map(({ old }) => sentences / old.decodeSeconds)),
      sentencesPerSecond: summary(turns.map(({ now }) => sentences / now.decodeSeconds)),
      speedUp: summary(turns.map(({ old, now }) => old.decodeSeconds / now.decodeSeconds)),
      twoThreads: summary(turns.map(({ now, two }) => now.decodeSeconds / two.decodeSeconds)),
      megabytes: summary(turns.map(({ now }) => now.megabytes)),
      secondWorker: summary(turns.map(({ now, two }) => two.megabytes - now.megabytes)),
    });
  }
}
