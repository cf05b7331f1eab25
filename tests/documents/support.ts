import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import type { FormatName } from "../../src/text/documents/formats.ts";
import { Decoder } from "../../src/translate/decoder.ts";
import { DocumentTranslator } from "../../src/translate/documents/document.ts";
import { handleOf } from "../../src/translate/library/models.ts";
import { loadModel } from "../../src/translate/load_model.ts";
import { loadFiles } from "../support/tiny_models.ts";

export const TOKEN = /(<\/?x\d+\/?>|\{\d+\}|%[sd])/;

/** Documents with a function in place of a model. It notes the lines and the warnings. */
export function documentsBy(
  translate: (line: string) => string,
  format?: FormatName,
  { targetLanguage = "en", encoding = undefined as string | undefined } = {},
) {
  const lines: string[] = [], warnings: string[] = [];
  const translator = {
    translate: (line: string) => Promise.resolve((lines.push(line), { text: translate(line) })),
    appetite: 1,
    carriesTags: true,
    targetLanguage,
  };
  const warn = (message: string) => void warnings.push(message);
  const documents = new DocumentTranslator({ translatorFor: () => translator }, {
    format,
    encoding,
    warn,
  });
  return Object.assign(documents, { asked: lines, warnings });
}

/** A translation that shows what was translated, and that is easily undone. */
export const shout = (line: string) =>
  line.split(TOKEN).map((part, i) => i % 2 ? part : part.toUpperCase()).join("");

export const shouted = (format: FormatName, text: string) =>
  documentsBy(shout, format).translate(text, "in");

/** The lines that the model is asked for. */
export async function linesOf(format: FormatName, text: string) {
  const documents = documentsBy(shout, format);
  await documents.translate(text, "in");
  return documents.asked;
}

let decoder: Decoder | undefined;

export async function byExampleModel(format: FormatName, text: string) {
  decoder ??= new Decoder(await loadModel());
  return await documentsBy((line) => decoder!.translate(line).text, format).translate(text, "in");
}

export const has = (...paths: string[]) => paths.every((path) => existsSync(path));
export const bytesOf = (text: string) => new TextEncoder().encode(text);
export const textOf = (bytes: Uint8Array) => new TextDecoder().decode(bytes);

/** The output of a program that must succeed. */
export async function run(program: string, args: string[], input: string | Uint8Array = "") {
  const options = { args, stdin: "piped", stdout: "piped", stderr: "piped" } as const;
  const child = new Deno.Command(program, options).spawn();
  const feeding = new Blob([input as BlobPart]).stream().pipeTo(child.stdin).catch(() => {});
  const { code, stdout, stderr } = await child.output();
  await feeding;
  assert.equal(code, 0, textOf(stderr));
  return stdout;
}

export const srt = (...cues: string[]) =>
  cues.map((cue, i) => `${i + 1}\n00:00:0${i},000 --> 00:00:0${i},900\n${cue}\n`).join("\n");

/** A cdec model with no rule but for one word, so that every word is unknown and copied. */
export async function copyingModel() {
  const ini = "formalism=scfg\ngrammar=rules\nadd_pass_through_rules=true\nweights=weights\n";
  return handleOf(
    await loadFiles({ "cdec.ini": ini, rules: "[X] ||| a ||| a ||| A=1\n", weights: "A 1\n" }),
  );
}
