import { type Inflection, inflections } from "./inflection.ts";

export type Paradigm = ReadonlyMap<string, Inflection[]>;

/** A table from endings or forms to readings. */
export function paradigm(table: Record<string, string>): Paradigm {
  return new Map(Object.entries(table).map(([form, text]) => [form, inflections(text)]));
}

/** The endings of "dieser". */
export const PRONOMINAL: Paradigm = paradigm({
  e: "nom/acc.f.sg, nom/acc.pl",
  em: "dat.m/n.sg",
  en: "acc.m.sg, dat.pl",
  er: "nom.m.sg, dat/gen.f.sg, gen.pl",
  es: "nom/acc.n.sg, gen.m/n.sg",
});

/** The endings of "ein", "kein" and the possessives. */
export const ARTICLE_LIKE: Paradigm = new Map([
  ...PRONOMINAL,
  ...paradigm({ "": "nom.m.sg, nom/acc.n.sg", er: "dat/gen.f.sg, gen.pl", es: "gen.m/n.sg" }),
]);

export const ADJECTIVAL: Paradigm = paradigm({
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
