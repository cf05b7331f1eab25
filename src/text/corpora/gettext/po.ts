/** gettext's catalogues as text. */
import type { CorpusFile } from "../corpus_file.ts";
import type { CorpusFormat } from "../format.ts";
import { catalogue, charsetOf, isHeader, type Message } from "./catalogue.ts";

const KEYWORD = /^(msgctxt|msgid_plural|msgid|msgstr)(?:\s*\[\s*(\d{1,2})\s*\])?\s*(?="|$)/;
const STRING = /"((?:[^"\\]|\\.)*)"\s*/gsy;
/** A run of bytes by number, which together may be one character; or another escape. */
const ESCAPE = /((?:\\[0-7]{1,3}|\\x[\da-fA-F]{1,2})+)|\\(.)/gs;
const CONTROLS: Record<string, string> = {
  n: "\n",
  t: "\t",
  r: "\r",
  f: "\f",
  v: "\v",
  a: "\x07",
  b: "\b",
};

export interface PoMessage extends Message {
  /** The first and last line of each keyword's strings. A lone `msgstr` is `msgstr0`. */
  lines: Map<string, [first: number, last: number]>;
}

/** Takes a catalogue line by line. Obsolete entries are comments to it. */
export class PoReader {
  readonly #done: PoMessage[] = [];
  #message?: PoMessage;
  /** The strings of the message at hand, still escaped, by keyword. */
  readonly #fields = new Map<string, string>();
  #field = "";
  #isFuzzy = false;
  #line = 0;

  constructor(readonly file: Pick<CorpusFile, "decode">) {}

  /** Returns the messages that these lines complete. */
  read(lines: string[]): PoMessage[] {
    for (const line of lines) this.#push(line.trim());
    return this.#done.splice(0);
  }

  end(): PoMessage[] {
    this.#finish();
    return this.#done;
  }

  #push(text: string): void {
    this.#line++;
    if (text === "" || /^domain\s/.test(text)) return;
    if (text.startsWith("#")) {
      if (this.#field.startsWith("msgstr")) this.#finish();
      // The flags above an obsolete entry are its own.
      if (text.startsWith("#~")) this.#isFuzzy = false;
      else this.#isFuzzy ||= /^#,.*\bfuzzy\b/.test(text);
      return;
    }
    const [opening = "", keyword, form = "0"] = KEYWORD.exec(text) ?? [];
    if (keyword === "msgctxt" || (keyword === "msgid" && this.#field !== "msgctxt")) this.#finish();
    const message = this.#message ??= this.#begin();
    if (keyword) {
      this.#field = keyword === "msgstr" ? keyword + Number(form) : keyword;
      if (this.#fields.has(this.#field)) this.#fail(`the entry has a second ${keyword}`);
      if (keyword === "msgid" && !message.fault) message.line = this.#line;
    }
    let strings = "";
    const rest = text.slice(opening.length).replace(STRING, (_, inner) => (strings += inner, ""));
    if (rest !== "" && !rest.startsWith("#")) {
      this.#fail("expected a keyword such as msgid, or a string in quotation marks");
    }
    this.#fields.set(this.#field, (this.#fields.get(this.#field) ?? "") + strings);
    message.lines.set(this.#field, [message.lines.get(this.#field)?.[0] ?? this.#line, this.#line]);
  }

  #begin(): PoMessage {
    const isFuzzy = this.#isFuzzy;
    this.#isFuzzy = false;
    return { line: this.#line, originals: [], translations: [], isFuzzy, lines: new Map() };
  }

  #fail(fault: string): void {
    if (!this.#message!.fault) Object.assign(this.#message!, { fault, line: this.#line });
  }

  #finish(): void {
    const message = this.#message, fields = this.#fields;
    if (!message) return;
    const texts = (keys: string[]): string[] =>
      keys.filter((key) => fields.has(key)).map((key) => this.#unescaped(fields.get(key)!));
    [message.context] = texts(["msgctxt"]);
    message.originals = texts(["msgid", "msgid_plural"]);
    for (let form = 0; fields.has(`msgstr${form}`); form++) {
      message.translations.push(...texts([`msgstr${form}`]));
    }
    const lacking = !fields.has("msgid") ? "msgid" : !fields.has("msgstr0") && "msgstr";
    if (lacking) message.fault ??= `the entry has no ${lacking}`;
    this.#done.push(message);
    this.#message = undefined;
    this.#field = "";
    fields.clear();
  }

  #unescaped(text: string): string {
    return text.replace(ESCAPE, (_, numbers?: string, letter: string = "") => {
      const bytes = numbers?.split("\\").slice(1)
        .map((code) => Number(code.startsWith("x") ? `0${code}` : `0o${code}`));
      return bytes ? this.file.decode(Uint8Array.from(bytes)) : CONTROLS[letter] ?? letter;
    });
  }
}

export const PO: CorpusFormat = {
  name: "a PO file",
  recognizes: (top) => /^[ \t]*msgid\s*"/m.test(top),
  open(file) {
    const reader = new PoReader(file);
    const first = [...reader.read(file.top.split(file.lineEnd)), ...reader.end()];
    // Before the charset is known, a translator's name may look like a fault.
    const header = first.find((message) => isHeader({ ...message, fault: undefined }))
      ?.translations[0] ?? "";
    file.declare(charsetOf(header));
    return catalogue(file, header, async function* () {
      const reader = new PoReader(file);
      for await (const lines of file.lines()) yield reader.read(lines);
      yield reader.end();
    });
  },
};
