/** The workers that translate documents' lines. */
import { finderOf } from "../../features/memory/model.ts";
import { cached } from "../../maps.ts";
import type { Model } from "../../model/model.ts";
import { parseSettings } from "../../text/processing.ts";
import { MemoryLookup } from "../memory/lookup.ts";
import { Pool, type PoolOptions } from "../stream/pool.ts";
import type { LineTranslator, LineTranslators } from "./segments.ts";

/** Documents repeat their headings and labels, so this many lines are remembered. */
const REMEMBERED_LINES = 50_000;

export function translatorOf(pool: Pool, targetLanguage?: string): LineTranslator {
  const stored = pool.model.resources.text, text = stored && parseSettings(stored);
  const reversible = text?.version === 1 ? undefined : text, named = reversible?.target.language;
  const remembered = new Map<string, ReturnType<LineTranslator["translate"]>>();
  let memory: MemoryLookup | undefined;
  const approved = (text: string): string | undefined => {
    // A correction gives the pool a new model.
    if (memory?.model !== pool.model) memory = new MemoryLookup(pool.model);
    return memory.exact(text)?.translation;
  };
  return {
    translate(line) {
      if (remembered.size >= REMEMBERED_LINES) remembered.clear();
      return cached(remembered, line, async () => {
        const { text, error, confidence, flags } = await pool.translate(line);
        return { text, error, confidence, flags };
      });
    },
    get approved() {
      return finderOf(pool.model) && approved;
    },
    get appetite() {
      return pool.appetite;
    },
    carriesTags: reversible !== undefined,
    conventions: reversible?.source,
    targetLanguage: targetLanguage ?? (named === "und" ? undefined : named),
  };
}

/** Messages have accelerators and prose has none, so each has a pool, which starts when it is needed. */
export function pooledTranslators(
  model: Model,
  { targetLanguage, ...options }: PoolOptions & { targetLanguage?: string },
): LineTranslators & Disposable {
  const pools: Pool[] = [], translators = new Map<string, LineTranslator>();
  const start = (accelerators: boolean, confidence: boolean): LineTranslator => {
    // Whatever a moses.ini says, a document's text is no markup.
    const plain = { xmlInput: "pass-through", inputFormat: "text" } as const;
    pools.push(new Pool(model, { ...options, ...plain, accelerators, confidence }));
    return translatorOf(pools.at(-1)!, targetLanguage);
  };
  return {
    translatorFor(isMessages, confidence) {
      const accelerators = options.accelerators ?? isMessages;
      return cached(
        translators,
        `${accelerators} ${confidence}`,
        () => start(accelerators, confidence),
      );
    },
    [Symbol.dispose]: () => pools.forEach((pool) => pool.close()),
  };
}
