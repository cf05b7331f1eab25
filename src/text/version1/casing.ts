const ENDS_SENTENCE = /^[.!?]$/;
const WORD = /[\p{L}\p{N}]/u;

/** The positions of the words that open a sentence, whose capital says nothing about them. */
function sentenceStarts(tokens: string[]): number[] {
  const starts: number[] = [];
  let awaited = true;
  tokens.forEach((token, at) => {
    const opensSpeech = token === '"' && tokens[at - 1] === ":";
    if (opensSpeech || ENDS_SENTENCE.test(token)) awaited = true;
    else if (awaited && WORD.test(token)) {
      starts.push(at);
      awaited = false;
    }
  });
  return starts;
}

function capitalize(word: string): string {
  // iPhone, addresses and the like keep their spelling.
  if (!/^\p{Ll}[^\p{Lu}@/]*$/u.test(word) || word.startsWith("www.")) return word;
  return word.replace(/^./u, (letter) => letter.toUpperCase());
}

/** Gives a sentence's first word, and any word in an unseen spelling, its usual case. */
export class Truecaser {
  readonly #known: Set<string>;
  readonly #usual = new Map<string, string>();

  /** `forms` are all spellings of the training text, a word's usual one first. */
  constructor(forms: string[]) {
    this.#known = new Set(forms);
    for (const form of forms.toReversed()) this.#usual.set(form.toLowerCase(), form);
  }

  truecase(tokens: string[]): string[] {
    const starts = new Set(sentenceStarts(tokens));
    return tokens.map((token, at) => {
      if (!starts.has(at) && this.#known.has(token)) return token;
      return this.#usual.get(token.toLowerCase()) ?? token;
    });
  }
}

/** The inverse of truecasing: a capital at the start of each sentence. */
export function capitalizeSentences(tokens: string[]): string[] {
  const result = [...tokens];
  for (const at of sentenceStarts(tokens)) result[at] = capitalize(tokens[at]);
  return result;
}
