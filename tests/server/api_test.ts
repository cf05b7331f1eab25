// deno-lint-ignore-file no-import-prefix -- only this test needs the clients
import assert from "node:assert/strict";
import * as fc from "fast-check";
import { translate as libreTranslate } from "npm:libretranslate@1.0.1";
import { Translate } from "npm:translate@3.1.0";
import { withDirectives } from "../../src/translate/server/weblate.ts";
import { cli, ROOT, scratch } from "../support/environment.ts";
import { writeModel } from "../discontinuous/support.ts";
import { GAPPED_RULES } from "../explain/support.ts";
import { testWithGpu } from "../support/gpu.ts";
import { EXAMPLE, GERMAN, post, send, serve } from "./support.ts";

const DOG = "Der Hund schläft.", DOG_IN_ENGLISH = "The dog is sleeping.";
const FORM = { "content-type": "application/x-www-form-urlencoded" };
const WEBLATE = { "user-agent": "Weblate/5.11" };

Deno.test("LibreTranslate's API", async (t) => {
  using folder = scratch();
  const french = writeModel(folder, GAPPED_RULES);
  await using server = await serve({ config: [EXAMPLE, `fr:en-GB=${french}`], threads: 2 });
  const { address } = server, url = `${address}/translate`;
  const translate = (values: object, headers = {}) => post(url, { ...GERMAN, ...values }, headers);

  await t.step("16 clients get the bytes of translate, as lines, a list or one text", async () => {
    const lines = [
      ...Deno.readTextFileSync(`${ROOT}examples/corpus/dev.de`).trim().split("\n"),
      "Der Hund schla\u0308ft. Wo ist <b>mein %s</b>?",
      "  - Der Hund\tdie Frau ",
      "\ufeffDer\rHund [X4X]",
      " ",
      "😀",
    ];
    const { stdout } = await cli(["--threads", "1"], `${lines.join("\n")}\n`);
    const expected = stdout.split("\n").slice(0, -1),
      found: string[] = [],
      pending = lines.entries();
    await Promise.all(Array.from({ length: 16 }, async () => {
      for (const [i, q] of pending) found[i] = (await translate({ q })).translatedText;
    }));
    assert.deepEqual(found, expected);
    assert.deepEqual(await translate({ q: lines }), { translatedText: expected });
    assert.deepEqual(await translate({ q: `${lines.join("\n")}\n` }), { translatedText: stdout });
  });

  await t.step("texts keep their line ends and blank lines", async () => {
    assert.deepEqual(await translate({ q: ["Der Hund\r\n\nDie Frau\n", "", DOG] }), {
      translatedText: ["The dog\r\n\nThe woman\n", "", DOG_IN_ENGLISH],
    });
  });

  await t.step("parameters come as a form, a multipart form, a query or untyped JSON", async () => {
    const values = { q: DOG, ...GERMAN }, form = String(new URLSearchParams(values));
    const multipart = new FormData();
    for (const [name, value] of Object.entries(values)) multipart.set(name, value);
    const answers = [
      (await send(url, form, FORM)).text,
      (await send(`${address}//translate/?${form}`, "")).text,
      (await send(url, JSON.stringify(values), { "content-type": "text/plain" })).text,
      await (await fetch(url, { method: "POST", body: multipart })).text(),
    ];
    for (const answer of answers) {
      assert.deepEqual(JSON.parse(answer), { translatedText: DOG_IN_ENGLISH });
    }
    const list = await send(url, "q[0]=Hund&q[1]=Frau&source=de&target=en", FORM);
    assert.equal(JSON.parse(list.text).translatedText.length, 2);
  });

  await t.step("HTML keeps its markup", async () => {
    const q = `<p title="x">Der <b>Hund</b> schläft.\nWo ist mein Buch?</p><script>Hund</script>`;
    assert.deepEqual(await translate({ q, format: "html", alternatives: 2 }), {
      translatedText:
        `<p title="x">The <b>dog</b> is sleeping.\nWhere is my book?</p><script>Hund</script>`,
      alternatives: [],
    });
  });

  await t.step("alternatives are other texts, the best first", async () => {
    const asked = { source: "fr", target: "en", alternatives: 1 };
    assert.deepEqual(await translate({ ...asked, q: ["jouer\nje", "je"] }), {
      translatedText: ["to play\nI", "I"],
      alternatives: [["to gamble\nI"], []],
    });
    const { translatedText, alternatives } = await translate({ q: DOG, alternatives: "3" });
    assert.equal(new Set([translatedText, ...alternatives]).size, 4);
  });

  await t.step("details come for each line, and only if asked for", async () => {
    const { details } = await translate({ q: `${DOG}\nDer Xylofon schläft.`, details: true });
    assert.deepEqual(details.map(({ flags }: { flags: object[] }) => flags), [[], [
      { kind: "copied", source: ["Xylofon"], target: ["Xylofon"], text: "copied: Xylofon" },
    ]]);
  });

  await t.step("languages are listed, and found under other spellings", async () => {
    assert.deepEqual(JSON.parse((await send(`${address}/languages`)).text), [
      { code: "de", name: "German", targets: ["en", "en-GB"] },
      { code: "en", name: "English", targets: [] },
      { code: "fr", name: "French", targets: ["en", "en-GB"] },
      { code: "en-GB", name: "British English", targets: [] },
    ]);
    const { translatedText } = await translate({ q: DOG, source: "DE_at", target: "en-US" });
    assert.equal(translatedText, DOG_IN_ENGLISH);
    assert.equal((await translate({ q: "je", source: "fr", target: "en-US" })).status, 400);
    assert.deepEqual(await translate({ q: DOG, target: "de" }), { translatedText: DOG });
  });

  await t.step("the language is detected among the models'", async () => {
    const detect = async (q: string) =>
      JSON.parse((await send(`${address}/detect`, `q=${q}`)).text);
    assert.deepEqual(await detect("je+veux+jouer+xx"), [{ confidence: 75, language: "fr" }]);
    assert.equal((await detect("123"))[0].confidence, 0);
    for (
      const [q, language, text] of [[DOG, "de", DOG_IN_ENGLISH], ["jouer", "fr", "to play"], [
        "The woman",
        "en",
        "The woman",
      ]]
    ) {
      assert.deepEqual(await translate({ q: [q], source: "auto" }), {
        translatedText: [text],
        detectedLanguage: [{ confidence: 100, language }],
      });
    }
  });

  await t.step("a file is translated and fetched", async () => {
    const upload = async (name: string, content: string, source = "de") => {
      const body = new FormData();
      body.set("file", new File([content], name));
      for (const [key, value] of Object.entries({ ...GERMAN, source })) body.set(key, value);
      return await (await fetch(`${address}/translate_file`, { method: "POST", body })).json();
    };
    const { translatedFileUrl } = await upload("menü.json", `{"a": "Der &Hund", "n": 1}`);
    const { text, headers } = await send(translatedFileUrl);
    assert.equal(text, `{"a": "The &dog", "n": 1}`);
    assert.equal(headers["content-disposition"], "attachment; filename*=UTF-8''men%C3%BC_en.json");
    assert.equal((await send(`${translatedFileUrl}x`)).status, 404);
    assert.match((await upload("a.json", `{\n"a": }`)).error, /^a\.json:2: /);
    assert.match((await upload("a.pdf", "%PDF")).error, /must end in one of/);
    assert.match((await upload("a.txt", DOG, "auto")).error, /de or fr/);
  });

  await t.step("a bad request gets a status and its cause", async () => {
    const bad: [object, RegExp][] = [
      [{}, /q is missing/],
      [{ q: [DOG, 1] }, /list of one or more strings/],
      [{ q: DOG, target: null }, /target is missing/],
      [
        { q: DOG, target: "ja" },
        /de to ja is not supported; this server has de to en, fr to en-GB/,
      ],
      [{ q: DOG, source: "auto", target: "ja" }, /into ja is not supported/],
      [{ q: DOG, format: "pdf" }, /format pdf/],
      [{ q: DOG, alternatives: "many" }, /whole number/],
    ];
    for (const [values, cause] of bad) {
      const { status, error } = await translate(values);
      assert.equal(status, 400);
      assert.match(error, cause);
    }
    const latin1 = Uint8Array.from(`{"q":"ä"}`, (letter) => letter.charCodeAt(0));
    for (const body of ["{", latin1, "q=schl%E4ft&source=de&target=en"]) {
      assert.match(JSON.parse((await send(url, body)).text).error, /cannot be read as .* in UTF-8/);
    }
    assert.equal((await send(url)).status, 405);
    assert.equal((await send(`${address}/other`)).status, 404);
    assert.equal((await post(`${address}/suggest`, { q: DOG, s: "Dog", ...GERMAN })).status, 403);
  });

  await t.step("Weblate's trial is answered, and its placeholders stay whole", async () => {
    const trial = { q: ["test"], source: "en", target: "de", api_key: "" };
    assert.deepEqual(await translate(trial, WEBLATE), { translatedText: ["test"] });
    assert.equal((await translate(trial)).status, 400);
    assert.deepEqual(await translate({ q: ["[X0X]: Der [X9X]Hund[X16X] schläft."] }, WEBLATE), {
      translatedText: ["[X0X]: The [X9X]dog[X16X] is sleeping."],
    });
  });
});

