/** Determiners, pronouns, prepositions and adjective endings. The tables are model-written. */
import { type Inflection, inflections, omit } from "./inflection.ts";

type Paradigm = ReadonlyMap<string, Inflection[]>;

/** A table from endings or forms to readings. */
function paradigm(table: Record<string, string>): Paradigm {
  return new Map(Object.entries(table).map(([form, text]) => [form, inflections(text)]));
}

/** The endings of "dieser". */
const PRONOMINAL: Paradigm = paradigm({
  e: "nom/acc.f.sg, nom/acc.pl",
  em: "dat.m/n.sg",
  en: "acc.m.sg, dat.pl",
  er: "nom.m.sg, dat/gen.f.sg, gen.pl",
  es: "nom/acc.n.sg, gen.m/n.sg",
});

/** The endings of "ein", "kein" and the possessives. */
const ARTICLE_LIKE: Paradigm = new Map([
  ...PRONOMINAL,
  ...paradigm({ "": "nom.m.sg, nom/acc.n.sg", er: "dat/gen.f.sg, gen.pl", es: "gen.m/n.sg" }),
]);

const ADJECTIVAL: Paradigm = paradigm({
  e: "nom/acc.f.sg, strong.nom/acc.pl, weak.nom.m.sg, weak.nom/acc.n.sg",
  em: "strong.dat.m/n.sg",
  en:
    "acc.m.sg, gen.m/n.sg, dat.pl, weak/mixed.dat.sg, weak/mixed.gen.f.sg, weak/mixed.nom/acc/gen.pl",
  er: "strong/mixed.nom.m.sg, strong.dat/gen.f.sg, strong.gen.pl",
  es: "strong/mixed.nom/acc.n.sg",
});

/** The readings that its ending gives a word that is declined like an adjective. */
export function adjectivalReadings(form: string): Inflection[] {
  return ADJECTIVAL.get(/e[mnrs]?$/.exec(form)?.[0] ?? "") ?? [];
}

const DEFINITE = paradigm({
  der: "nom.m.sg, dat/gen.f.sg, gen.pl",
  die: "nom/acc.f.sg, nom/acc.pl",
  das: "nom/acc.n.sg",
  des: "gen.m/n.sg",
  dem: "dat.m/n.sg",
  den: "acc.m.sg, dat.pl",
});

const DEMONSTRATIVE = paradigm({
  der: "nom.m.sg, dat.f.sg",
  die: "nom/acc.f.sg, nom/acc.pl",
  das: "nom/acc.n.sg",
  dies: "nom/acc.n.sg",
  dem: "dat.m/n.sg",
  den: "acc.m.sg",
  denen: "dat.pl",
  dessen: "gen.m/n.sg",
  deren: "gen.f.sg, gen.pl",
  derer: "gen.f.sg, gen.pl",
});

const PERSONAL = paradigm({
  ich: "nom.sg.1",
  mich: "acc.sg.1",
  mir: "dat.sg.1",
  du: "nom.sg.2",
  dich: "acc.sg.2",
  dir: "dat.sg.2",
  er: "nom.m.sg.3",
  ihn: "acc.m.sg.3",
  ihm: "dat.m/n.sg.3",
  es: "nom/acc.n.sg.3",
  sie: "nom/acc.f.sg.3, nom/acc.pl.3",
  ihr: "dat.f.sg.3, nom.pl.2",
  wir: "nom.pl.1",
  uns: "acc/dat.pl.1",
  euch: "acc/dat.pl.2",
  ihnen: "dat.pl.3",
});

const INDEFINITE = paradigm({
  man: "nom.sg.3",
  "jemand niemand": "nom/acc/dat.sg.3",
  "jemanden niemanden wen": "acc.sg.3",
  "jemandem niemandem wem": "dat.sg.3",
  wer: "nom.sg.3",
  "eins keins": "nom/acc.n.sg.3",
});

const CONTRACTIONS = paradigm({
  "am beim im vom zum hinterm überm unterm vorm": "dat.m/n.sg",
  zur: "dat.f.sg",
  "ans aufs durchs fürs hinters ins übers ums unters vors": "acc.n.sg",
});

