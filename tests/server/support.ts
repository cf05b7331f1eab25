import { cpSync } from "node:fs";
import { type IncomingHttpHeaders, request } from "node:http";
import { text } from "node:stream/consumers";
import { startServer } from "../../src/commands/serve.ts";
import { ROOT, type scratch } from "../support/environment.ts";

export const EXAMPLE = `${ROOT}examples/model`, GERMAN = { source: "de", target: "en" };

export function copyOfExample(folder: ReturnType<typeof scratch>) {
  cpSync(EXAMPLE, `${folder.path}/model`, { recursive: true });
  return `${folder.path}/model`;
}

/** In this process, on a free port of the loopback interface. */
export function serve(options: Parameters<typeof startServer>[0] = {}) {
  return startServer({ port: 0, threads: 1, device: "cpu", ...options });
}

/** Unlike `fetch`, it may set any header. */
export function send(url: string, body?: string | Uint8Array, headers = {}, method?: string) {
  type Answer = { status: number; headers: IncomingHttpHeaders; text: string };
  return new Promise<Answer>((resolve, reject) => {
    const options = {
      method: method ?? (body === undefined ? "GET" : "POST"),
      headers,
      agent: false,
    };
    request(url, options, async (answer) => {
      resolve({ status: answer.statusCode!, headers: answer.headers, text: await text(answer) });
    }).on("error", reject).end(body);
  });
}

/** The answer's fields, with its `status` unless that is 200. */
export async function post(url: string, values: object, headers = {}) {
  const { status, text } = await send(url, JSON.stringify(values), {
    "content-type": "application/json",
    ...headers,
  });
  return { ...JSON.parse(text), ...status !== 200 && { status } };
}
