// The STTS tags that take part in agreement (after the thesis's table B.1).

export const FINITE_VERBS: ReadonlySet<string> = new Set(["VAFIN", "VMFIN", "VVFIN"]);
export const PREPOSITIONS: ReadonlySet<string> = new Set(["APPR", "APPRART", "APPO"]);
export const QUANTIFIERS: ReadonlySet<string> = new Set(["PIAT", "PIDAT"]);
export const DETERMINERS: ReadonlySet<string> = new Set(
  ["ART", "APPRART", "PDAT", "PPOSAT", "PWAT", ...QUANTIFIERS],
);
export const MODIFIERS: ReadonlySet<string> = new Set(["ADJA", ...DETERMINERS]);
export const HEADS: ReadonlySet<string> = new Set(["NN", "PPER", "PDS", "PIS", "PRELS", "PWS"]);

export function takesPart(tag: string): boolean {
  return tag === "NE" || FINITE_VERBS.has(tag) || PREPOSITIONS.has(tag) || MODIFIERS.has(tag) ||
    HEADS.has(tag);
}

/** `NP` of `NP-SB`. */
export function categoryOf(label: string): string {
  return label.split("-", 1)[0];
}

/** `SB` of `NP-SB`, or nothing. */
export function functionOf(label: string): string {
  return label.split("-", 2)[1] ?? "";
}
