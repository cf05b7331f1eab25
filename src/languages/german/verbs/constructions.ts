import { type Tense, type Voice, VOICES } from "./complex_type.ts";

export type PerfectAuxiliary = "haben" | "sein";

/** A place for one non-finite verb. PP and INF hold the main verb. */
export type Slot = "PP" | "INF" | "WERDEN" | "WORDEN" | "SEIN" | "GEWESEN" | "HSINF" | "MODAL";

export type Finite =
  | { category: "FULL" | "MODAL" }
  | { category: "AUX"; lemma: PerfectAuxiliary | "werden" };

/** One way to put verbs together in a clause. */
export interface Construction {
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
interface Paradigm {
  finite: Finite;
  withFinite: Slot[];
  infinitive: Slot[];
  participle: Slot[];
  perfectWith: PerfectAuxiliary[];
}

const PARADIGMS: Record<Voice, Paradigm> = {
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

export const CONSTRUCTIONS: readonly Construction[] = [
  ...VOICES.flatMap(constructionsOf),
  { tenses: SIMPLE, voice: "active", finite: FULL, slots: ["INF"] }, // geht spazieren
  { tenses: SIMPLE, voice: "active", finite: FULL, slots: ["PP"] }, // bleibt verborgen
];

export function isModal({ finite, slots }: Construction): boolean {
  return finite.category === "MODAL" || slots.includes("MODAL");
}

export function nonFiniteCategory({ voice, slots }: Construction): string {
  if (voice === "werden-passive") return "W-PASSIVE";
  if (slots.includes("HSINF")) return "P-INF";
  return slots.includes("INF") ? "INF" : "PP/SP";
}
