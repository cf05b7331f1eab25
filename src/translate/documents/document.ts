/** One document, from its bytes or its text to those of its translation. It touches no file. */
import { conventionsOf, guessLanguage } from "../../languages/mod.ts";
import { decodeDocument } from "../../text/documents/encoding.ts";
import {
  formatByContent,
  formatByName,
  type FormatName,
  FORMATS,
  isBilingual,
} from "../../text/documents/formats.ts";
import { loadFormat, TOP_BYTES } from "../../text/documents/formats.ts";
import { lineFinder, type Segment, type TextFormat } from "../../text/documents/segment.ts";
import { splice } from "../../text/documents/splice.ts";
import { InputError, type Warn } from "../../text/input_error.ts";
import {
  type Counts,
  type LineTranslator,
  type LineTranslators,
  translateSegments,
} from "./segments.ts";

export interface DocumentSettings {
  format?: FormatName;
  encoding?: string;
  /** Without it, or if `doubts` is false, no entry is noted as doubtful. */
  minConfidence?: number;
  doubts?: boolean;
  warn: Warn;
}

interface Job {
  format: TextFormat;
  lines: LineTranslator;
  minConfidence?: number;
  file: string;
}

/** The extension tells, or else the content. */
export function formatOf(content: string | Uint8Array, file: string): FormatName {
  const top = typeof content === "string"
    ? new TextEncoder().encode(content.slice(0, TOP_BYTES))
    : content;
  const format = formatByName(file) ?? formatByContent(top);
  if (format) return format;
  const start = new TextDecoder().decode(top.subarray(0, 100));
  // Other archives, PDF, RTF, other XML, binary files and gzip.
  if (!/^(?:PK\W{2}|%PDF|\{\\rtf|\s*<\?xml)|\0\0\0|^.\ufffd[\b]/.test(start)) return "text";
  const names = Object.keys(FORMATS).join(", ");
  throw new InputError(`is in none of the formats of documents, which are ${names}`, { file });
}

function sampleOf(segments: Segment[]): string[] {
  return segments.slice(0, 200).flatMap(({ pieces }) =>
    pieces.filter((piece) => typeof piece === "string")
  );
}

export class DocumentTranslator {
  /** Of all its documents so far. */
  readonly counts: Counts = { sentences: 0, inPieces: 0, refused: 0, doubtful: 0 };

  constructor(readonly translators: LineTranslators, readonly settings: DocumentSettings) {}

  /** Gives text for text, and bytes for bytes. `file` is for errors, and may tell the format. */
  translate<Content extends string | Uint8Array>(
    content: Content,
    file: string,
  ): Promise<Content extends string ? string : Uint8Array>;
  async translate(content: string | Uint8Array, file: string): Promise<string | Uint8Array> {
    const name = this.settings.format ?? formatOf(content, file);
    const notesDoubts = isBilingual(name) && this.settings.doubts !== false;
    const minConfidence = notesDoubts ? this.settings.minConfidence : undefined;
    // The workers start while the parser loads.
    const lines = this.translators
      .translatorFor("holdsMessages" in FORMATS[name], minConfidence !== undefined);
    const format = await loadFormat(name), job = { format, lines, minConfidence, file };
    if (typeof content === "string") {
      if ("translatedParts" in format) {
        throw new TypeError(`${FORMATS[name].title} must be given as bytes`);
      }
      const mark = content.startsWith("\ufeff") ? "\ufeff" : "";
      return mark + await this.#translateText(content.slice(mark.length), job);
    }
    if (!("translatedParts" in format)) {
      return await this.#translateBytes(content, job, this.settings.encoding);
    }
    const { readZip, unpack, withContent, writeZip } = await import("../../text/documents/zip.ts");
    const parts = readZip(content, file);
    const texts = parts.filter(({ name }) => format.translatedParts.test(name));
    if (texts.length === 0) {
      throw new InputError(`is a zip archive, but not ${FORMATS[name].title}`, { file });
    }
    let hasChanged = false;
    for (const [i, bytes] of unpack(texts, file).entries()) {
      const translated = await this.#translateBytes(bytes, {
        ...job,
        file: `${file}/${texts[i].name}`,
      });
      if (translated === bytes) continue;
      Object.assign(texts[i], withContent(texts[i], translated));
      hasChanged = true;
    }
    return hasChanged ? writeZip(parts) : content;
  }

  async #translateBytes(bytes: Uint8Array, job: Job, encoding?: string): Promise<Uint8Array> {
    const { text, encode } = decodeDocument(bytes, job.format, job.file, encoding);
    return encode(await this.#translateText(text, job), this.settings.warn);
  }

  async #translateText(text: string, { format, lines, minConfidence, file }: Job): Promise<string> {
    const { counts } = this, lineAt = lineFinder(text);
    const segments = format.segments(text, {
      file,
      targetLanguage: lines.targetLanguage,
      warn: this.settings.warn,
    });
    const translations = await translateSegments(segments, {
      translator: lines,
      conventions: lines.conventions ?? conventionsOf(guessLanguage(sampleOf(segments))),
      minConfidence,
      counts,
      warn: ({ span }, message) => this.settings.warn(`${file}:${lineAt(span[0])}: ${message}`),
    });
    return splice(text, translations);
  }
}
