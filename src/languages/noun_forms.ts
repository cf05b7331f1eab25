/** The commonest inflections of nouns in a few languages, by their endings alone. Model-written. */

/** A word that ends in the first has a form that ends in the second instead. */
type Ending = [base: string, form: string];

interface Description {
  /** Those that give the plural by rule. The first that fits counts. `y>ies` replaces letters. */
  plurals: string;
  /** Those that a word may have besides. */
  others?: string;
  /** The words that may be nouns, and the inflected ones that are plurals. By default, all. */
  nouns?: RegExp;
  plural?: RegExp;
}

const ROMANCE = /^\S+$/;

const LANGUAGES: Record<string, Description | undefined> = {
  de: {
    plurals: "ung>ungen eit>eiten aft>aften ion>ionen tät>täten ei>eien rin>rinnen nis>nisse " +
      "e>en er>er el>el en>en o>os",
    // `er` would make `Spieler` of `Spiel`.
    others: "e en n s es nis>nissen nis>nisses",
    nouns: /^\p{Lu}\S+$/u,
    plural: /(?:[en]|os)$/,
  },
  en: { plurals: "ay>ays ey>eys oy>oys y>ies ch>ches sh>shes s>ses x>xes s" },
  es: { plurals: "ón>ones z>ces l>les r>res n>nes d>des s>s s", nouns: ROMANCE },
  fr: { plurals: "au>aux al>aux s>s x>x s", nouns: ROMANCE },
  it: { plurals: "o>i e>i a>e", nouns: ROMANCE },
  nl: { plurals: "", others: "s en n" },
  pt: { plurals: "ão>ões l>is m>ns r>res z>zes s>s s", nouns: ROMANCE },
};

/** `its` is no form of `it`. */
const LONG_ENOUGH = /\p{L}{3}$/u;

function endingsIn(list: string = ""): Ending[] {
  return (list.match(/\S+/g) ?? [])
    .map((ending) => ending.includes(">") ? ending.split(">") as Ending : ["", ending]);
}

function exchanged(word: string, endings: Ending[]): string[] {
  return endings.filter(([from]) => word.endsWith(from))
    .map(([from, to]) => word.slice(0, word.length - from.length) + to);
}

/** In any other language, a word has no further forms. */
export class NounForms {
  readonly #description?: Description;
  readonly #plurals: Ending[];
  readonly #all: Ending[];
  readonly #reversed: Ending[];

  constructor(language: string = "") {
    const own = this.#description = LANGUAGES[language];
    this.#plurals = endingsIn(own?.plurals);
    this.#all = [...this.#plurals, ...endingsIn(own?.others)];
    this.#reversed = this.#all.map(([base, form]) => [form, base]);
  }

  /** The forms that a word may have. Most do not exist. */
  of(base: string): string[] {
    return LONG_ENOUGH.test(base) ? exchanged(base, this.#all) : [];
  }

  /** The other words that this one may be a form of. */
  basesOf(form: string): string[] {
    return exchanged(form, this.#reversed).filter((base) =>
      base !== form && LONG_ENOUGH.test(base)
    );
  }

  /** Nothing unless it goes by rule. */
  pluralOf(base: string): string | undefined {
    const isNoun = LONG_ENOUGH.test(base) && this.#description?.nouns?.test(base) !== false;
    return isNoun ? exchanged(base, this.#plurals)[0] : undefined;
  }

  /** Of a form that is known to be inflected. */
  isPlural(form: string): boolean {
    const { nouns, plural } = this.#description ?? {};
    return nouns?.test(form) !== false && plural?.test(form) !== false;
  }
}
