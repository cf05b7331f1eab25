import assert from "node:assert/strict";
import { existsSync, readdirSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { seededRandom } from "../../src/random.ts";
import { cli, ROOT, spawnCli } from "../support/environment.ts";

/** Each line joins two of the example's sentences, and its number shows any that is out of place. */
export function corpus(lines: number) {
  const sentences = Deno.readTextFileSync(`${ROOT}examples/corpus/train.de`).trim().split("\n");
  const random = seededRandom(lines);
  const pick = () => sentences[Math.floor(random() * sentences.length)];
  return Array.from({ length: lines }, (_, i) => i % 97 ? `${pick()} ${i} ${pick()}\n` : "\n")
    .join("");
}

export async function translated(input: string, ...options: string[]) {
  return (await cli(["translate", "--input", input, ...options])).stdout;
}

/** The names of the finished shards of the job that writes `output`. */
export function doneShards(output: string) {
  const folder = `${output}.bulk/job/done`;
  return existsSync(folder) ? readdirSync(folder).filter((name) => /^\d+$/.test(name)).sort() : [];
}

/** A command in the background, for `await using`. */
export function background(args: string[], options: Deno.CommandOptions = {}) {
  const child = spawnCli(args, { stdin: "null", stdout: "null", ...options });
  const run = {
    stderr: "",
    hasEnded: false,
    /** Waits for something that must come about while the command runs. */
    async until(look: () => unknown, pauseMs = 5) {
      for (const deadline = Date.now() + 120_000; !await look(); await sleep(pauseMs)) {
        assert.ok(!run.hasEnded && Date.now() < deadline, `never ${look}\n${run.stderr}`);
      }
    },
    pause: () => child.kill("SIGSTOP"),
    async end(signal?: Deno.Signals) {
      try {
        if (signal && !run.hasEnded) child.kill(signal);
      } catch { /* It ended just now. */ }
      await reading;
      return child.status;
    },
    async [Symbol.asyncDispose]() {
      await run.end("SIGKILL");
    },
  };
  const reading = (async () => {
    for await (const text of child.stderr.pipeThrough(new TextDecoderStream())) run.stderr += text;
    run.hasEnded = true;
  })();
  return run;
}
