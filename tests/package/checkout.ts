import { cpSync, mkdirSync, readdirSync, writeFileSync } from "node:fs";
import { ROOT, scratch, testNeeding } from "../support/environment.ts";
import { isOnPath, shellIn } from "../support/shell.ts";

const LEFT_OUT = /^(\.git|node_modules|tests|.*\.tgz)$/;

export function testWithNpm(name: string, fn: (t: Deno.TestContext) => Promise<void>) {
  testNeeding("npm and git", isOnPath("npm") && isOnPath("git"), name, fn);
}

/**
 * The working tree as a fresh repository in `chartloom`, an empty folder `elsewhere`, and shells
 * in which npm and Deno install into `prefix`. The paths hold a space.
 */
export async function freshCheckout() {
  const folder = scratch(), base = `${folder.path}/a user`;
  const [path, elsewhere, prefix] = ["chartloom", "elsewhere", "prefix"].map((name) => {
    mkdirSync(`${base}/${name}`, { recursive: true });
    return `${base}/${name}`;
  });
  for (const name of readdirSync(ROOT).filter((name) => !LEFT_OUT.test(name))) {
    cpSync(ROOT + name, `${path}/${name}`, { recursive: true });
  }
  // One test stands for the suite, so that `deno task test` does not run itself for ever.
  mkdirSync(`${path}/tests`);
  writeFileSync(`${path}/tests/one_test.ts`, 'Deno.test("one", () => import("fast-check"));');
  const shell = (cwd: string, variables = {}) =>
    shellIn(cwd, `${prefix}/bin`, {
      npm_config_prefix: prefix,
      npm_config_prefer_offline: "true",
      DENO_INSTALL_ROOT: prefix,
      ...variables,
    });
  await shell(path)(
    "git init -q && git add . && git -c user.name=test -c user.email= commit -qm all --no-gpg-sign",
  );
  return { path, elsewhere, prefix, shell, [Symbol.dispose]: folder[Symbol.dispose] };
}

export type Checkout = Awaited<ReturnType<typeof freshCheckout>>;
