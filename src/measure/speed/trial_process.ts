import type { Trial, TrialResult } from "./trial.ts";

/** Runs trial.ts in a new process. */
export async function spawnTrial(trial: Trial): Promise<TrialResult> {
  const child = new Deno.Command(Deno.execPath(), {
    args: ["run", "-A", "--quiet", "--no-config", import.meta.resolve("./trial.ts")],
    stdin: "piped",
    stdout: "piped",
    stderr: "piped",
  }).spawn();
  // If the child dies before reading, its own message says more than the broken pipe.
  const feeding = new Blob([JSON.stringify(trial)]).stream().pipeTo(child.stdin).catch(() => {});
  const [{ code, stdout, stderr }] = await Promise.all([child.output(), feeding]);
  const decoder = new TextDecoder();
  if (code !== 0) throw new Error(decoder.decode(stderr).trim() || `exited with ${code}`);
  return JSON.parse(decoder.decode(stdout));
}
