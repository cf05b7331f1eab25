import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { cli, ROOT } from "../support/environment.ts";

const read = (path: string) => Deno.readTextFileSync(ROOT + path);
const { version, dependencies, optionalDependencies } = JSON.parse(read("package.json"));
const { imports } = JSON.parse(read("deno.json"));

const source = readdirSync(`${ROOT}src`, { recursive: true, encoding: "utf8" })
  .filter((path) => path.endsWith(".ts")).map((path) => read(`src/${path}`))
  .concat(read("cli.ts")).join("\n");
const libraries = [
  ...Object.keys(imports).filter((name) => source.includes(`from "${name}"`)),
  ...new Set(source.match(/(?<=")npm:[^"]+/g)),
].sort();

Deno.test("npm installs the libraries that the source imports, at the same versions", () => {
  const versions = libraries.map((name) =>
    (imports[name] ?? name).match(/^npm:(.+)@([^/]+)/).slice(1)
  );
  assert.deepEqual(dependencies, Object.fromEntries(versions));
});

Deno.test("an installed copy maps every library, and every name imported from one", () => {
  for (const layout of ["nested", "hoisted"]) {
    const map = JSON.parse(read(`bin/imports/${layout}.json`)).imports;
    assert.deepEqual(Object.keys(map).sort(), libraries);
  }
  const named = [...source.matchAll(/^import \{([^}]*)\} from "(?:npm:)?([\w-]+)["@]/gm)];
  assert.ok(named.length > 0);
  for (const [, names, library] of named) {
    const offered = read(`bin/imports/${library}.js`).match(/export const \{([^}]*)\}/)![1];
    for (const name of names.replace(/type \w+|as \w+/g, "").match(/\w+/g) ?? []) {
      assert.match(offered, new RegExp(`\\b${name}\\b`));
    }
  }
});

Deno.test("npx, npm and the manual pin one Deno", () => {
  const pinned = read(".npmrc").match(/^package=deno@(\d+\.\d+\.\d+)$/m)![1];
  assert.equal(optionalDependencies.deno, pinned);
  assert.ok(read("docs/install.md").includes(`Deno ${pinned}`));
});

Deno.test("--version is the package's", async () => {
  assert.equal((await cli(["--version"])).stdout, `${version}\n`);
});
