/** A document or a folder of them, from disk to disk. */
import { basename, dirname, join, resolve, sep } from "node:path";
import { formatByName, isBilingual } from "../../text/documents/formats.ts";
import { fileError, writeAtomically } from "../../text/files.ts";
import { InputError } from "../../text/input_error.ts";
import { type DocumentTranslator, formatOf } from "./document.ts";

/** So many documents are under way together, so that small ones keep all workers busy. */
const FILES_AT_ONCE = 16;

function located<Result>(action: Promise<Result>, file: string): Promise<Result> {
  return action.catch((error) => Promise.reject(fileError(error, file)));
}

export function readDocument(file: string): Promise<Uint8Array> {
  return located(Deno.readFile(file), file);
}

export async function isFolder(path: string): Promise<boolean> {
  return (await located(Deno.stat(path), path)).isDirectory;
}

/** Without links, though its last steps may not exist yet. */
function realPath(path: string): Promise<string> {
  const whole = resolve(path);
  return Deno.realPath(whole).catch(async (error) => {
    if (dirname(whole) === whole) throw error;
    return join(await realPath(dirname(whole)), basename(whole));
  });
}

/** Only a catalogue, which keeps its source, may be translated in place. */
export async function refuseLoss(
  documents: DocumentTranslator,
  input: string,
  output: string,
): Promise<void> {
  if (await realPath(input) !== await realPath(output)) return;
  if (isBilingual(documents.settings.format ?? formatOf(await readDocument(input), input))) return;
  throw new InputError("the translation would replace its source; name another output", {
    file: input,
  });
}

/** Paths from `root`. Hidden files, links to folders and the folder `skipped` are left out. */
async function filesIn(root: string, skipped: string, folder: string = ""): Promise<string[]> {
  const path = join(root, folder), files: string[][] = [];
  for (const { name, isDirectory } of await located(Array.fromAsync(Deno.readDir(path)), path)) {
    if (name.startsWith(".") || join(path, name) === skipped) continue;
    if (isDirectory) files.push(await filesIn(root, skipped, join(folder, name)));
    else if ((await Deno.stat(join(path, name)).catch(() => {}))?.isFile) {
      files.push([join(folder, name)]);
    }
  }
  return files.flat().sort();
}

/** Other files are copied, so that a site keeps its pictures. A bad document spoils no other. */
async function translateFolder(
  documents: DocumentTranslator,
  input: string,
  output: string,
): Promise<void> {
  const [from, to] = [await realPath(input), await realPath(output)],
    { format, warn } = documents.settings;
  if ((from + sep).startsWith(to + sep)) {
    throw new InputError("translations could replace their sources; name another output", {
      file: output,
    });
  }
  const isDocument = (file: string): boolean =>
    format ? formatByName(file) === format : Boolean(formatByName(file));
  const files = await filesIn(from, to),
    total = files.filter(isDocument).length,
    queue = files.values();
  if (total === 0) {
    throw new InputError("holds no file with the extension of a document", { file: input });
  }
  await located(Deno.mkdir(output, { recursive: true }), output);
  let failed = 0;
  await Promise.all(Array.from({ length: FILES_AT_ONCE }, async () => {
    for (const file of queue) {
      const source = join(input, file), target = join(output, file);
      try {
        await located(Deno.mkdir(dirname(target), { recursive: true }), dirname(target));
        if (isDocument(file)) await translateFile(documents, source, target);
        else await writeAtomically(target, (await located(Deno.open(source), source)).readable);
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        warn(error.message);
        failed++;
      }
    }
  }));
  if (failed > 0) {
    throw new InputError(`${failed} of its ${files.length} files were left out`, { file: input });
  }
}

async function translateFile(
  documents: DocumentTranslator,
  input: string,
  output: string,
): Promise<void> {
  await writeAtomically(output, await documents.translate(await readDocument(input), input));
}

export async function translatePaths(
  documents: DocumentTranslator,
  input: string,
  output: string,
): Promise<void> {
  if (await isFolder(input)) return await translateFolder(documents, input, output);
  await refuseLoss(documents, input, output);
  await translateFile(documents, input, output);
}
