// The time and memory that constraints add. MODEL is a folder trained with both constraint models; it is
// copied without one or both of them. Each run is a process that translates on one thread, and runs
// alternate, so that a drifting machine treats all alike. The medians are printed.
// usage: deno run -A bench/constraints/overhead.ts MODEL TEXT TREES [ROUNDS] [POP_LIMIT]
import { join } from "node:path";
import process from "node:process";
import { Decoder } from "../../src/decode/decoder.ts";
import { loadModel } from "../../src/decode/load_model.ts";
import type { DecoderOptions } from "../../src/decode/translation.ts";
import { saveModel } from "../../src/model/folder.ts";
import type { Model } from "../../src/model/model.ts";
import { readLines } from "../../src/text/lines.ts";

const COPIES = { none: [], agreement: [0], both: [0, 1] };
const SYSTEMS: [name: string, copy: keyof typeof COPIES, options: DecoderOptions][] = [
  ["no constraints", "none", {}],
  ["agreement, hard", "agreement", { constraints: "hard" }],
  ["agreement, soft", "agreement", { constraints: "soft" }],
  ["both, repair", "both", {
    constraints: "hard",
    inputFormat: "penn",
    clauseProjection: "repair",
  }],
  ["both, always", "both", {
    constraints: "hard",
    inputFormat: "penn",
    clauseProjection: "always",
  }],
];

interface Cost {
  seconds: number;
  mebibytes: number;
}

async function measureHere(folder: string, input: string, options: DecoderOptions): Promise<Cost> {
  const model = await loadModel(folder), lines = await readLines(input);
  const start = performance.now(), decoder = new Decoder(model, options);
  for (const line of lines) decoder.translate(line);
  return {
    seconds: (performance.now() - start) / 1000,
    mebibytes: process.resourceUsage().maxRSS / 1024,
  };
}

async function inChild(...args: string[]): Promise<string> {
  const { success, stdout } = await new Deno.Command(Deno.execPath(), {
    args: ["run", "-A", import.meta.url, ...args],
    stderr: "inherit",
  }).output();
  if (!success) throw new Error("a run failed");
  return new TextDecoder().decode(stdout);
}

function withOnly(model: Model, tables: number[]): Model {
  const all = model.settings.constraints!,
    models = all.models.filter(({ table }) => tables.includes(table));
  const resources = Object.entries(model.resources).filter(([name]) => {
    const table = name === "verbs.table" ? "1" : /^constraints\.(\d+)/.exec(name)?.[1];
    return table === undefined || tables.includes(Number(table));
  });
  const settings = {
    ...model.settings,
    constraints: models.length > 0 ? { ...all, models } : undefined,
  };
  return { ...model, settings, resources: Object.fromEntries(resources) };
}

async function writeCopies(from: string, to: string): Promise<void> {
  const model = await loadModel(from);
  for (const [name, tables] of Object.entries(COPIES)) {
    await saveModel(withOnly(model, tables), join(to, name));
  }
}

const median = (values: number[]): number => values.toSorted((a, b) => a - b)[values.length >> 1];

async function compare(
  [model, text, trees, rounds = "5", popLimit = "100"]: string[],
): Promise<void> {
  const folder = await Deno.makeTempDir(), costs = SYSTEMS.map((): Cost[] => []);
  try {
    // A child's peak memory starts from its parent's, so this process never loads a model.
    await inChild("--copy", model, folder);
    for (let round = 0; round < Number(rounds); round++) {
      for (const [i, [, copy, options]] of SYSTEMS.entries()) {
        const all = JSON.stringify({ ...options, popLimit: Number(popLimit) });
        costs[i].push(
          JSON.parse(
            await inChild("--measure", join(folder, copy), options.inputFormat ? trees : text, all),
          ),
        );
      }
    }
  } finally {
    await Deno.remove(folder, { recursive: true });
  }
  const cell = (i: number, unit: keyof Cost): string => {
    const [base, own] = [0, i].map((system) => median(costs[system].map((cost) => cost[unit])));
    const change = 100 * (own / base - 1);
    return `${own.toFixed(unit === "seconds" ? 2 : 0)} (${change < 0 ? "" : "+"}${
      change.toFixed(1)
    }%)`;
  };
  console.log("| System | Seconds | Peak MiB |\n| - | - | - |");
  SYSTEMS.forEach(([name], i) =>
    console.log(`| ${name} | ${cell(i, "seconds")} | ${cell(i, "mebibytes")} |`)
  );
}

const [task, first, second, third] = Deno.args;
if (task === "--copy") await writeCopies(first, second);
else if (task === "--measure") {
  console.log(JSON.stringify(await measureHere(first, second, JSON.parse(third))));
} else await compare(Deno.args);
