import { closedFiniteForms, type FiniteForm, INFLECTIONS, normalForm } from "./closed_class.ts";

/** The shortest particle, and the shortest verb that is looked for behind one. */
const MIN_PARTICLE = 2;
const MIN_VERB = 3;

/** Tense and mood of finite verbs. Nothing else about a verb needs more than its tag. */
export class FiniteForms {
  readonly #known = new Map<string, FiniteForm[]>();

  add(word: string, reading: FiniteForm): void {
    const form = normalForm(word);
    const lemma = normalForm(reading.lemma);
    const readings = this.#known.get(form) ?? [];
    const isSame = (other: FiniteForm): boolean =>
      other.lemma === lemma && other.tense === reading.tense && other.mood === reading.mood;
    if (!readings.some(isSame)) this.#known.set(form, [...readings, { ...reading, lemma }]);
  }

  has(word: string): boolean {
    return this.#known.has(normalForm(word));
  }

  /** Never empty: an unlisted form is read as a particle verb, or else guessed from its ending. */
  readings(word: string): FiniteForm[] {
    const form = normalForm(word);
    return closedFiniteForms(form) ?? this.#known.get(form) ?? this.#behindParticle(form) ??
      guess(form);
  }

  #behindParticle(form: string): FiniteForm[] | undefined {
    for (let cut = MIN_PARTICLE; cut <= form.length - MIN_VERB; cut++) {
      const verb = form.slice(cut);
      const readings = closedFiniteForms(verb) ?? this.#known.get(verb);
      if (readings) return readings.map((r) => ({ ...r, lemma: form.slice(0, cut) + r.lemma }));
    }
  }
}

/** Strong verbs are few and listed, so an unknown verb is taken to be weak. */
function guess(form: string): FiniteForm[] {
  const [present, past, subjunctive1, subjunctive2] = INFLECTIONS;
  const inflections = /[^s]te(n|st)?$/.test(form)
    ? [past, subjunctive2]
    : /en?$/.test(form)
    ? [present, subjunctive1]
    : [present];
  return inflections.map((inflection) => ({ lemma: form, ...inflection }));
}
