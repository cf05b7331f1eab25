/**
 * The HTTP server. It is Node's, because Deno's own tells of a client that has gone only through a
 * signal, which costs half as much again for each request.
 */
import { Buffer } from "node:buffer";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import { type AddressInfo, isIPv6 } from "node:net";
import { causeOf, InputError, type Warn } from "../../text/input_error.ts";
import { Access } from "./access.ts";
import { Api, type Call, type Explainer } from "./api.ts";
import type { ServerOptions } from "./options.ts";
import { pageFiles } from "./page/files.ts";
import { HttpError, readParameters } from "./request.ts";
import type { ServedModel } from "./served_model.ts";

/** Longer than the minute for which proxies commonly keep a connection. */
const KEEP_ALIVE_MS = 75_000;
/** How long a server that is closing waits for a client that has stopped sending or reading. */
const STALLED_MS = 10_000;
const DOWNLOADS = "/download_file/";

const PREFLIGHT = {
  "access-control-allow-methods": "GET, POST",
  "access-control-allow-headers": "Authorization, Content-Type",
  "access-control-max-age": "86400",
};

export interface Reply {
  body: string | Uint8Array;
  headers: Record<string, string>;
  status?: number;
}

export interface ServerParts {
  models: ServedModel[];
  /** With none, no key is asked for. */
  keys: string[];
  explainer: Explainer;
  warn: Warn;
}

function json(value: object, status?: number): Reply {
  const headers = { "content-type": "application/json; charset=utf-8" };
  return { body: `${JSON.stringify(value)}\n`, headers, status };
}

export class Server implements AsyncDisposable {
  readonly #http = createServer((request, response) => void this.#handle(request, response));
  readonly #access: Access;
  readonly #api: Api;
  readonly #warn: Warn;
  /** These are the same for everyone, and need no key. */
  readonly #fixed: Map<string, Reply>;
  readonly #calls: Map<string, (call: Call) => object | Promise<object>>;
  /** Calls that have been read and not yet answered. */
  #underWay = 0;
  /** Requests of any kind, from their headers until their answer has left. */
  #unanswered = 0;
  #isClosing = false;
  #deadline?: ReturnType<typeof setTimeout>;

  constructor(readonly options: ServerOptions, { models, keys, explainer, warn }: ServerParts) {
    const api = this.#api = new Api(models, options, explainer);
    this.#access = new Access(options, keys);
    this.#warn = warn;
    this.#http.keepAliveTimeout = KEEP_ALIVE_MS;
    this.#fixed = new Map<string, Reply>([
      ...pageFiles(explainer.style),
      ["/health", json({ status: "ok" })],
      ["/languages", json(api.languages.list())],
      ["/frontend/settings", json(api.settings(this.#access.needsKey))],
    ]);
    this.#calls = new Map<string, (call: Call) => object>([
      ["/translate", (call) => api.translate(call)],
      ["/translate_file", (call) => api.translateFile(call)],
      ["/detect", (call) => api.detect(call)],
      ["/suggest", (call) => api.suggest(call)],
      ["/explain", (call) => api.explain(call)],
    ]);
  }

  /** Returns its address. */
  async listen(): Promise<string> {
    const { host, port } = this.options, name = isIPv6(host) ? `[${host}]` : host;
    await new Promise<void>((resolve, reject) => {
      this.#http.listen(port, host, resolve).once("error", (error: Error & { code?: string }) => {
        const cause = error.code === "EADDRINUSE" ? "it is in use; see --port" : error.message;
        reject(new InputError(`cannot listen on ${name}:${port}: ${cause}`));
      });
    });
    this.#http.on("error", (error) => this.#warn(error.message));
    return `http://${name}:${(this.#http.address() as AddressInfo).port}`;
  }

  /** Takes no more connections, and finishes the requests that have begun. */
  [Symbol.asyncDispose](): Promise<void> {
    this.#isClosing = true;
    const closed = new Promise<void>((resolve) => this.#http.close(() => resolve()));
    this.#closeIfIdle();
    return closed;
  }

  /** A browser opens connections in advance, which would otherwise keep the server up. */
  #closeIfIdle(): void {
    if (!this.#isClosing) return;
    const close = (): void => void (this.#underWay === 0 && this.#http.closeAllConnections());
    clearTimeout(this.#deadline);
    if (this.#unanswered === 0) close();
    else this.#deadline = setTimeout(close, STALLED_MS);
  }

  async #handle(request: IncomingMessage, response: ServerResponse): Promise<void> {
    this.#unanswered++;
    response.on("close", () => {
      this.#unanswered--;
      this.#closeIfIdle();
    });
    const { body, headers, status = 200 } = await this.#answer(request, response)
      .catch((error) => this.#replyTo(error));
    if (this.#isClosing) response.setHeader("connection", "close");
    response.writeHead(status, {
      ...headers,
      "content-length": Buffer.byteLength(body),
      "x-content-type-options": "nosniff",
    }).end(body);
  }

  #replyTo(error: unknown): Reply {
    if (error instanceof HttpError) return json({ error: error.message }, error.status);
    if (error instanceof InputError) return json({ error: error.message }, 400);
    this.#warn(`a request failed: ${causeOf(error)}`);
    return json({ error: "the server failed; its log has the cause" }, 500);
  }

  async #answer(request: IncomingMessage, response: ServerResponse): Promise<Reply> {
    const { headers, method } = request;
    this.#access.checkHost(headers);
    const origin = this.#access.checkOrigin(headers);
    if (origin) {
      response.setHeader("access-control-allow-origin", origin).setHeader("vary", "origin");
    }
    if (method === "OPTIONS") return { body: "", headers: PREFLIGHT };

    // Clients join their base address and a route with too many slashes.
    const [, written, query] = /^([^?]*)\??(.*)/.exec(request.url!)!;
    const path = written.replace(/\/+/g, "/").replace(/(?<=.)\/$/, ""), run = this.#calls.get(path);
    if (!run) return this.#fixed.get(path) ?? this.#download(path);
    if (method !== "POST") {
      response.setHeader("allow", "POST");
      throw new HttpError(405, `${path} takes only POST`);
    }
    const parameters = await readParameters(request, query, this.options.maxRequestBytes);
    this.#access.checkKey(headers, parameters);
    if (this.#underWay >= this.options.maxQueue) {
      response.setHeader("retry-after", "1");
      throw new HttpError(429, `Slowdown: ${this.#underWay} requests are under way`);
    }
    this.#underWay++;
    let isAnswered = false;
    try {
      const isGone = (): boolean => isAnswered || request.socket.destroyed;
      return json(await run({ parameters, headers, isGone }));
    } finally {
      // After an error, the request's other lines are of no use.
      isAnswered = true;
      this.#underWay--;
      this.#closeIfIdle();
    }
  }

  #download(path: string): Reply {
    if (!path.startsWith(DOWNLOADS)) throw new HttpError(404, `there is no route ${path}`);
    const { name, bytes } = this.#api.downloads.get(path.slice(DOWNLOADS.length));
    const encoded = encodeURIComponent(name.toWellFormed()).replace(/['()*]/g, "_");
    const headers = {
      "content-type": "application/octet-stream",
      "content-disposition": `attachment; filename*=UTF-8''${encoded}`,
    };
    return { body: bytes, headers };
  }
}
