import { basename, resolve } from "node:path";
import type { Command } from "commander";
import { originsOf } from "../measure/explain/memory.ts";
import { PAGE_END, pageSection, pageStart } from "../measure/explain/page.ts";
import { rivalOptions, withRivals } from "../measure/explain/rivals.ts";
import { STYLE } from "../measure/explain/style.ts";
import { languagesOf } from "../model/history.ts";
import {
  asFlag,
  type Given,
  several,
  type Taken,
  takeOptions,
  text,
  UsageError,
} from "../options.ts";
import { knownTag, standardTag } from "../text/corpora/language_tags.ts";
import { modeNotices } from "../translate/constraint_modes.ts";
import { openCorrections } from "../translate/corrections.ts";
import { forDocuments } from "../translate/documents/options.ts";
import { isLoopback, readKeys } from "../translate/server/access.ts";
import type { Explainer } from "../translate/server/api.ts";
import { SERVER_OPTIONS } from "../translate/server/options.ts";
import { type ModelToServe, ServedModel } from "../translate/server/served_model.ts";
import { Server } from "../translate/server/server.ts";
import {
  DECODING_OPTIONS,
  loadFlaggedModel,
  MODEL_OPTIONS,
  poolOptions,
} from "./decoding_options.ts";
import { defineCommand } from "./define.ts";
import { warn } from "./report.ts";

/** As many as `explain` compares. */
const COMPARED = 5;
const SIGNALS = ["SIGTERM", "SIGINT"] as const;

const OPTIONS = {
  ...SERVER_OPTIONS,
  ...forDocuments(DECODING_OPTIONS),
  config: {
    ...MODEL_OPTIONS.config,
    kind: several(text("path")),
    help: "the models; de:en=PATH also names the languages of one",
  },
} as const;

type Flags = Taken<typeof OPTIONS>;

const EXPLAINER: Explainer = {
  style: STYLE,
  analyse: (line, translate) =>
    withRivals(
      COMPARED,
      (shortLists) => translate(line, { ...rivalOptions(COMPARED), shortLists }),
    ),
  page(lines, model, name) {
    const sections = lines.map((line, i) =>
      pageSection({ ...line, origins: originsOf(model, line.translation) }, model, i === 0)
    );
    return pageStart(name) + sections.join("") + PAGE_END;
  },
};

export const command: Command = defineCommand(
  "serve",
  "translate over HTTP, with LibreTranslate's API and a page for the browser",
  OPTIONS,
  (_flags, _operands, given) => serve(given),
);

async function loadNamed(given: string | undefined, flags: Flags): Promise<ModelToServe> {
  const [, ...named] = /^([\w-]+):([\w-]+)=(.+)/s.exec(given ?? "") ?? [],
    config = named[2] ?? given;
  const unknown = named.slice(0, 2).find((code) => !knownTag(code, [code]));
  if (unknown) {
    throw new UsageError(`${unknown} in ${given} is no language code, such as de or pt-BR`);
  }
  const model = await loadFlaggedModel({ ...flags, config }, true),
    stored = languagesOf(model);
  const [source = stored[0], target = stored[1]] = named;
  if (!source || !target) {
    throw new UsageError(
      `${config} does not tell its languages; name them, as in -f de:en=${config}`,
    );
  }
  modeNotices(model, flags).forEach(warn);
  const name = config ? basename(resolve(config)) : "the example model";
  const corrections = flags.learn ? await openCorrections(config) : undefined;
  return { model, source, target, name, corrections };
}

async function loadModels(flags: Flags): Promise<ModelToServe[]> {
  const paths = flags.config ?? [undefined], models = new Map<string, ModelToServe>();
  const ofOne = Object.keys(MODEL_OPTIONS).find((key) => key !== "config" && key in flags);
  if (ofOne && paths.length > 1) {
    throw new UsageError(`${asFlag(ofOne)} belongs to one model, and cannot be used with several`);
  }
  for (const path of paths) {
    const loaded = await loadNamed(path, flags);
    const pair = `${standardTag(loaded.source)} to ${standardTag(loaded.target)}`;
    if (models.has(pair)) throw new UsageError(`two models translate ${pair}; serve one of them`);
    models.set(pair, loaded);
  }
  return [...models.values()];
}

/** A second signal ends the process at once. */
function firstSignal(): Promise<void> {
  return new Promise((resolve) => {
    let count = 0;
    for (const signal of SIGNALS) {
      Deno.addSignalListener(signal, () => count++ === 0 ? resolve() : Deno.exit(1));
    }
  });
}

/** Disposing of the result finishes the requests under way. */
export async function startServer(given: Given<typeof OPTIONS>) {
  const flags = takeOptions(OPTIONS, given, asFlag), keys = await readKeys(flags);
  if (keys.length === 0 && !isLoopback(flags.host)) {
    const anyone = `anyone who can reach ${flags.host}`;
    if (flags.learn) {
      throw new UsageError(`--learn would let ${anyone} change the model; set an API key`);
    }
    warn(`there is no API key, so ${anyone} can use the server`);
  }
  const options = poolOptions({ ...flags, config: undefined, inputFormat: "text" });
  await using stack = new AsyncDisposableStack();
  const models = (await loadModels(flags))
    .map((model) => stack.use(new ServedModel(model, options, flags.maxLineLength)));
  await Promise.all(models.map(({ pool }) => pool.ready));
  const server = stack.use(new Server(flags, { models, keys, explainer: EXPLAINER, warn }));
  const address = await server.listen();
  return Object.assign(stack.move(), { address, models });
}

async function serve(given: Given<typeof OPTIONS>): Promise<void> {
  await using server = await startServer(given);
  const stopped = firstSignal();
  const pairs = server.models.map(({ source, target }) => `${source} to ${target}`).join(", ");
  warn(`serving ${pairs} at ${server.address}`);
  await stopped;
  warn("finishing the requests under way");
}
