/** The elements of TMX, XLIFF and TBX, and the units that a format reads from them. */
import type { Warn } from "../input_error.ts";
import type { CorpusFile } from "./corpus_file.ts";
import type { Unit } from "./format.ts";

export interface Element {
  /** Without its prefix. */
  name: string;
  attributes: Record<string, string | undefined>;
  children: (Element | string)[];
  line: number;
}

export function childrenOf({ children }: Element, name: string): Element[] {
  return children.filter((child) => typeof child !== "string" && child.name === name) as Element[];
}

/** Texts with their languages as the file spells them. */
export interface TaggedUnit<Text = string> extends Omit<Unit, "texts"> {
  texts: [language: string, text: Text][];
  /** The language that it was translated from, if the file says so. */
  sourceLanguage?: string;
}

export type UnitReader<Text> = (unit: Element, ancestors: Element[]) => TaggedUnit<Text>[];

export type ScanUnits = <Text>(
  file: CorpusFile,
  unitNames: string[],
  read: UnitReader<Text>,
  warn: Warn,
) => AsyncGenerator<TaggedUnit<Text>[]>;
