import assert from "node:assert/strict";
import { once } from "node:events";
import { connect } from "node:net";
import { setTimeout } from "node:timers/promises";
import { text } from "node:stream/consumers";
import { CorrectionFile } from "../../src/model/corrections.ts";
import { readPages, runBlocks, runnable } from "../docs/blocks.ts";
import { scratch, spawnCli, testNeeding } from "../support/environment.ts";
import { isOnPath, shellIn } from "../support/shell.ts";
import { copyOfExample, GERMAN, post, serve } from "./support.ts";

async function spawnServer(args: string[]) {
  const env = { CHARTLOOM_API_KEY: "secret" };
  const child = spawnCli(["serve", "--port", "0", ...args], { env, stdin: "null", stdout: "null" });
  const messages = child.stderr.pipeThrough(new TextDecoderStream()).getReader();
  let said = "";
  const waitFor = async (pattern: RegExp) => {
    while (!pattern.test(said)) said += (await messages.read()).value ?? assert.fail(said);
    return pattern.exec(said)![1];
  };
  const port = Number(await waitFor(/at http:.*:(\d+)\n/));
  return {
    child,
    port,
    waitFor,
    call: (route: string, values: object) =>
      post(`http://127.0.0.1:${port}/${route}`, { ...GERMAN, api_key: "secret", ...values }),
    async [Symbol.asyncDispose]() {
      await child[Symbol.asyncDispose]();
      await messages.cancel();
    },
  };
}

Deno.test("a correction holds at once and after a kill, and SIGTERM lets a request finish", async () => {
  using folder = scratch();
  const model = copyOfExample(folder);
  const q = "Der Hund schläft.\n\nWo ist mein Buch?",
    s = "The hound is asleep.\n\nWhere has my book gone?";

  await using first = await spawnServer(["-f", model, "--learn", "--threads", "2"]);
  const translations = async () => {
    const kinds = [{}, { details: true }, { alternatives: 1 }];
    const answers = await Promise.all(
      kinds.map((kind) => first.call("translate", { q: [q, q], ...kind })),
    );
    return [...new Set(answers.flatMap(({ translatedText }) => translatedText))];
  };
  assert.deepEqual(await translations(), ["The dog is sleeping.\n\nWhere is my book?"]);
  assert.equal((await first.call("suggest", { q, s, api_key: "wrong" })).status, 403);
  assert.match(
    (await first.call("suggest", { q, s: "One line." })).error,
    /has 2 and the correction 1/,
  );
  assert.deepEqual(await first.call("suggest", { q, s }), { success: true });
  assert.deepEqual(await translations(), [s]);
  assert.deepEqual(await first.call("suggest", { q: "Der Garten", s: "The yard" }), {
    success: true,
  });
  first.child.kill("SIGKILL");
  await first.child.status;

  await using second = await spawnServer(["-f", model, "--threads", "1"]);
  const body = JSON.stringify({ ...GERMAN, api_key: "secret", q: [q, "Der Garten"] });
  const [idle, busy] = [0, 1].map(() => connect(second.port, "127.0.0.1"));
  const length = new TextEncoder().encode(body).length;
  busy.write(
    `POST /translate HTTP/1.1\r\nHost: localhost\r\nExpect: 100-continue\r\nContent-Length: ${length}\r\n\r\n`,
  );
  await once(busy, "data");
  second.child.kill("SIGTERM");
  await second.waitFor(/finishing/);
  busy.write(body);
  const answer = await text(busy);
  assert.deepEqual(JSON.parse(answer.split("\r\n\r\n")[1]), { translatedText: [s, "The yard"] });
  assert.equal((await second.child.status).code, 0);
  idle.destroy();
});

testNeeding(
  "curl",
  isOnPath("curl"),
  "the manual's correction works, and can be undone from outside",
  async () => {
    using folder = scratch();
    const config = copyOfExample(folder);
    await using server = await serve({ config, learn: true });
    const { blocks } = readPages().find(({ page }) => page === "docs/server.md")!;
    const own = runnable(blocks, "server")
      .map((block) => ({
        ...block,
        text: block.text.replaceAll("localhost:5000", server.address),
      }));
    await runBlocks(own, shellIn(folder.path, undefined, { no_proxy: "127.0.0.1" }));
    await (await CorrectionFile.open(config)).undo([1]);
    const translation = async () =>
      (await post(`${server.address}/translate`, { q: "Der Hund schläft.", ...GERMAN }))
        .translatedText;
    for (
      let tries = 0;
      tries < 300 && await translation() === "The dog is asleep.";
      tries++
    ) await setTimeout(200);
    assert.equal(await translation(), "The dog is sleeping.");
  },
);
