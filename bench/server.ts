// Measures the server against translate, its corrections, and its memory:
//   deno run -A bench/server.ts throughput MODEL SENTENCES [options of both, such as --threads 2]
//   deno run -A bench/server.ts corrections MODEL SOURCES REFERENCES
//   deno run -A bench/server.ts memory MODEL SENTENCES [REQUESTS]
// MODEL is a folder that tells its languages. Corrections go to a copy of it. The server runs with the
// npm command's heap. Throughput is without start-up, in turns, with 16 clients that each send one line a
// request, and then 20 as Weblate does. It fails unless all answers are translate's. Linux only.
import { Buffer } from "node:buffer";
import { cpSync, existsSync } from "node:fs";
import { connect, type Socket } from "node:net";
import { readLines } from "../src/text/lines.ts";
import { CHARTLOOM, inTurns, median, summary, translate } from "./run.ts";

const CLIENTS = 16, TURNS = 3, LIST = 20, SECONDS_A_RUN = 5, CORRECTIONS = 200;
const COMMAND = CHARTLOOM.toSpliced(2, 0, "--v8-flags=--max-semi-space-size=2");

/** It does next to nothing, since it shares the cores with the server. */
class Connection {
  readonly #socket: Socket;
  #received = "";
  #answer = Promise.withResolvers<string>();

  constructor(port: number) {
    this.#socket = connect({ port, host: "127.0.0.1", noDelay: true }).setEncoding("utf8");
    this.#socket.on("error", (error) => this.#answer.reject(error)).on("data", (chunk) => {
      if ((this.#received += chunk).endsWith("}\n")) this.#answer.resolve(this.#received);
    });
  }

