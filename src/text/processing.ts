/** A model's resource `text`. A model keeps the version that it was trained with. */
import { InputError } from "./input_error.ts";
import { type TextProcessing, withoutMemory } from "./reading.ts";
import { type SideSettings as Version1, stepsOfVersion1 } from "./version1/processing.ts";
import { ReversibleProcessing } from "./reversible/processing.ts";
import type { SideSettings as Reversible } from "./reversible/settings.ts";

/** Training writes version 3 for raw text, and version 1 for tokenised text. */
export type TextSettings =
  | { version: 1; source: Version1; target: Version1 }
  | { version: 2 | 3; source: Reversible; target: Reversible };

export function storeTextProcessing(settings: TextSettings): Uint8Array {
  return new TextEncoder().encode(`${JSON.stringify(settings)}\n`);
}

export function parseSettings(resource: Uint8Array): TextSettings {
  let stored;
  try {
    stored = JSON.parse(new TextDecoder().decode(resource.slice()));
  } catch {
    throw new InputError("the model's text processing is damaged; train the model again");
  }
  if ([1, 2, 3].includes(stored?.version)) return stored;
  throw new InputError(
    `the model's text processing has version ${stored?.version}, and this Chartloom reads up to 3`,
  );
}

/** `isKnown` tells the tokens of the grammar's source side. */
export function openTextProcessing(
  resource: Uint8Array,
  isKnown?: (token: string) => boolean,
): TextProcessing {
  const { version, source, target } = parseSettings(resource);
  return version === 1
    ? withoutMemory(stepsOfVersion1(source, target))
    : new ReversibleProcessing(source, target, isKnown);
}