Deno.test("Weblate's placeholders come back to their places", () => {
  const parts = fc.constantFrom("[X0X]", "[X12X]", "%s", "%%", "%", "%1$s", "s", " ", "5");
  fc.assert(
    fc.property(fc.array(parts), (given) => {
      const { line, restore } = withDirectives(given.join(""));
      assert.equal(restore(line), given.join(""));
    }),
    { seed: 1, numRuns: 500 },
  );
  assert.equal(withDirectives("[X0X] of [X6X]").restore("%2$s: %1$s"), "[X6X]: [X0X]");
});

// Both would go to a public host if they had no address.
Deno.test("two clients from npm work, with a key", async () => {
  await using server = await serve({ apiKey: "secret" });
  const asked = { query: DOG, target: "en", apiurl: server.address };
  assert.equal(await libreTranslate({ ...asked, apiKey: "secret" }), DOG_IN_ENGLISH);
  assert.equal(await libreTranslate({ ...asked, apiKey: "wrong" }), undefined);
  const client = (key: string) =>
    Translate({ engine: "libre", url: `${server.address}/translate`, key });
  await assert.rejects(client("wrong")(DOG, { from: "de", to: "en" }), /Invalid API key/);
  assert.equal(await client("secret")(DOG, { from: "de", to: "en" }), DOG_IN_ENGLISH);
});

testWithGpu("requests share the GPU's batches, also with those that ask for more", async () => {
  using folder = scratch();
  await using server = await serve({
    config: `fr:en=${writeModel(folder, GAPPED_RULES)}`,
    device: "gpu",
  });
  const answers = await Promise.all(
    Array.from({ length: 40 }, (_, i) =>
      post(`${server.address}/translate`, {
        q: `jouer ${i}`,
        source: "fr",
        target: "en",
        alternatives: i % 2,
      })),
  );
  assert.deepEqual(
    answers,
    answers.map((_, i) => (
      { translatedText: `to play ${i}`, ...i % 2 && { alternatives: [`to gamble ${i}`] } }
    )),
  );
  const { candidates, rounds } = server.models[0].pool.gpuStats;
  assert.ok(
    candidates > 0 && rounds < answers.length,
    `${candidates} candidates in ${rounds} rounds`,
  );
});
