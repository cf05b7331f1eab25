/** A request's parameters, from JSON, a form or the query. */
import { Buffer } from "node:buffer";
import type { IncomingMessage } from "node:http";

/** The client gets this status, and `{ "error": message }`. */
export class HttpError extends Error {
  constructor(readonly status: number, message: string) {
    super(message);
  }
}

export class Parameters {
  constructor(readonly values: Record<string, unknown>) {}

  /** Clients send null or nothing for what they leave unset. */
  optional(name: string): string | undefined {
    const value = this.values[name] ?? "";
    if (typeof value === "object") throw new HttpError(400, `${name} must be a string`);
    return String(value) || undefined;
  }

  required(name: string): string {
    const value = this.optional(name);
    if (value === undefined) throw new HttpError(400, `the parameter ${name} is missing`);
    return value;
  }

  /** One text or a list of them, of which some may be empty. */
  texts(name: string): string[] {
    const value = this.values[name];
    if (!Array.isArray(value)) return [this.required(name)];
    if (value.length > 0 && value.every((text) => typeof text === "string")) return value;
    throw new HttpError(400, `${name} must be a string, or a list of one or more strings`);
  }

  count(name: string): number {
    const value = this.optional(name) ?? "0";
    if (!/^-?\d+$/.test(value)) throw new HttpError(400, `${name} must be a whole number`);
    return Math.max(0, Number(value));
  }

  file(name: string): File {
    const value = this.values[name];
    if (value instanceof File) return value;
    throw new HttpError(400, `${name} must be a file, sent as multipart/form-data`);
  }
}

/** The rest of a body that is too large is read and dropped, so that its sender gets the answer. */
function readBody(request: IncomingMessage, limit: number): Promise<Uint8Array<ArrayBuffer>> {
  return new Promise((resolve, reject) => {
    const chunks: Buffer<ArrayBuffer>[] = [];
    let size = 0;
    request.on("data", (chunk) => {
      if ((size += chunk.length) <= limit) return chunks.push(chunk);
      chunks.length = 0;
      reject(new HttpError(413, `the request is larger than the limit of ${limit} bytes`));
    });
    request.on("end", () => resolve(chunks.length === 1 ? chunks[0] : Buffer.concat(chunks)));
    request.on("error", () => reject(new HttpError(400, "the request broke off")));
  });
}

const strictUtf8 = new TextDecoder("utf-8", { fatal: true });

function parseJson(text: string): Record<string, unknown> {
  const values = JSON.parse(text);
  if (values && typeof values === "object" && !Array.isArray(values)) return values;
  throw new TypeError("it is not an object");
}

/** A name that comes again makes a list, and so does PHP's `q[]`. */
function formValues(fields: Iterable<[string, unknown]>): Record<string, unknown> {
  const groups = Map.groupBy(fields, ([name]) => name.replace(/\[\d*\]$/, ""));
  return Object.fromEntries(Array.from(groups, ([name, group]) => {
    const isList = group.length > 1 || group[0][0] !== name;
    return [name, isList ? group.map(([, value]) => value) : group[0][1]];
  }));
}

function parseForm(text: string): Record<string, unknown> {
  // URLSearchParams would take escapes that are not UTF-8, and lose their letters.
  for (const escapes of text.match(/(?:%[\da-f]{2})+/gi) ?? []) decodeURIComponent(escapes);
  return formValues(new URLSearchParams(text));
}

export async function readParameters(
  request: IncomingMessage,
  query: string,
  limit: number,
): Promise<Parameters> {
  const body = await readBody(request, limit), type = request.headers["content-type"] ?? "";
  const isMultipart = /^multipart\//i.test(type);
  // Some clients send JSON and call it plain text.
  const isJson = /^[^;]*json/i.test(type) ? body.length > 0 : body[0] === "{".charCodeAt(0);
  try {
    const values = isMultipart
      ? formValues(await new Response(body, { headers: { "content-type": type } }).formData())
      : (isJson ? parseJson : parseForm)(strictUtf8.decode(body));
    if (query === "") return new Parameters(values);
    // A key in the address is meant even where the client adds an empty one.
    const given = Object.entries(values).filter(([, value]) => value !== "" && value !== null);
    return new Parameters({ ...parseForm(query), ...Object.fromEntries(given) });
  } catch {
    const form = isMultipart ? "a multipart form" : isJson ? "a JSON object" : "a form";
    throw new HttpError(400, `the request cannot be read as ${form} in UTF-8`);
  }
}
