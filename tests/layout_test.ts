import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { ROOT } from "./support/environment.ts";

/** A folder imports only from those before it. The files at the top of src/ come first. */
const ORDER = "text model languages features search compat translate measure train commands".split(
  " ",
);
const rank = (file: string) => file.includes("/") ? ORDER.indexOf(file.split("/")[0]) : -1;

type Imports = Map<string, string[]>;

/** Type imports, dynamic ones and the modules of workers all count. */
const importsOf = (file: string, text: string) =>
  Array.from(text.matchAll(/"(\.\.?\/[^"]+\.ts)"/g), ([, path]) => join(dirname(file), path));

const source: Imports = new Map(
  readdirSync(`${ROOT}src`, { recursive: true, encoding: "utf8" })
    .filter((file) => file.endsWith(".ts"))
    .map((file) => [file, importsOf(file, Deno.readTextFileSync(`${ROOT}src/${file}`))]),
);

function findCircle(imports: Imports) {
  const cleared = new Set<string>();
  const visit = (file: string, path: string[]): string[] | undefined => {
    if (path.includes(file)) return [...path.slice(path.indexOf(file)), file];
    if (cleared.has(file)) return undefined;
    for (const next of imports.get(file) ?? []) {
      const circle = visit(next, [...path, file]);
      if (circle) return circle;
    }
    cleared.add(file);
  };
  return imports.keys().map((file) => visit(file, [])).find(Boolean);
}

const edges = [...source].flatMap(([file, targets]) => targets.map((target) => [file, target]));

Deno.test("a folder imports only from those before it", () => {
  assert.ok(edges.length > source.size);
  assert.deepEqual([...source.keys()].filter((file) => file.includes("/") && rank(file) < 0), []);
  assert.deepEqual(edges.filter(([file, target]) => rank(target) > rank(file)), []);
});

Deno.test("the languages are reached only through their two entry points", () => {
  const fromOutside = edges.filter(([a, b]) =>
    !a.startsWith("languages/") && b.startsWith("languages/")
  );
  assert.deepEqual(
    new Set(fromOutside.map(([, b]) => b)),
    new Set(["languages/mod.ts", "languages/train.ts"]),
  );
  assert.deepEqual(fromOutside.filter(([a]) => a.startsWith("search/")), []);
});

Deno.test("no imports form a circle", () => {
  assert.equal(findCircle(source), undefined);
  const circular = new Map([["a", ["b"]], ["b", ["d", "c"]], ["c", ["b"]]]);
  assert.deepEqual(findCircle(circular), ["b", "c", "b"]);
});
