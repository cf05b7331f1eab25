import { isFiniteTag, isInfinitiveTag, isParticipleTag } from "./annotate.ts";
import {
  type FiniteForm,
  lemmaClass,
  normalForm,
  participleClass,
  perfectAuxiliaries,
  type PerfectAuxiliary,
  TAKES_INFINITIVE,
  TAKES_PARTICIPLE,
} from "./closed_class.ts";
import { type Tense, type Voice, VOICES } from "./verdict.ts";

/** A place for one non-finite verb. PP and INF hold the main verb. */
type Slot = "PP" | "INF" | "WERDEN" | "WORDEN" | "SEIN" | "GEWESEN" | "HSINF" | "MODAL";

type Finite =
  | { category: "FULL" | "MODAL" }
  | { category: "AUX"; lemma: PerfectAuxiliary | "werden" };

/** One way to put verbs together in a clause. */
interface Construction {
  /** The tense of the whole with a present finite verb, and with a past one if that is possible. */
  tenses: readonly [Tense, Tense?];
  voice: Voice;
  finite: Finite;
  slots: Slot[];
  /** The verb that forms its perfect, whether finite or in HSINF. */
  perfectWith?: PerfectAuxiliary;
}

const SIMPLE = ["present", "past"] as const;
const PERFECT = ["perfect", "pluperfect"] as const;
const FUTURE = ["future"] as const;
const FUTURE_PERFECT = ["future-perfect"] as const;

const FULL: Finite = { category: "FULL" };
const MODAL: Finite = { category: "MODAL" };
const auxiliary = (lemma: PerfectAuxiliary | "werden"): Finite => ({ category: "AUX", lemma });

/** A voice as a finite form, as an infinitive and as a participle. All else is built on these. */
interface VoiceForms {
  finite: Finite;
  withFinite: Slot[];
  infinitive: Slot[];
  participle: Slot[];
  perfectWith: PerfectAuxiliary[];
}

const PARADIGMS: Record<Voice, VoiceForms> = {
  "active": {
    finite: FULL,
    withFinite: [],
    infinitive: ["INF"],
    participle: ["PP"],
    perfectWith: ["haben", "sein"],
  },
  "werden-passive": {
    finite: auxiliary("werden"),
    withFinite: ["PP"],
    infinitive: ["PP", "WERDEN"],
    participle: ["PP", "WORDEN"],
    perfectWith: ["sein"],
  },
  "sein-passive": {
    finite: auxiliary("sein"),
    withFinite: ["PP"],
    infinitive: ["PP", "SEIN"],
    participle: ["PP", "GEWESEN"],
    perfectWith: ["sein"],
  },
};

function constructionsOf(voice: Voice): Construction[] {
  const paradigm = PARADIGMS[voice];
  const { infinitive, participle } = paradigm;
  const werden = auxiliary("werden");
  const make = (
    tenses: Construction["tenses"],
    finite: Finite,
    slots: Slot[],
    perfectWith?: PerfectAuxiliary,
  ): Construction => ({ tenses, voice, finite, slots, perfectWith });
  return [
    make(SIMPLE, paradigm.finite, paradigm.withFinite), // spielt
    make(FUTURE, werden, infinitive), // wird spielen
    make(SIMPLE, MODAL, infinitive), // muss spielen
    make(SIMPLE, MODAL, [...infinitive, "MODAL"]), // muss spielen können
    make(PERFECT, auxiliary("haben"), [...infinitive, "MODAL"], "haben"), // hat spielen müssen
    make(FUTURE, werden, [...infinitive, "MODAL"]), // wird spielen müssen
    // wird haben spielen müssen
    make(FUTURE_PERFECT, werden, [...infinitive, "MODAL", "HSINF"], "haben"),
    ...paradigm.perfectWith.flatMap((verb) => [
      make(PERFECT, auxiliary(verb), participle, verb), // hat gespielt
      make(FUTURE_PERFECT, werden, [...participle, "HSINF"], verb), // wird gespielt haben
      make(PERFECT, MODAL, [...participle, "HSINF"], verb), // muss gespielt haben
      // wird gespielt haben müssen
      make(FUTURE_PERFECT, werden, [...participle, "HSINF", "MODAL"], verb),
    ]),
  ];
}

const CONSTRUCTIONS: readonly Construction[] = [
  ...VOICES.flatMap(constructionsOf),
  { tenses: SIMPLE, voice: "active", finite: FULL, slots: ["INF"] }, // geht spazieren
  { tenses: SIMPLE, voice: "active", finite: FULL, slots: ["PP"] }, // bleibt verborgen
];

function isModal({ finite, slots }: Construction): boolean {
  return finite.category === "MODAL" || slots.includes("MODAL");
}

function nonFiniteCategory({ voice, slots }: Construction): string {
  if (voice === "werden-passive") return "W-PASSIVE";
  if (slots.includes("HSINF")) return "P-INF";
  return slots.includes("INF") ? "INF" : "PP/SP";
}