const PREPOSITIONS = paradigm({
  "durch für gegen ohne um wider gen": "acc",
  "aus bei mit nach seit von zu gegenüber entgegen gemäß samt mitsamt nebst entsprechend": "dat",
  "an auf hinter in neben über unter vor zwischen ab bis per pro": "acc/dat",
  "wegen trotz während statt anstatt dank laut binnen mangels mittels inklusive": "dat/gen",
  "einschließlich außer nahe voller zufolge": "dat/gen",
  "angesichts anhand anlässlich anstelle aufgrund außerhalb innerhalb oberhalb unterhalb": "gen",
  "abseits beiderseits bezüglich diesseits jenseits hinsichtlich infolge inmitten mithilfe": "gen",
  "seitens ungeachtet unweit zugunsten zwecks": "gen",
  entlang: "acc/dat/gen",
});

const table = new Map<string, Inflection[]>();

type Change = (reading: Inflection) => Inflection[];
const asIs: Change = (reading) => [reading];
const imposing = (...declensions: string[]): Change => (reading) =>
  declensions.map((declension) => ({ ...reading, declension }));
const thirdPerson: Change = (reading) => [{ ...omit(reading, "declension"), person: "3" }];
const only = (number: string, change: Change): Change => (reading) =>
  reading.number === number ? change(reading) : [];

/** Enters each stem with each of a paradigm's endings, under each tag. */
function enter(tags: string, stems: string, endings: Paradigm, change: Change = asIs): void {
  for (const tag of tags.split(" ")) {
    for (const stem of stems.split(" ")) {
      for (const [alternatives, readings] of endings) {
        for (const ending of alternatives.split(" ")) {
          const key = `${tag} ${stem}${ending}`;
          table.set(key, [...table.get(key) ?? [], ...readings.flatMap(change)]);
        }
      }
    }
  }
}

// "dieses Jahres" and "diesen Jahres" are both in use.
const GENITIVE_IN_EN = paradigm({ en: "gen.m/n.sg" });
const LIKE_ADJECTIVES = "viel wenig einig etlich mehrer beid sämtlich solch manch meist ander";

enter("ART", "", DEFINITE, imposing("weak"));
enter("ART", "ein", ARTICLE_LIKE, only("sg", imposing("mixed")));
enter("PPOSAT", "mein dein sein ihr unser unsr eur", ARTICLE_LIKE, imposing("mixed"));
enter("PPOSAT", "", paradigm({ euer: "nom.m.sg, nom/acc.n.sg" }), imposing("mixed"));
enter("PIAT PIDAT", "kein irgendein", ARTICLE_LIKE, imposing("mixed"));
enter("PDAT", "dies jen", PRONOMINAL, imposing("weak"));
enter("PDAT PIAT PIDAT", "dies jed all", GENITIVE_IN_EN, imposing("weak"));
enter("PIAT PIDAT", "jed", PRONOMINAL, only("sg", imposing("weak")));
enter("PIAT PIDAT", "all jeglich", PRONOMINAL, imposing("weak"));
enter("PWAT", "welch", PRONOMINAL, imposing("weak"));
enter("PIAT PIDAT", "viel wenig einig etlich", PRONOMINAL, imposing("strong"));
enter("PIAT PIDAT", "mehrer", PRONOMINAL, only("pl", imposing("strong")));
enter(
  "PIAT PIDAT",
  "beid sämtlich solch manch irgendwelch",
  PRONOMINAL,
  imposing("strong", "weak"),
);
enter("PPER", "", PERSONAL);
enter("PDS PRELS", "", DEMONSTRATIVE, thirdPerson);
enter("PDS", "dies jen", PRONOMINAL, thirdPerson);
enter("PRELS PWS", "welch", PRONOMINAL, thirdPerson);
enter("PIS PWS", "", INDEFINITE);
enter("PIS", "kein all", PRONOMINAL, thirdPerson);
enter("PIS", "jed", PRONOMINAL, only("sg", thirdPerson));
enter("PIS", `ein ${LIKE_ADJECTIVES}`, ADJECTIVAL, thirdPerson);
enter("APPRART", "", CONTRACTIONS, imposing("weak"));
enter("APPR APPO", "", PREPOSITIONS);
table.set("APPO über", inflections("acc"));

/** The readings of a closed-class word in lower case. */
export function closedClassReadings(form: string, tag: string): readonly Inflection[] {
  return table.get(`${tag} ${form}`) ?? [];
}
