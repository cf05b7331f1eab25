import assert from "node:assert/strict";
import { chmodSync, existsSync, mkdirSync } from "node:fs";
import { dirname } from "node:path";
import { ROOT, type scratch } from "./environment.ts";

/** Runs a bash script that must succeed at every step, and returns its standard output. */
export type Shell = (script: string) => Promise<string>;

const PATH = Deno.env.get("PATH") ?? "";

export const quote = (text: string) => `'${text.replaceAll("'", "'\\''")}'`;

export function isOnPath(program: string) {
  return PATH.split(":").some((folder) => existsSync(`${folder}/${program}`));
}

/** The Deno that runs the tests is on the PATH, after `bin` if that is given. */
export function shellIn(cwd: string, bin?: string, variables: Record<string, string> = {}): Shell {
  const folders = [...bin ? [bin] : [], dirname(Deno.execPath()), PATH];
  const env = { NO_COLOR: "1", PATH: folders.join(":"), ...variables };
  return async (script) => {
    const args = ["-e", "-o", "pipefail", "-c", script];
    const { code, stdout, stderr } = await new Deno.Command("bash", {
      args,
      cwd,
      env,
      stdin: "null",
    }).output();
    const decoder = new TextDecoder();
    assert.ok(code === 0, `exit code ${code}:\n${decoder.decode(stdout)}${decoder.decode(stderr)}`);
    return decoder.decode(stdout);
  };
}

/** A shell in which `chartloom` and the import `@chartloom/chartloom` are this checkout. */
export function userShell(folder: ReturnType<typeof scratch>): Shell {
  mkdirSync(`${folder.path}/.bin`);
  const launcher = `#!/bin/sh\nexec deno run -A ${quote(`${ROOT}cli.ts`)} "$@"\n`;
  chmodSync(folder.write(".bin/chartloom", launcher), 0o755);
  const imports = {
    "@chartloom/chartloom": import.meta.resolve("../../mod.ts"),
    "@chartloom/chartloom/train": import.meta.resolve("../../train.ts"),
  };
  folder.write("deno.json", JSON.stringify({ imports }));
  return shellIn(folder.path, `${folder.path}/.bin`);
}
