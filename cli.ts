#!/usr/bin/env -S deno run -A
import type { Command } from "commander";
import manifest from "./package.json" with { type: "json" };
import { warn } from "./src/commands/report.ts";
import { spawnEarly } from "./src/translate/stream/spawn.ts";
import { causeOf } from "./src/text/input_error.ts";

// Loaded on demand, so that translating does not wait for the code of training.
const COMMANDS: Record<string, () => Promise<{ command: Command }>> = {
  translate: () => import("./src/commands/translate.ts"),
  document: () => import("./src/commands/document.ts"),
  serve: () => import("./src/commands/serve.ts"),
  compile: () => import("./src/commands/compile.ts"),
  info: () => import("./src/commands/info.ts"),
  train: () => import("./src/commands/train.ts"),
  tune: () => import("./src/commands/tune.ts"),
  learn: () => import("./src/commands/learn.ts"),
  eval: () => import("./src/commands/eval.ts"),
  check: () => import("./src/commands/check.ts"),
  explain: () => import("./src/commands/explain.ts"),
  bulk: () => import("./src/commands/bulk.ts"),
  bench: () => import("./src/commands/bench.ts"),
  doctor: () => import("./src/commands/doctor.ts"),
};

const HELP = ["-h", "--help"];

async function run(args: string[]): Promise<void> {
  const [first = "-"] = args;
  const isOverview = [...HELP, "-V", "--version"].includes(first);
  if (first.startsWith("-") && !isOverview) args = ["translate", ...args];
  const translates = args[0] === "translate";
  using _worker = translates && !args.some((arg) => HELP.includes(arg)) ? spawnEarly() : undefined;
  const { Command } = await import("commander");
  if (translates) {
    const { withMosesFlags } = await import("./src/compat/moses/flags.ts");
    args = [args[0], ...await withMosesFlags(args.slice(1), warn)];
  }
  const program = new Command("chartloom")
    .description("syntax-based statistical machine translation; the default command is translate")
    .version(manifest.version)
    .exitOverride();
  for (const name of Object.hasOwn(COMMANDS, args[0]) ? [args[0]] : Object.keys(COMMANDS)) {
    program.addCommand((await COMMANDS[name]()).command.exitOverride());
  }
  await program.parseAsync(args, { from: "user" });
}

try {
  await run(Deno.args);
} catch (error) {
  const [{ CommanderError }, { UsageError }] = await Promise.all([
    import("commander"),
    import("./src/options.ts"),
  ]);
  if (error instanceof CommanderError) Deno.exit(error.exitCode === 0 ? 0 : 2);
  if (error instanceof Deno.errors.BrokenPipe) Deno.exit(0);
  warn(causeOf(error));
  Deno.exit(error instanceof UsageError ? 2 : 1);
}
