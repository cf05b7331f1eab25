/**
 * On the three Moses models and their whole test sets: how our scores compare with Moses's, and whether every
 * device and thread count gives the same bytes.
 *
 *   deno run -A bench/parity.ts
 */
import { checkScores } from "./check_scores.ts";
import { MOSES_MODELS, translate } from "./run.ts";

const SETTINGS = ["cpu 1", "cpu 2", "cpu 4", "gpu 1"];
const list = await Deno.makeTempFile();

for (const { name, folder, input: file } of MOSES_MODELS) {
  const input = await Deno.readTextFile(file);
  const outputs = new Set<string>();
  for (const [device, threads] of SETTINGS.map((setting) => setting.split(" "))) {
    const { stdout, candidates, gpuCandidates } = await translate([
      ...["-f", `${folder}/moses.ini`, "--device", device, "--threads", threads],
      ...["--n-best", "10", "--distinct", "--n-best-file", list],
    ], input);
    outputs.add(stdout + await Deno.readTextFile(list));
    console.log(name, device, threads, { candidates, gpuCandidates });
  }
  const check = await checkScores(folder, await Deno.readTextFile(list));
  console.log(name, { ...check, isIdentical: outputs.size === 1 });
  if (outputs.size > 1) Deno.exitCode = 1;
}
await Deno.remove(list);
