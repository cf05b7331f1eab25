/** Translating documents from a program. */
import { FILE, type Given, type Path, take, takeOptions, text } from "../../options.ts";
import type { DocumentTranslator } from "../documents/document.ts";
import { DOCUMENT_OPTIONS, forDocuments } from "../documents/options.ts";
import { pooledTranslators } from "../documents/pools.ts";
import { LIBRARY_SEARCH_OPTIONS } from "../options.ts";
import { internalModel, type Model } from "./models.ts";

const OPTIONS = { ...forDocuments(LIBRARY_SEARCH_OPTIONS), ...DOCUMENT_OPTIONS };

/** The flags of `chartloom document` in camel case, and `unknownWords`. */
export interface DocumentOptions extends Given<typeof OPTIONS> {
  /** Receives warnings, such as of a sentence that was left as it was. Dropped by default. */
  warn?: (message: string) => void;
}

async function withDocuments<Result>(
  model: Model,
  { warn = () => {}, ...given }: DocumentOptions,
  work: (documents: DocumentTranslator) => Promise<Result>,
): Promise<Result> {
  const { format, encoding, minConfidence, doubts, ...options } = takeOptions(OPTIONS, given);
  using translators = pooledTranslators(internalModel(model), { ...options, warn });
  const { DocumentTranslator } = await import("../documents/document.ts");
  const settings = { format, encoding, minConfidence, doubts, warn };
  return await work(new DocumentTranslator(translators, settings));
}

/**
 * Translates a document on worker threads, and gives text for text and bytes for bytes. `name` is for
 * errors, and its extension tells the format. A bad document rejects with an `InputError`.
 *
 * @example Translate HTML
 * ```ts
 * import assert from "node:assert/strict";
 * import { loadModel, translateDocument } from "@chartloom/chartloom";
 *
 * const html = await translateDocument(await loadModel(), "<h1>Der Hund</h1>", { format: "html" });
 * assert.equal(html, "<h1>The dog</h1>");
 * ```
 */
export function translateDocument<Content extends string | Uint8Array>(
  model: Model,
  content: Content,
  { name = "document", ...options }: DocumentOptions & { name?: string } = {},
): Promise<Content extends string ? string : Uint8Array> {
  return withDocuments(
    model,
    options,
    (documents) => documents.translate(content, take(text("name"), name, "name")),
  );
}

/**
 * Translates the file or folder `input` into the file or folder `output`, as `chartloom document`
 * does. If some documents of a folder are bad, it writes the others and then rejects.
 */
export function translateFiles(
  model: Model,
  { input, output, ...options }: DocumentOptions & { input: Path; output: Path },
): Promise<void> {
  return withDocuments(model, options, async (documents) => {
    const { translatePaths } = await import("../documents/files.ts");
    await translatePaths(documents, take(FILE, input, "input"), take(FILE, output, "output"));
  });
}
