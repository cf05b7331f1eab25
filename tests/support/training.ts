import { loadModel, translate, type TranslateOptions } from "../../mod.ts";
import { UNMETERED } from "../../src/progress.ts";
import { onThreads } from "../../src/train/shards/threads.ts";
import { train, type TrainOptions } from "../../train.ts";
import { scratch } from "./environment.ts";

export const linesOf = (texts: string[]) => texts.map((text) => `${text}\n`).join("");

/** Trains on `files`, which are contents by option, and gives the notices and a translator. */
export async function trainOn(
  files: Record<string, string | string[] | Uint8Array>,
  options: Partial<TrainOptions> = {},
) {
  using folder = scratch();
  const paths = Object.entries(files).map((
    [name, text],
  ) => [name, folder.write(name, Array.isArray(text) ? linesOf(text) : text)]);
  const out = `${folder.path}/model`;
  let log = "";
  const onProgress = ({ message }: { message: string }) =>
    log += `${message.replaceAll(`${folder.path}/`, "")}\n`;
  await train({ ...Object.fromEntries(paths), out, threads: 1, onProgress, ...options });
  const model = await loadModel(out);
  const run = (line: string, options?: TranslateOptions) => translate(model, line, options).text;
  return { log, model, run };
}

/**
 * A CoNLL-U sentence from rows of `form/UPOS/head/relation`, and `3-4/form` for a contraction. `+`
 * ends one without a space.
 */
export function conllu(...rows: string[]) {
  let id = 0;
  return linesOf([
    ...rows.map((row) => {
      const [form, upos, head = "_", relation = "_"] = row.replace(/\+$/, "").split("/");
      const columns = /^\d+-\d+$/.test(form)
        ? [form, upos, ..."_______"]
        : [++id, form, "_", upos, "_", "_", head, relation, "_"];
      return [...columns, row.endsWith("+") ? "SpaceAfter=No" : "_"].join("\t");
    }),
    "",
  ]);
}

/** What a step of training needs, with a temporary folder of its own. */
export function stepResources(threads = 1, memory = 2 ** 30) {
  const folder = scratch(), local = onThreads(threads), meter = UNMETERED;
  return {
    folder: folder.path,
    threads,
    memory,
    local,
    shards: local,
    meter,
    [Symbol.dispose]: folder[Symbol.dispose],
  };
}
