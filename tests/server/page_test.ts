import assert from "node:assert/strict";
import { CHROMIUM, launchChromium } from "../support/browser.ts";
import { scratch, testNeeding } from "../support/environment.ts";
import { copyOfExample, serve } from "./support.ts";

testNeeding("Chromium", CHROMIUM !== undefined, "the server's page in a browser", async (t) => {
  using folder = scratch();
  await using server = await serve({
    config: copyOfExample(folder),
    learn: true,
    apiKey: "secret",
  });
  await using browser = await launchChromium();
  const page = await browser.newPage({ viewport: { width: 360, height: 1200 } });
  const requested: string[] = [], complaints: string[] = [];
  page.on("request", (request) => requested.push(request.url()));
  page.on("console", (message) => complaints.push(message.text()));
  page.on("pageerror", (error) => complaints.push(error.message));
  await page.goto(server.address);
  const source = page.getByLabel("Text", { exact: true }), target = page.getByLabel("Translation");
  const verdicts = page.getByRole("status", { name: "Confidence and flags" });
  const frame = page.frameLocator("iframe");

  await t.step("it asks for the key, and then translates what is typed", async () => {
    await source.fill("Der Xylofon schläft.");
    await page.getByRole("alert").getByText("needs an API key").waitFor();
    complaints.length = 0;
    await page.getByLabel("API key").fill("secret");
    await verdicts.getByText("copied: Xylofon").waitFor();
    assert.equal(await target.inputValue(), "The Xylofon is sleeping.");
    assert.match(await verdicts.innerText(), /^Confidence /);
    assert.equal(await page.getByRole("alert").innerText(), "");
  });

  await t.step("it opens the derivation, within a phone's width", async () => {
    await page.getByText("Derivation").press("Enter");
    await frame.locator(".picture").first().waitFor();
    const words = await frame.locator(".word.source text").allTextContents();
    assert.deepEqual(words.sort(), [".", "Xylofon", "der", "schläft"]);
    assert.equal(await page.evaluate("document.documentElement.scrollWidth"), 360);
  });

  await t.step("a correction is learnt, and markup in it stays text", async () => {
    const marked = `<img src="${server.address}/image"><script>document.title = 1</script>`;
    await source.fill(`Der Hund ${marked}\nDie Frau`);
    await frame.locator(".input", { hasText: marked }).waitFor();
    await target.fill(`The hound ${marked}\nThe woman`);
    await page.getByRole("button", { name: "Save correction" }).click();
    await page.getByText("Saved.").waitFor();
    await frame.locator(".output", { hasText: `The hound ${marked}` }).waitFor();
    assert.equal(await target.inputValue(), `The hound ${marked}\nThe woman`);
    assert.equal(server.models[0].pool.model.corrections!.length, 1);
    assert.ok((await verdicts.innerText()).includes(`100% match: Der Hund ${marked}`));
    assert.equal(await page.locator("main :is(img, script)").count(), 0);
    assert.equal(await frame.locator("img, script").count(), 0);
  });

  await t.step("it loads nothing from elsewhere, and its policy would stop a script", async () => {
    const routes = new Set(requested.map((url) => url.replace(server.address, "")));
    assert.deepEqual(
      routes,
      new Set("/ /page.css /page.js /frontend/settings /translate /explain /suggest".split(" ")),
    );
    assert.deepEqual(complaints, []);
    await assert.rejects(
      page.addScriptTag({ content: "document.title = 1" }),
      /Content Security Policy/,
    );
  });
});
