import type { Conventions } from "../text/conventions.ts";

const words = (list: string): string[] => list.trim().split(/\s+/);

const GENERIC: Conventions = {
  abbreviations: words("dr prof st"),
  clitics: [],
  dottedOrdinals: false,
  compoundFillers: [],
};

const GERMAN: Conventions = {
  abbreviations: words(`
    abb abs allg bd bspw bzgl bzw ca dipl dr etc evtl exkl fa ff fr geb gegr ggf hr hrsg ing inkl
    jh jr kap max mind mio mr mrd mrs nr prof sog st std str tel usw vgl vs zzgl`),
  clitics: [],
  dottedOrdinals: true,
  compoundFillers: words("s es n en e"),
};

const ENGLISH: Conventions = {
  abbreviations: words(`
    approx apr aug ave blvd capt cf co col corp dec dept dr etc feb ft gen gov inc jan jr lt ltd
    mr mrs ms mt nov oct prof rep rev sen sept sgt sr st vol vs`),
  clitics: ["n't"],
  dottedOrdinals: false,
  compoundFillers: [],
};

/** Other languages that write compounds as one word, with what may stand between the parts. */
const COMPOUND_FILLERS = new Map(
  Object.entries({
    af: "s e",
    da: "s e",
    et: "",
    fi: "",
    hu: "",
    is: "s",
    lb: "s",
    nb: "s e",
    nl: "s en e",
    nn: "s e",
    no: "s e",
    sv: "s",
  }),
);

const LANGUAGES = new Map([
  ["de", {
    conventions: GERMAN,
    commonWords: new Set(words("der die das und ein eine einem einer ist mit auf nicht ich zu")),
  }],
  ["en", {
    conventions: ENGLISH,
    commonWords: new Set(words("the and of is are with on to this that it you not at")),
  }],
]);

/** The share of running words that a language's common words must reach to identify it. */
const TELLING_SHARE = 0.06;

/** The conventions for a language code. Only German and English have all of their own. */
export function conventionsOf(language: string): Conventions {
  const compoundFillers = [...COMPOUND_FILLERS.get(language)?.match(/\S+/g) ?? []];
  return LANGUAGES.get(language)?.conventions ?? { ...GENERIC, compoundFillers };
}

export function hasCompounds(language: string): boolean {
  return language === "de" || COMPOUND_FILLERS.has(language);
}

/** Tells German and English by their common words: `de`, `en`, or `und` for undetermined. */
export function guessLanguage(lines: string[]): string {
  const sample = lines.slice(0, 2000).join(" ").toLowerCase().match(/\p{L}+/gu) ?? [];
  let best = { language: "und", hits: sample.length * TELLING_SHARE };
  for (const [language, { commonWords }] of LANGUAGES) {
    const hits = sample.filter((word) => commonWords.has(word)).length;
    if (hits > best.hits) best = { language, hits };
  }
  return best.language;
}
