/** LibreTranslate's API, and `/explain` beside it. */
import type { IncomingHttpHeaders } from "node:http";
import type { Model } from "../../model/model.ts";
import { formatByName, FORMATS } from "../../text/documents/formats.ts";
import { DocumentTranslator } from "../documents/document.ts";
import type { Translation } from "../translation.ts";
import { Downloads } from "./downloads.ts";
import type { Client, Translate } from "./fair_queue.ts";
import { type Detected, languageName, Languages } from "./languages.ts";
import type { ServerOptions } from "./options.ts";
import { HttpError, type Parameters } from "./request.ts";
import type { ServedModel } from "./served_model.ts";
import { linesOf, mapFew, type TranslatedText, translateTexts } from "./texts.ts";
import { isTrial, isWeblate } from "./weblate.ts";

/** A derivation is large, and is drawn on the thread that answers all requests. */
const MAX_EXPLAINED_LINES = 50;
/** How long a front end waits for the next key before it asks. */
const TYPING_PAUSE_MS = 300;

const EXTENSIONS = Object.values(FORMATS).flatMap(({ extensions }) => extensions)
  .map((extension) => `.${extension}`);

/** The page of `explain`, which lies outside this folder's reach. */
export interface Explainer {
  style: string;
  /** With the derivation and the runners-up that `page` needs. */
  analyse(line: string, translate: Translate): Promise<Translation>;
  page(
    lines: { line: number; input: string; translation: Translation }[],
    model: Model,
    modelName: string,
  ): string;
}

export interface Call extends Client {
  parameters: Parameters;
  headers: IncomingHttpHeaders;
}

interface Direction {
  /** Absent if the text is in the target language already. */
  model?: ServedModel;
  /** Present if the source was `auto`. */
  detected?: Detected;
}

const plain = (text: string): TranslatedText => ({ text, alternatives: [], details: [] });

export class Api {
  readonly languages: Languages;
  readonly downloads = new Downloads();

  constructor(
    models: ServedModel[],
    readonly options: ServerOptions,
    readonly explainer: Explainer,
  ) {
    this.languages = new Languages(models);
  }

  settings(needsKey: boolean): object {
    const { models } = this.languages,
      named = (code: string) => ({ code, name: languageName(code) });
    const pairs = models.map(({ source, target }) => ({
      source: named(source),
      target: named(target),
    }));
    return {
      charLimit: this.options.maxRequestBytes,
      frontendTimeout: TYPING_PAUSE_MS,
      apiKeys: needsKey,
      keyRequired: needsKey,
      suggestions: Boolean(this.options.learn),
      filesTranslation: true,
      supportedFilesFormat: EXTENSIONS,
      language: pairs[0],
      models: pairs,
    };
  }

  detect({ parameters }: Call): Detected[] {
    const [best, ...others] = this.languages.detect(parameters.texts("q"));
    return [best, ...others.filter(({ confidence }) => confidence > 0)];
  }

  async translate(call: Call): Promise<object> {
    const { parameters } = call, texts = parameters.texts("q");
    const format = parameters.optional("format") ?? "text";
    if (format !== "text" && format !== "html") {
      throw new HttpError(400, `the format ${format} is not supported; it must be text or html`);
    }
    const wanted = {
      alternatives: parameters.count("alternatives"),
      hasDetails: parameters.optional("details") === "true",
      isWeblate: isWeblate(call.headers),
    };
    const prose = format === "html" ? texts.map((html) => html.replace(/<[^<>]*>/g, " ")) : texts;
    const { model, detected } = this.#directionOf(call, prose);
    const results = !model
      ? texts.map(plain)
      : format === "text"
      ? await translateTexts(texts, model, call, wanted)
      : await this.#translateHtml(texts, model, call);
    const isList = Array.isArray(parameters.values.q);
    const each = <Part>(partOf: (result: TranslatedText) => Part): Part | Part[] =>
      isList ? results.map(partOf) : partOf(results[0]);
    return {
      translatedText: each(({ text }) => text),
      detectedLanguage: detected && each(() => detected),
      alternatives: wanted.alternatives > 0 ? each(({ alternatives }) => alternatives) : undefined,
      details: wanted.hasDetails ? each(({ details }) => details) : undefined,
    };
  }

