import assert from "node:assert/strict";
import { pathToFileURL } from "node:url";
import type { Page } from "playwright-core";
import { writeModel } from "../discontinuous/support.ts";
import { CHROMIUM, launchChromium } from "../support/browser.ts";
import { cli, scratch, testNeeding } from "../support/environment.ts";
import { GAPPED_RULES, writeOwlModel } from "./support.ts";

/** Words that would each load something from `origin` or make an element, if taken for markup. */
const markupWords = (origin: string) => [
  `<script/src="${origin}/script"></script>`,
  `</title></text></svg><img/src="${origin}/image">`,
  `"><link/rel="stylesheet"/href="${origin}/style">`,
  `'><iframe/src='${origin}/frame'></iframe>`,
  "&lt;b&gt;",
  "<!--",
];

/** Has the markup in its words, labels and feature names, in the best and in a runner-up. */
function markupModel(folder: ReturnType<typeof scratch>, words: string[]) {
  const ini = writeModel(folder, [
    ...GAPPED_RULES,
    "[X][S] [X][<u>] [X] ||| [X][S] [X][<u>] [S] ||| 1 ||| 0-0 1-1",
    `mot [X] ||| ${words[1]} [<u>] ||| 0.5 ||| 0-0`,
    `mot [X] ||| ${words[2]} [<u>] ||| 0.25 ||| 0-0`,
  ]);
  return folder.write("<u>.ini", Deno.readTextFileSync(ini).replaceAll("Rules", "<u>Rules"));
}

const texts = (page: Page, selector: string) => page.locator(selector).allTextContents();

testNeeding("Chromium", CHROMIUM !== undefined, "the page in a browser", async (t) => {
  const served: string[] = [], requested: string[] = [], complaints: string[] = [];
  await using server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, (request) => {
    served.push(new URL(request.url).pathname);
    return new Response("");
  });
  const origin = `http://127.0.0.1:${server.addr.port}`, words = markupWords(origin);
  using folder = scratch();
  const out = `${folder.path}/page.html`, url = pathToFileURL(out).href;
  const lines = ["je ne veux plus jouer", `${words.join(" ")} mot`, "a a b c c d"];
  const args = ["explain", "-f", markupModel(folder, words), "--out", out];
  const { code, stderr } = await cli(args, lines.join("\n"));
  assert.equal(code, 0, stderr);

  await using browser = await launchChromium();
  const page = await browser.newPage({ viewport: { width: 1240, height: 3000 } });
  page.on("request", (request) => requested.push(request.url()));
  page.on("console", (message) => complaints.push(message.text()));
  await page.goto(url);
  await page.locator("details").evaluateAll((all) => all.forEach((details) => details.open = true));

  await t.step("markup in the input and in the model stays text", async () => {
    assert.deepEqual(await texts(page, ".input"), lines);
    // To a model of Moses's, an entity is the character that it stands for.
    const shown = words.map((word) => word === "&lt;b&gt;" ? "<b>" : word);
    assert.deepEqual(await texts(page, "#line-2 .word.source text"), [...shown, "mot"]);
    assert.deepEqual(await texts(page, "#line-2 .word.target text"), [...shown, words[1]]);
    assert.deepEqual(await texts(page, "#line-2 ins"), [words[2]]);
    assert.ok((await texts(page, "#line-2 th")).includes("<u>Rules"));
    assert.ok((await texts(page, "#line-2 .label text")).includes("<u>·7"));
    assert.match(await page.title(), /<u>\.ini$/);
    assert.equal(await page.locator("script, img, link, iframe, u, b").count(), 0);
  });

  await t.step("it shows gaps, links, and each rule's share", async () => {
    assert.equal(await page.locator("#line-1 path.gap").count(), 1);
    assert.equal(await page.locator("#line-3 path.gap").count(), 5);
    assert.equal(await page.locator("#line-1 path.link").count(), 6);
    assert.deepEqual(await texts(page, "#line-1 .unaligned text"), ["to"]);
    // The logarithms of 0.8, 1, 0.25 and 0.5, over that of their product.
    assert.deepEqual(await texts(page, "#line-1 tr.rule .share"), ["10%", "0%", "60%", "30%"]);
    assert.ok((await texts(page, "#line-1 .links li")).includes("veux → do (2), want (4)"));
  });

  await t.step("pointing at a rule dims the others", async () => {
    await page.locator("#line-1 .word", { hasText: "veux" }).hover();
    const dimmed = await page.evaluate(
      `[...document.querySelectorAll("#line-1 .step")].map((g) => getComputedStyle(g).opacity < 1)`,
    );
    assert.deepEqual(dimmed, [true, true, false, true]);
  });

  await t.step("it fits a phone's width", async () => {
    await page.setViewportSize({ width: 360, height: 3000 });
    assert.equal(await page.evaluate("document.documentElement.scrollWidth"), 360);
  });

  await t.step("it makes no request, and breaks no rule of its policy", () => {
    assert.deepEqual({ requested, served, complaints }, {
      requested: [url],
      served: [],
      complaints: [],
    });
  });

  await t.step("it marks a failed constraint and the values that clash", async () => {
    using owls = scratch();
    const path = `${owls.path}/page.html`;
    const options = ["-f", writeOwlModel(owls), "--constraints", "off", "--out", path];
    await cli(["explain", ...options], "eulen schreien\n");
    await page.goto(pathToFileURL(path).href);
    assert.deepEqual(await texts(page, ".failed .label text"), ["✗ X·1", "✗ X·1"]);
    assert.deepEqual(await texts(page, ".failure mark"), ["AGR NUM", "pl", "sg"]);
    assert.deepEqual(await texts(page, ".failure td"), ["pl", "", "sg", "3"]);
    const structures = "section > details > div > .readings tbody :is(th, td)";
    assert.deepEqual(await texts(page, structures), ["NP·2 owls", "pl"]);
  });

  await t.step("its policy alone would stop the markup", async () => {
    const spoiled = Deno.readTextFileSync(out).replace("<main>", `<main>${words[0]}${words[1]}`);
    await page.goto(pathToFileURL(folder.write("spoiled.html", spoiled)).href);
    assert.deepEqual(served, []);
    const unguarded = spoiled.replace("Content-Security-Policy", "");
    await page.goto(pathToFileURL(folder.write("unguarded.html", unguarded)).href);
    assert.deepEqual(served.toSorted(), ["/image", "/script"]);
  });
});