  send(request: Uint8Array): Promise<string> {
    [this.#received, this.#answer] = ["", Promise.withResolvers()];
    this.#socket.write(request);
    return this.#answer.promise;
  }

  [Symbol.dispose](): void {
    this.#socket.destroy();
  }
}

function translationIn(answer: string): string | string[] {
  if (!answer.startsWith("HTTP/1.1 200")) throw new Error(`the server answered: ${answer}`);
  return JSON.parse(answer.slice(answer.indexOf("\r\n\r\n"))).translatedText;
}

async function startServer(args: string[]) {
  const child = new Deno.Command(COMMAND[0], {
    args: [...COMMAND.slice(1), "serve", "--port", "0", ...args],
    stderr: "piped",
  }).spawn();
  let said = "", found;
  for await (
    const text of child.stderr.pipeThrough(new TextDecoderStream()).values({ preventCancel: true })
  ) {
    if ((found = /serving (\S+) to (\S+) at .*:(\d+)\n/.exec(said += text))) break;
  }
  if (!found) throw new Error(`the server did not start: ${said}`);
  const [, source, target] = found, port = Number(found[3]);
  const status = (file: string): string => Deno.readTextFileSync(`/proc/${child.pid}/${file}`);
  return {
    port,
    request(route: string, values: object): Uint8Array {
      const body = JSON.stringify({ source, target, ...values });
      return Buffer.from(
        `POST /${route} HTTP/1.1\r\nHost: localhost\r\nContent-Type: application/json\r\n` +
          `Content-Length: ${Buffer.byteLength(body)}\r\n\r\n${body}`,
      );
    },
    /** Sends `count` requests, going round the list. */
    async load(requests: Uint8Array[], count: number, take: (answer: string, at: number) => void) {
      let next = 0;
      await Promise.all(Array.from({ length: CLIENTS }, async () => {
        using connection = new Connection(port);
        for (let at; (at = next++) < count;) {
          take(await connection.send(requests[at % requests.length]), at);
        }
      }));
    },
    megabytes: () => Number(/VmRSS:\s*(\d+)/.exec(status("status"))![1]) * 1024 / 1e6,
    async [Symbol.asyncDispose]() {
      child.kill();
      await child.status;
    },
  };
}

async function throughput(model: string, file: string, ...options: string[]): Promise<void> {
  const args = ["-f", model, ...options], given = (await readLines(file)).filter(Boolean);
  const run = (lines: string[]) => translate(args, `${lines.join("\n")}\n`, COMMAND);
  const times = Math.ceil(SECONDS_A_RUN / (await run(given)).decodeSeconds);
  const lines = Array.from({ length: times }, () => given).flat();
  let expected = "";
  const served = (size: number) => async (): Promise<number> => {
    await using server = await startServer(args);
    const requests = Array.from(
      { length: Math.ceil(lines.length / size) },
      (_, i) =>
        server.request("translate", {
          q: size === 1 ? lines[i] : lines.slice(i * size, (i + 1) * size),
        }),
    );
    const answers: string[] = [], start = performance.now();
    await server.load(requests, requests.length, (answer, at) => answers[at] = answer);
    const seconds = (performance.now() - start) / 1000;
    if (`${answers.flatMap(translationIn).join("\n")}\n` === expected) return seconds;
    throw new Error("the server's translations are not those of translate");
  };
  const turns = await inTurns(TURNS, {
    async translate() {
      const { stdout, decodeSeconds } = await run(lines);
      expected = stdout;
      return decodeSeconds;
    },
    single: served(1),
    lists: served(LIST),
  });
  const share = (kind: "single" | "lists") =>
    summary(turns.map((turn) => turn.translate / turn[kind]));
  console.log(`${lines.length} lines, all with translate's bytes; medians of ${TURNS}`);
  console.log(
    `translate, lines a second\t${summary(turns.map((turn) => lines.length / turn.translate))}`,
  );
  console.log(`share of that, one line a request\t${share("single")}`);
  console.log(`share of that, ${LIST} lines a request\t${share("lists")}`);
}

/** From sending a correction until the corrected translation has come back. */
async function corrections(
  model: string,
  sourceFile: string,
  referenceFile: string,
): Promise<void> {
  const [sources, references] = [await readLines(sourceFile), await readLines(referenceFile)];
  const copy = await Deno.makeTempDir(), times: number[] = [];
  try {
    for (const name of ["model.bin", "weights.txt", "corrections.jsonl"]) {
      if (existsSync(`${model}/${name}`)) cpSync(`${model}/${name}`, `${copy}/${name}`);
    }
    await using server = await startServer(["-f", copy, "--learn"]);
    using connection = new Connection(server.port);
    const ask = async (route: string, values: object) =>
      translationIn(await connection.send(server.request(route, values)));
    for (let at = 0; at < sources.length && times.length < CORRECTIONS; at++) {
      const q = sources[at].trim(), s = references[at].trim();
      if (!q || !s || await ask("translate", { q }) === s) continue;
      const start = performance.now();
      await ask("suggest", { q, s });
      const found = await ask("translate", { q });
      times.push(performance.now() - start);
      if (found !== s) throw new Error(`line ${at + 1} is "${found}" after its correction`);
    }
  } finally {
    await Deno.remove(copy, { recursive: true });
  }
  const [first, middle, most] = [times[0], median(times), Math.max(...times)].map((ms) =>
    ms.toFixed(1)
  );
  console.log(
    `${times.length} corrections took effect; ms: first ${first}, median ${middle}, most ${most}`,
  );
}

/** Each text is new, so that a cache would show. One request in 20 is of another kind, or a bad one. */
async function memory(model: string, file: string, total = "100000"): Promise<void> {
  const lines = (await readLines(file)).filter(Boolean), step = Math.ceil(Number(total) / 10);
  const kinds = [{ details: true }, { alternatives: 2 }, { format: "html" }, { source: "auto" }, {
    target: "",
  }];
  await using server = await startServer(["-f", model]);
  console.log("requests\tresident MB");
  for (let done = 0; done < Number(total); done += step) {
    const requests = Array.from({ length: step }, (_, i) => {
      const kind = i % 20 === 0 ? kinds[i / 20 % kinds.length] : {};
      return server.request("translate", { q: `${lines[i % lines.length]} x${done + i}`, ...kind });
    });
    await server.load(
      requests,
      step,
      (answer) => answer.includes("target is missing") || translationIn(answer),
    );
    console.log(`${done + step}\t${server.megabytes().toFixed(0)}`);
  }
}

const [name, ...args] = Deno.args;
const measures: Record<string, (...args: string[]) => Promise<void>> = {
  throughput,
  corrections,
  memory,
};
await measures[name](...args);
