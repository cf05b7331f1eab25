import assert from "node:assert/strict";
import { cpSync, existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { ROOT, scratch } from "../support/environment.ts";
import { userShell } from "../support/shell.ts";
import { type Block, parseBlocks, readPages, runBlocks, runnable } from "./blocks.ts";

async function runAsUser(blocks: Block[]) {
  using folder = scratch();
  cpSync(`${ROOT}examples`, `${folder.path}/examples`, { recursive: true });
  await runBlocks(runnable(blocks), userShell(folder));
}

for (const { page, blocks } of readPages()) {
  if (runnable(blocks).length > 0) {
    Deno.test(`the examples in ${page} run`, () => runAsUser(blocks));
  }
}

Deno.test("no command escapes the test in a block without a language", () => {
  const escaped = readPages().flatMap(({ blocks }) => blocks)
    .filter(({ language, text }) => !language && /^(\$|chartloom|deno|np[mx]) /m.test(text));
  assert.deepEqual(escaped.map(({ place }) => place), []);
});

Deno.test("a wrong example fails its page, and a marked one is not run", async () => {
  const run = (...blocks: string[]) =>
    runAsUser(parseBlocks("page", blocks.map((block) => `\`\`\`${block}\n\`\`\`\n`).join("")));
  await run("sh\nword=a", "sh needs=data\nfalse", "console\n$ echo $word |\n  cat\na\n$ true");
  await assert.rejects(run("sh\ntrue", "sh\nfalse | cat\ntrue"), /running page:4\n$/);
  await assert.rejects(run("console\n$ echo a\nb"), /page:1 printed/);
  await assert.rejects(run("ts\nthrow new Error('wrong');"), /Error: wrong/);
});

Deno.test("every link between pages leads to a file and a heading", () => {
  const broken = [...readPages().map(({ page }) => page), "CONTRIBUTING.md"].flatMap((page) =>
    Deno.readTextFileSync(ROOT + page).matchAll(/\]\((?!http)([^)#]*)#?([^)]*)\)/g).filter(
      ([, path, anchor]) => {
        const file = path ? join(ROOT, dirname(page), path) : ROOT + page;
        if (!existsSync(file) || !anchor) return !existsSync(file);
        return !Deno.readTextFileSync(file).matchAll(/^#+ (.*)/gm)
          .some(([, heading]) => heading.toLowerCase().replaceAll(" ", "-") === anchor);
      },
    ).map(([link]) => `${page}: ${link}`).toArray()
  );
  assert.deepEqual(broken, []);
});
