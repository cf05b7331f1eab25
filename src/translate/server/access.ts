/** Who may call the server. Any page that the user's browser opens can send requests to it. */
import { createHash, timingSafeEqual } from "node:crypto";
import type { IncomingHttpHeaders } from "node:http";
import { isIP } from "node:net";
import { UsageError } from "../../options.ts";
import { InputError } from "../../text/input_error.ts";
import { readLines } from "../../text/lines.ts";
import { KEY_VARIABLE, type ServerOptions } from "./options.ts";
import { HttpError, type Parameters } from "./request.ts";

/** A key that was meant but is empty must not leave the server open. */
export async function readKeys({ apiKey, apiKeyFile: file }: ServerOptions): Promise<string[]> {
  const keys = file === undefined ? [] : (await readLines(file)).map((line) => line.trim());
  if (file !== undefined && !keys.some(Boolean)) throw new InputError("holds no key", { file });
  const key = apiKey ?? (file === undefined ? Deno.env.get(KEY_VARIABLE) : undefined);
  if (key?.trim() === "") {
    throw new UsageError(`${apiKey === undefined ? KEY_VARIABLE : "--api-key"} is empty`);
  }
  return [...keys, key?.trim() ?? ""].filter(Boolean);
}

export function isLoopback(host: string): boolean {
  return /^(?:localhost|127(?:\.\d+){3}|::1)$/i.test(host);
}

function nameIn(host: string): string {
  return host.toLowerCase().replace(/^\[(.*)\](?::\d+)?$|^([^:]*?)\.?(?::\d+)?$/, "$1$2");
}

const digestOf = (key: string): Uint8Array => createHash("sha256").update(key).digest();

export class Access {
  readonly #names: string[];
  readonly #origins: string[];
  readonly #digests: Uint8Array[];

  constructor({ host, allowHost = [], allowOrigin = [] }: ServerOptions, keys: string[]) {
    this.#names = ["localhost", host, ...allowHost].map(nameIn);
    this.#origins = allowOrigin;
    this.#digests = keys.map(digestOf);
  }

  get needsKey(): boolean {
    return this.#digests.length > 0;
  }

  /** Another site can point a name of its own at this server, but not an address. */
  checkHost({ host = "" }: IncomingHttpHeaders): void {
    const name = nameIn(host);
    if (this.#names.includes(name) || isIP(name)) return;
    throw new HttpError(403, `the host "${name}" is not allowed; see --allow-host`);
  }

  /** Returns the origin if it is an allowed one, other than the server's own. */
  checkOrigin({ origin, host = "" }: IncomingHttpHeaders): string | undefined {
    if (origin === undefined || this.#origins.includes(origin)) return origin;
    if (origin.replace(/^https?:\/\//, "") === host.toLowerCase()) return undefined;
    throw new HttpError(403, `the origin "${origin}" is not allowed; see --allow-origin`);
  }

  /** The statuses are LibreTranslate's. The npm package of that name spells it `apiKey`. */
  checkKey({ authorization = "" }: IncomingHttpHeaders, parameters: Parameters): void {
    if (!this.needsKey) return;
    const key = parameters.optional("api_key") ?? parameters.optional("apiKey") ??
      /^Bearer +(.+)/i.exec(authorization)?.[1];
    if (key === undefined) throw new HttpError(400, "this server needs an API key, as api_key");
    const digest = digestOf(key);
    if (this.#digests.some((known) => timingSafeEqual(known, digest))) return;
    throw new HttpError(403, "Invalid API key");
  }
}