  async translateFile(call: Call): Promise<object> {
    const file = call.parameters.file("file"), format = formatByName(file.name);
    if (!format) {
      throw new HttpError(400, `the file's name must end in one of ${EXTENSIONS.join(" ")}`);
    }
    const bytes = await file.bytes(), target = call.parameters.required("target");
    const isAuto = call.parameters.required("source") === "auto";
    // A file's markup is no sign of its language.
    const sources = isAuto
      ? this.languages.sourcesOf(target)
      : [call.parameters.required("source")];
    if (sources.length > 1) {
      throw new HttpError(400, `name the file's language, which may be ${sources.join(" or ")}`);
    }
    const model = this.languages.modelFor(sources[0], target);
    const translated = !model ? bytes : await new DocumentTranslator(
      model.openForDocuments(call),
      { format, warn: () => {} },
    ).translate(bytes, file.name);
    const id = this.downloads.add(
      file.name.replace(/\.\w+$/, (end) => `_${target}${end}`),
      translated,
    );
    const scheme = call.headers["x-forwarded-proto"] === "https" ? "https" : "http";
    return { translatedFileUrl: `${scheme}://${call.headers.host}/download_file/${id}` };
  }

  async suggest(call: Call): Promise<object> {
    if (!this.options.learn) {
      throw new HttpError(403, "this server takes no corrections; start it with --learn");
    }
    const [source, target] = ["q", "s"].map((name) => call.parameters.required(name));
    const [sources, targets] = [source, target].map((text) =>
      linesOf(text).filter((line) => line.trim() !== "")
    );
    if (sources.length !== targets.length || sources.length === 0) {
      const counts = `the text has ${sources.length} and the correction ${targets.length}`;
      throw new HttpError(
        400,
        `a correction needs a line for each line of the text, but ${counts}`,
      );
    }
    const model = this.#modelOf(call, source);
    for (const line of [...sources, ...targets]) model.check(line);
    await model.learn(sources.map((source, i) => ({ source, target: targets[i] })));
    return { success: true };
  }

  async explain(call: Call): Promise<object> {
    const text = call.parameters.required("q"), model = this.#modelOf(call, text);
    const lines = linesOf(text).map((input, i) => ({ line: i + 1, input }))
      .filter(({ input }) => input.trim() !== "");
    if (lines.length > MAX_EXPLAINED_LINES) {
      throw new HttpError(413, `at most ${MAX_EXPLAINED_LINES} lines are explained at once`);
    }
    for (const { input } of lines) model.check(input);
    const translate = model.open(call), { explainer } = this;
    const explained = await Promise.all(lines.map(async (line) => (
      { ...line, translation: await explainer.analyse(line.input, translate) }
    )));
    return { html: explainer.page(explained, model.pool.model, model.name) };
  }

  #directionOf({ parameters, headers }: Call, texts: string[]): Direction {
    const source = parameters.required("source"), target = parameters.required("target");
    const { languages } = this;
    if (isWeblate(headers) && isTrial(texts, source, target)) {
      return { model: languages.find(source, target) };
    }
    const detected = source === "auto" ? languages.detectSource(texts, target) : undefined;
    return { model: languages.modelFor(detected?.language ?? source, target), detected };
  }

  #modelOf(call: Call, text: string): ServedModel {
    const { model } = this.#directionOf(call, [text]);
    if (!model) throw new HttpError(400, "the text is in the target language already");
    return model;
  }

  #translateHtml(texts: string[], model: ServedModel, client: Client): Promise<TranslatedText[]> {
    const settings = { format: "html", warn: () => {} } as const;
    const documents = new DocumentTranslator(model.openForDocuments(client), settings);
    return mapFew(
      texts,
      model.pool.appetite,
      async (html) => plain(await documents.translate(html, "q")),
    );
  }
}
