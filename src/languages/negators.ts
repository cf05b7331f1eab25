import { baseLanguage } from "../text/corpora/language_tags.ts";

/**
 * Model-written. These only start the learning, which finds the rest and the other language's, so a
 * word that often means something else is left out.
 */
const NEGATORS: Record<string, string> = {
  af: "nie geen nooit sonder",
  ar: "لا لم لن ليس ليست غير بدون",
  be: "не няма без ніколі",
  bg: "не няма без никога",
  bn: "না নয় নেই",
  bs: "ne nije nisu nema bez",
  ca: "no mai sense",
  da: "ikke ingen intet aldrig uden",
  de: "nicht kein keine keinen keinem keiner keines nichts nie niemals niemand ohne weder",
  el: "δεν δε μην μη χωρίς όχι",
  en: "not n't 't cannot no never none nothing nobody neither without",
  eo: "ne neniu neniam nenio sen",
  es: "no nunca sin",
  et: "ei pole ära mitte ilma",
  eu: "ez ezin gabe",
  fi: "ei en et emme ette eivät älä ilman",
  fr: "ne n' non sans",
  ga: "ní níl níor nach ná gan",
  gl: "non nunca sen",
  he: "לא אין אינו אינה ללא בלי",
  hi: "नहीं न मत बिना",
  hr: "ne nije nisu nema bez",
  hu: "nem ne nincs nincsenek sem nélkül",
  id: "tidak tak bukan belum jangan tanpa",
  is: "ekki enginn engin ekkert aldrei án",
  it: "non nessun nessuna senza",
  ka: "არ ვერ არა გარეშე",
  lb: "net keen keng ouni",
  mk: "не нема без",
  ms: "tidak tak bukan belum jangan tanpa tiada",
  nb: "ikke ingen aldri uten",
  nl: "niet geen niets nooit niemand zonder",
  nn: "ikkje ingen aldri utan",
  no: "ikke ikkje ingen aldri uten",
  pl: "nie bez brak",
  pt: "não nunca sem nenhum nenhuma",
  ro: "nu fără",
  ru: "не нет без нельзя невозможно",
  sl: "ne ni niso brez",
  sq: "nuk mos jo pa",
  sr: "не није нису нема без ne nije nisu nema bez",
  sv: "inte ej ingen inget inga aldrig utan",
  tl: "hindi wala walang huwag",
  uk: "не немає без неможливо",
  ur: "نہیں نہ بغیر",
  vi: "không chưa đừng chẳng",
};

/** The commonest words that negate, in lower case. A language that negates by affixes has none. */
export function negatorsOf(language: string): string[] {
  return NEGATORS[baseLanguage(language)]?.split(" ") ?? [];
}
