import { ENCODING, inGroup, numberBetween, oneOf, SWITCH, text } from "../../options.ts";
import { FORMAT_NAMES } from "../../text/documents/formats.ts";

export const DOCUMENT_OPTIONS = {
  format: {
    kind: oneOf(FORMAT_NAMES),
    help: "the document's format",
    usually: "as its name or content shows",
  },
  encoding: {
    ...ENCODING,
    help: "the document's encoding, if it is not UTF-8 and does not name its own",
  },
  targetLanguage: {
    kind: text("code"),
    help: "for a PO or XLIFF file that names none",
    usually: "the model's",
  },
  ...inGroup("Doubtful entries of PO and XLIFF", {
    minConfidence: {
      kind: numberBetween(0, 1),
      help: "note those below this confidence, beside those with a flag",
      default: 0.5,
    },
    doubts: { kind: SWITCH, help: "write no notes on them", forms: ["off"] },
  }),
} as const;

/** A table of search options without those for lines that are trees or hold Moses's markup. */
export function forDocuments<Table extends Record<"inputFormat" | "xmlInput", unknown>>(
  { inputFormat: _format, xmlInput: _markup, ...others }: Table,
): Omit<Table, "inputFormat" | "xmlInput"> {
  return others;
}
