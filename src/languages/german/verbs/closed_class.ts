import type { Mood } from "./verdict.ts";

export type PerfectAuxiliary = "haben" | "sein";

/** One reading of a finite verb. Subjunctive I counts as present, subjunctive II as past. */
export interface FiniteForm {
  lemma: string;
  tense: "present" | "past";
  mood: Mood;
}

/** The inflections of a finite verb, in the order of the tables here. */
export const INFLECTIONS: readonly Omit<FiniteForm, "lemma">[] = [
  { tense: "present", mood: "indicative" },
  { tense: "past", mood: "indicative" },
  { tense: "present", mood: "subjunctive-1" },
  { tense: "past", mood: "subjunctive-2" },
];

const endings = (stem: string): string => `${stem}e ${stem}est ${stem}en ${stem}et`;

function modal(singular: string, stem: string, past: string, subjunctive: string): string[] {
  const present = `${singular} ${singular.replace(/s$/, "")}st ${stem}en ${stem}t`;
  return [present, endings(past), endings(stem), endings(subjunctive)];
}

const MODALS = new Map([
  ["dürfen", modal("darf", "dürf", "durft", "dürft")],
  ["können", modal("kann", "könn", "konnt", "könnt")],
  ["mögen", modal("mag", "mög", "mocht", "möcht")],
  ["müssen", modal("muss", "müss", "musst", "müsst")],
  ["sollen", modal("soll", "soll", "sollt", "sollt")],
  ["wollen", modal("will", "woll", "wollt", "wollt")],
]);

const AUXILIARIES = new Map([
  ["haben", ["habe hab hast hat haben habt", endings("hatt"), endings("hab"), endings("hätt")]],
  ["sein", [
    "bin bist ist sind seid",
    "war warst waren wart",
    "sei seist seiest seien seiet",
    `${endings("wär")} wär wärst wärt`,
  ]],
  ["werden", [
    "werde wirst wird werden werdet",
    `${endings("wurd")} ward`,
    endings("werd"),
    endings("würd"),
  ]],
]);

/** The readings of the finite auxiliaries and modals, by their normal forms. */
export const CLOSED_FORMS = new Map<string, FiniteForm[]>();
for (const [lemma, rows] of [...AUXILIARIES, ...MODALS]) {
  rows.forEach((row, i) => {
    for (const form of row.split(" ")) {
      CLOSED_FORMS.set(form, [...CLOSED_FORMS.get(form) ?? [], { lemma, ...INFLECTIONS[i] }]);
    }
  });
}

const PARTICIPLES = new Map([
  ["gehabt", "haben"],
  ["gewesen", "sein"],
  ["geworden", "werden"],
  ...["gedurft", "gekonnt", "gemocht", "gemusst", "gesollt", "gewollt"]
    .map((form): [string, string] => [form, "modal"]),
]);

/** One spelling for "Muß" and "muss". */
export function normalForm(word: string): string {
  return word.normalize("NFC").toLowerCase().replaceAll("ß", "ss");
}

/** haben, sein and werden stand for themselves; the rest are `modal` or `*`. */
export function lemmaClass(lemma: string): string {
  return AUXILIARIES.has(lemma) ? lemma : MODALS.has(lemma) ? "modal" : "*";
}

export function participleClass(form: string): string {
  return PARTICIPLES.get(form) ?? "*";
}

/** Matches a word that ends in one of `words`, so that a verb stands for its particle verbs too. */
const endingIn = (words: string): RegExp =>
  new RegExp(`(?:${words.trim().split(/\s+/).join("|")})$`);

const SEIN_ONLY = endingIn(`gewesen geworden geblieben gekommen gegangen gestorben verstorben
  geschehen gelungen misslungen entstanden verschwunden erschienen`);

const SEIN_OR_HABEN = endingIn(`gefahren gelaufen geflogen gefallen gesprungen gestiegen gesunken
  gerannt geschwommen gewachsen gereist geritten geklettert gewandert gelandet gestürzt gerutscht
  geflohen geflüchtet geflossen gekrochen geglitten getaucht gesegelt geeilt gefolgt erfolgt
  begegnet passiert gescheitert geraten gelangt gekehrt getreten gewichen geglückt gerückt
  gestolpert gestartet marschiert explodiert erwacht aufgewacht eingeschlafen aufgestanden
  eingetroffen umgezogen fehlgeschlagen ausgebrochen zusammengebrochen ertrunken entkommen
  entgangen vergangen verlaufen verblieben zerfallen entfallen versunken geschrumpft geschlüpft ergangen
  eingebrochen gereift entbrannt geschnellt genesen umgekippt abgehauen`);

/** The verbs that form the perfect with a participle. "ist" with any other is a sein-passive. */
export function perfectAuxiliaries(participle: string): PerfectAuxiliary[] {
  if (SEIN_ONLY.test(participle)) return ["sein"];
  return SEIN_OR_HABEN.test(participle) ? ["haben", "sein"] : ["haben"];
}

/** Full verbs that take a bare infinitive: "lässt fallen", "geht spazieren". */
export const TAKES_INFINITIVE: RegExp = endingIn(`lassen bleiben gehen kommen fahren sehen hören
  fühlen spüren lernen lehren helfen schicken machen heissen brauchen tun legen üben führen`);

/** Full verbs that take a participle: "bekommt geschenkt", "bleibt verborgen". */
export const TAKES_PARTICIPLE: RegExp = endingIn(`bekommen kriegen erhalten bleiben scheinen wirken
  fühlen sehen zeigen geben gehören halten kommen gehen stehen liegen sitzen hängen lassen finden
  wissen machen`);
