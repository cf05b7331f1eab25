import { FILE, inGroup, several, SWITCH, type Taken, text, wholeNumber } from "../../options.ts";

export const KEY_VARIABLE = "CHARTLOOM_API_KEY";

const ORIGIN = {
  ...text("origin"),
  demand: "an origin, such as https://example.org",
  take: (origin: string) =>
    /^[\w+.-]+:\/\/[^/\s*]+\/?$/.test(origin) ? origin.replace(/\/$/, "").toLowerCase() : undefined,
};

export const SERVER_OPTIONS = {
  ...inGroup("Server", {
    port: {
      kind: wholeNumber(0, 65535),
      help: "where to listen; 0 is any free one",
      default: 5000,
    },
    host: { kind: text("address"), help: "the interface to listen on", default: "127.0.0.1" },
    learn: { kind: SWITCH, help: "take corrections, and store them in the model's folder" },
  }),
  ...inGroup("Access", {
    apiKeyFile: {
      kind: FILE,
      help: "ask for one of this file's keys, which has one a line",
      usually: `the key in ${KEY_VARIABLE}, or none`,
    },
    apiKey: {
      kind: text("key"),
      help: "ask for this key, which other users of this machine can see",
    },
    allowHost: {
      kind: several(text("name")),
      help: "more names by which clients reach the server",
    },
    allowOrigin: { kind: several(ORIGIN), help: "other sites whose pages may call it" },
  }),
  ...inGroup("Limits", {
    maxRequestBytes: { kind: wholeNumber(1), help: "the size of a request", default: 1 << 20 },
    maxLineLength: { kind: wholeNumber(1), help: "the characters of one line", default: 10_000 },
    maxQueue: { kind: wholeNumber(1), help: "requests under way at once", default: 256 },
  }),
} as const;

export type ServerOptions = Taken<typeof SERVER_OPTIONS>;
