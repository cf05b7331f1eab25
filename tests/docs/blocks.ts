/** The fenced blocks of the manual, and how a page's blocks are run. */
import assert from "node:assert/strict";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { ROOT, scratch } from "../support/environment.ts";
import { quote, type Shell } from "../support/shell.ts";

export interface Block {
  /** The page and line of the opening fence. */
  place: string;
  language: string;
  /** From `needs=WORD` after the language: what the block cannot run without. */
  needs?: string;
  text: string;
}

const RUNNABLE = ["sh", "bash", "shell", "console", "ts"];

export function parseBlocks(page: string, markdown: string): Block[] {
  const fenced = /^( *)(`{3,})(\w*)(.*)\n([^]*?)^ *\2 *$/gm;
  return [...markdown.matchAll(fenced)].map((
    { 1: indent, 3: language, 4: info, 5: body, index },
  ) => ({
    place: `${page}:${markdown.slice(0, index).split("\n").length}`,
    language,
    needs: info.match(/\bneeds=(\S+)/)?.[1],
    text: body.replace(new RegExp(`^${indent}`, "gm"), ""),
  }));
}

export function readPages() {
  const docs = readdirSync(`${ROOT}docs`).filter((name) => name.endsWith(".md"));
  return ["README.md", ...docs.map((name) => `docs/${name}`)]
    .filter((page) => existsSync(ROOT + page))
    .map((page) => ({ page, blocks: parseBlocks(page, readFileSync(ROOT + page, "utf8")) }));
}

export function runnable(blocks: Block[], needs?: string) {
  return blocks.filter((block) => RUNNABLE.includes(block.language) && block.needs === needs);
}

/** A console block is `$ command` lines, continued after `\` or `|`, each with its output. */
function steps({ language, text }: Block): { command: string; output?: string }[] {
  if (language === "ts") return [{ command: `deno run -A - <<< ${quote(text)}` }];
  if (language !== "console") return [{ command: text }];
  assert.match(text, /^\$ /, "a console block starts with a command");
  return text.split(/^\$ /m).slice(1).map((step) => {
    const [command] = step.match(/^(.*[\\|]\n)*.*\n/)!;
    return { command, output: step.slice(command.length) };
  });
}

/** Runs the blocks in order in one shell, so that files and variables carry over. */
export async function runBlocks(blocks: Block[], shell: Shell) {
  using outputs = scratch();
  const all = blocks.flatMap((block) => steps(block).map((step) => ({ ...step, ...block })));
  await shell(
    all.map(({ place, command }, i) =>
      `echo ${quote(`running ${place}`)} >&2\n{\n${command}\n} > ${quote(`${outputs.path}/${i}`)}`
    ).join("\n"),
  );
  all.forEach(({ place, output }, i) => {
    if (output === undefined) return;
    const found = readFileSync(`${outputs.path}/${i}`, "utf8");
    assert.equal(found.trimEnd(), output.trimEnd(), `${place} printed:\n${found}`);
  });
}
