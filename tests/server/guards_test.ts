import assert from "node:assert/strict";
import { once } from "node:events";
import { connect } from "node:net";
import { setImmediate } from "node:timers/promises";
import { FairQueue } from "../../src/translate/server/fair_queue.ts";
import { refusal } from "../../src/translate/translation.ts";
import { ROOT, scratch } from "../support/environment.ts";
import { EXAMPLE, GERMAN, post, send, serve } from "./support.ts";

const DOG = { q: "Der Hund", ...GERMAN }, ANSWER = { translatedText: "The dog" };
const CDEC = `${ROOT}tests/fixtures/models/cdec-2`;

Deno.test("the server's guards", async (t) => {
  using folder = scratch();
  await using server = await serve({
    config: [EXAMPLE, `fr:en=${CDEC}`],
    apiKeyFile: folder.write("keys", "\ufeffone\r\n\r\n two \r\n"),
    allowHost: "mt.example",
    allowOrigin: "https://app.example/",
    maxRequestBytes: 2000,
    maxLineLength: 300,
  });
  const { address } = server, url = `${address}/translate?api_key=one`;

  await t.step("it listens on the loopback interface", () => {
    assert.match(address, /^http:\/\/127\.0\.0\.1:\d+$/);
  });

  await t.step("a key is taken from the body, the query or a header", async () => {
    const bare = `${address}/translate`;
    assert.deepEqual(await post(bare, { ...DOG, api_key: "two" }), ANSWER);
    assert.deepEqual(await post(url, { ...DOG, api_key: "" }), ANSWER);
    assert.deepEqual(await post(bare, DOG, { authorization: "Bearer one" }), ANSWER);
    for (const route of ["translate", "translate_file", "detect", "suggest", "explain"]) {
      assert.match(
        (await post(`${address}/${route}`, { ...DOG, api_key: "" })).error,
        /needs an API key/,
      );
      assert.deepEqual(await post(`${address}/${route}`, { ...DOG, api_key: "on" }), {
        status: 403,
        error: "Invalid API key",
      });
    }
    assert.deepEqual(JSON.parse((await send(`${address}/health`)).text), { status: "ok" });
    assert.equal(JSON.parse((await send(`${address}/frontend/settings`)).text).keyRequired, true);
  });

  await t.step("only its own names are taken as Host", async () => {
    for (const host of ["localhost:1", "LOCALHOST.", "[::1]:1", "mt.example"]) {
      assert.deepEqual(await post(url, DOG, { host }), ANSWER);
    }
    for (const host of ["other.example", "localhost.other.example:1", "127.0.0.1.other.example"]) {
      assert.match((await post(url, DOG, { host })).error, /--allow-host/);
      assert.equal((await send(address, undefined, { host })).status, 403);
    }
  });

  await t.step("only its own page and the allowed origins may call it", async () => {
    assert.deepEqual(await post(url, DOG, { origin: address }), ANSWER);
    for (const origin of ["https://other.example", "null", "http://127.0.0.1:1"]) {
      assert.match((await post(url, DOG, { origin })).error, /--allow-origin/);
    }
    const origin = "https://app.example";
    for (const method of ["OPTIONS", "POST"]) {
      const { status, headers } = await send(
        url,
        method === "POST" ? JSON.stringify(DOG) : undefined,
        { origin },
        method,
      );
      assert.deepEqual([status, headers["access-control-allow-origin"]], [200, origin]);
    }
  });

  await t.step("what is too large gets 413", async () => {
    const large = { ...DOG, q: "Hund\n".repeat(100_000) };
    for (const headers of [{}, { "transfer-encoding": "chunked" }]) {
      assert.deepEqual(await post(url, large, headers), {
        status: 413,
        error: "the request is larger than the limit of 2000 bytes",
      });
    }
    for (const format of ["text", "html"]) {
      assert.equal((await post(url, { ...DOG, q: "Hund ".repeat(70), format })).status, 413);
    }
  });

  await t.step("a line cannot make it read a file", async () => {
    const q = `<seg grammar="${CDEC}/grammar"> a </seg>`;
    assert.match(
      (await post(url, { q, source: "fr", target: "en" })).error,
      /cannot name a grammar/,
    );
  });

  await t.step("what it cannot do safely, it refuses at the start", async () => {
    const refused: [Parameters<typeof serve>[0], RegExp][] = [
      [{ port: Number(new URL(address).port) }, /it is in use/],
      [{ apiKey: " " }, /--api-key is empty/],
      [{ apiKeyFile: folder.write("none", "\n") }, /none: holds no key/],
      [{ config: CDEC }, /does not tell its languages; name them, as in -f de:en=/],
      [{ config: `german:en=${CDEC}` }, /no language code/],
      [{ config: [EXAMPLE, `DE:en=${CDEC}`] }, /two models translate de to en/],
      [{ config: [EXAMPLE, CDEC], weightOverwrite: "LM0= 1" }, /belongs to one model/],
      [{ learn: true }, /example model/],
      [{ learn: true, host: "0.0.0.0" }, /set an API key/],
    ];
    for (const [options, cause] of refused) await assert.rejects(serve(options), cause);
  });
});

Deno.test("a full queue gives 429, and a client that goes away frees its place", async () => {
  await using server = await serve({ maxQueue: 1 });
  const url = `${server.address}/translate`, { pool } = server.models[0];
  const translate = pool.translate.bind(pool), started = Promise.withResolvers<void>();
  const held = Promise.withResolvers<void>();
  let translated = 0;
  pool.translate = async (...line) => {
    translated++;
    started.resolve();
    await held.promise;
    return translate(...line);
  };
  const body = JSON.stringify({ ...DOG, q: "Der Hund\n".repeat(20_000) });
  const socket = connect(Number(new URL(url).port), "127.0.0.1");
  socket.write(
    `POST /translate HTTP/1.1\r\nHost: localhost\r\nContent-Length: ${body.length}\r\n\r\n${body}`,
  );
  await started.promise;
  const { status, headers } = await send(url, JSON.stringify(DOG));
  assert.deepEqual([status, headers["retry-after"]], [429, "1"]);
  assert.equal((await send(`${server.address}/health`)).status, 200);
  await once(socket.destroy(), "close");
  held.resolve();
  let answer;
  do answer = await post(url, DOG); while (answer.status === 429);
  assert.deepEqual(answer, ANSWER);
  assert.ok(translated < 1000, `${translated} lines were translated`);
});

Deno.test("a small request waits for few lines of a large one, and for fewer if they are long", async () => {
  const linesBefore = async (line: string, isGpuOpen = false) => {
    const given: string[] = [], client = { isGone: () => false };
    const translate = (text: string) => (given.push(text), setImmediate(refusal("")));
    const queue = new FairQueue({ translate, appetite: 200, isGpuOpen }, 1);
    const large = queue.open(client), all = Array.from({ length: 300 }, () => large(line));
    await Promise.all([...all, queue.open(client)("small")]);
    assert.equal(given.length, 301);
    return given.indexOf("small");
  };
  assert.ok(await linesBefore("Der Hund schläft.") < 50);
  assert.equal(await linesBefore("Hund ".repeat(1000)), 2);
  assert.ok(await linesBefore("Hund", true) >= 200, "a GPU gets its full batches");
});
