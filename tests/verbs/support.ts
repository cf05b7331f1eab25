import { openVerbLexicon } from "../../src/languages/german/verbs/lexicon.ts";
import { parsePenn } from "../../src/text/trees/penn.ts";

export const lexicon = await openVerbLexicon();

export const tree = (text: string) => parsePenn(text)!;

/**
 * A clause from "hat/VAFIN gespielt/VVPP": the finite verb, then the others from the innermost out,
 * each in a VP of its own as in Tiger.
 */
export function clause(verbs: string, order: "main" | "subordinate" = "main") {
  const [finite, ...rest] = verbs.split(" ").map((verb) => {
    const [word, tag] = verb.split("/");
    return `(${tag} ${word})`;
  });
  const phrase = rest.reduce((inner, verb) => `(VP-OC ${inner} ${verb})`, "(ADV dort)");
  return order === "main"
    ? tree(`(TOP (S-TOP (NP-SB (PPER es)) ${finite} ${phrase}) ($. .))`)
    : tree(`(TOP (S-MO (KOUS weil) (NP-SB (PPER es)) ${phrase} ${finite}) ($. .))`);
}