/** What one verb adds to a construction: the place it takes, and what it alone knows. */
interface Part {
  place: "FIN" | Slot;
  /** The class of the main verb, if this is it. */
  lemma?: string;
  inflection?: FiniteForm;
}

/** The VC values of a word under an STTS tag, in taco's notation. None if it is no verb. */
export function verbValues(word: string, tag: string, asFinite: FiniteForm[]): string[] {
  const form = normalForm(word);
  const partsIn = (construction: Construction): Part[] => {
    if (isFiniteTag(tag)) return asFinite.flatMap((r) => finiteParts(r, construction));
    if (isInfinitiveTag(tag)) return infinitiveParts(form, construction);
    return isParticipleTag(tag) ? participleParts(form, construction) : [];
  };
  return [...new Set(CONSTRUCTIONS.flatMap((c) => partsIn(c).map((part) => writeValue(c, part))))];
}

function finiteParts(form: FiniteForm, construction: Construction): Part[] {
  if (!fitsFinite(form.lemma, construction)) return [];
  let inflection = form;
  if (construction.tenses.length === 1 && form.tense === "past") {
    // "würde spielen" is the future in subjunctive II; "wurde spielen" is nothing.
    if (form.mood === "indicative") return [];
    inflection = { ...form, tense: "present" };
  }
  const isMain = construction.finite.category === "FULL";
  return [{ place: "FIN", inflection, lemma: isMain ? lemmaClass(form.lemma) : undefined }];
}

function fitsFinite(lemma: string, { finite, slots }: Construction): boolean {
  if (finite.category === "AUX") return lemma === finite.lemma;
  if (finite.category === "MODAL") return lemmaClass(lemma) === "modal";
  if (slots.length === 0) return true;
  return (slots[0] === "INF" ? TAKES_INFINITIVE : TAKES_PARTICIPLE).test(lemma);
}

function infinitiveParts(form: string, construction: Construction): Part[] {
  const lemma = lemmaClass(form);
  const parts: Part[] = [{ place: "INF", lemma }];
  if (lemma === "modal") parts.push({ place: "MODAL" });
  if (form === "werden") parts.push({ place: "WERDEN" });
  if (form === "sein") parts.push({ place: "SEIN" });
  if (form === construction.perfectWith) parts.push({ place: "HSINF" });
  // In "hat fallen lassen" the infinitive stands for the participle.
  const isHabenPerfect = construction.voice === "active" && construction.perfectWith === "haben";
  if (form.endsWith("lassen") && isHabenPerfect) parts.push({ place: "PP", lemma });
  return parts.filter(({ place }) => construction.slots.includes(place as Slot));
}

function participleParts(form: string, construction: Construction): Part[] {
  const parts: Part[] = [];
  if (form === "worden") parts.push({ place: "WORDEN" });
  else if (canBeMain(form, construction)) parts.push({ place: "PP", lemma: participleClass(form) });
  if (form === "gewesen") parts.push({ place: "GEWESEN" });
  return parts.filter(({ place }) => construction.slots.includes(place as Slot));
}

function canBeMain(participle: string, { voice, perfectWith }: Construction): boolean {
  const auxiliaries = perfectAuxiliaries(participle);
  if (voice === "active") return perfectWith === undefined || auxiliaries.includes(perfectWith);
  if (voice === "sein-passive" && auxiliaries.includes("sein")) return false;
  return ["*", "modal"].includes(participleClass(participle));
}

type Pairs = Record<string, string | undefined>;

function structure(pairs: Pairs): string {
  const present = Object.entries(pairs).filter(([, value]) => value !== undefined);
  return `[${present.map(([name, value]) => `${name}:${value}`).join(";")}]`;
}

/** Every verb of a construction has the same value, but for FOUND and what only it can know. */
function writeValue(construction: Construction, { place, lemma, inflection }: Part): string {
  const { finite, slots, tenses, voice } = construction;
  const found = (at: Part["place"]): string => at === place ? "true" : "[]";
  const lemmaAt = (at: Part["place"]): string | undefined => at === place ? lemma : undefined;
  const nonFinite: Pairs = { CAT: nonFiniteCategory(construction), PARTS: slots.join("+") };
  for (const slot of slots) {
    const LEMMA = slot === "HSINF" ? construction.perfectWith : lemmaAt(slot);
    nonFinite[slot] = structure({ LEMMA, FOUND: found(slot) });
  }
  return structure({
    TYPE: structure({
      TENSE: inflection && tenses[inflection.tense === "present" ? 0 : 1],
      VOICE: voice,
      MODAL: String(isModal(construction)),
    }),
    FIN: structure({
      CAT: finite.category,
      LEMMA: finite.category === "AUX" ? finite.lemma : lemmaAt("FIN"),
      TENSE: inflection?.tense,
      MOOD: inflection?.mood,
      FOUND: found("FIN"),
    }),
    "NON-FIN": slots.length === 0 ? "none" : structure(nonFinite),
  });
}
