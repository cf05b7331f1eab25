import { existsSync } from "node:fs";
import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("../../", import.meta.url));
export const SHARED = fileURLToPath(new URL("../../../shared", import.meta.url));
export const DATA = `${SHARED}/data`;

/** CI may skip nothing, but for what needs ../shared in a clone that has none. */
function maySkip(need: string) {
  return !Deno.env.get("CI") || (need.includes("../shared") && !existsSync(SHARED));
}

/** A test that skips, saying why, where something that it needs is absent. */
export function testNeeding(
  need: string,
  present: boolean,
  name: string,
  fn: (t: Deno.TestContext) => void | Promise<void>,
) {
  if (present) return Deno.test(name, fn);
  if (!maySkip(need)) {
    return Deno.test(name, () => {
      throw new Error(`CI may not skip, and this test needs ${need}`);
    });
  }
  Deno.test({ name: `${name} (skipped: needs ${need})`, ignore: true, fn });
}

export function testWithData(name: string, fn: (t: Deno.TestContext) => void | Promise<void>) {
  testNeeding("../shared/data", existsSync(DATA), name, fn);
}

/** A scratch folder for `using`, removed afterwards. */
export function scratch() {
  const path = Deno.makeTempDirSync({ prefix: "chartloom-" });
  return {
    path,
    /** Writes a file into the folder and returns its path. */
    write(name: string, content: string | Uint8Array) {
      const bytes = typeof content === "string" ? new TextEncoder().encode(content) : content;
      Deno.writeFileSync(`${path}/${name}`, bytes);
      return `${path}/${name}`;
    },
    [Symbol.dispose]: () => Deno.removeSync(path, { recursive: true }),
  };
}

/** Starts the command line with all three streams piped. */
export function spawnCli(args: string[], options: Deno.CommandOptions = {}) {
  return new Deno.Command(Deno.execPath(), {
    args: ["run", "-A", `${ROOT}cli.ts`, ...args],
    stdin: "piped",
    stdout: "piped",
    stderr: "piped",
    ...options,
  }).spawn();
}

/** Runs the command line to its end. */
export async function cli(
  args: string[],
  input: string | Uint8Array = "",
  options: Deno.CommandOptions = {},
) {
  const child = spawnCli(args, options);
  const feeding = new Blob([input as BlobPart]).stream().pipeTo(child.stdin).catch(() => {});
  const { code, stdout, stderr } = await child.output();
  await feeding;
  const decoder = new TextDecoder();
  return { code, stdout: decoder.decode(stdout), stderr: decoder.decode(stderr) };
}
