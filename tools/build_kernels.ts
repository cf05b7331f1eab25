/**
 * Compiles kernels/cpu to WebAssembly. The result is committed, so that running needs no compiler,
 * and a test holds it to its source. It is text, since Deno imports no bytes without a flag.
 *
 *   deno task kernels
 */
import { fileURLToPath } from "node:url";
import asc from "assemblyscript";
import { fieldsOf, KERNEL_CONSTANTS, KERNEL_LAYOUTS } from "../src/search/kernel_constants.ts";
import { writeAtomically } from "../src/text/files.ts";

const FOLDER = fileURLToPath(new URL("../kernels/cpu", import.meta.url));
/** The files, and whether each is for plain models alone; see kernels/cpu/records.ts. */
export const BINARIES: [string, boolean][] = [
  [`${FOLDER}/plain.wasm.base64`, true],
  [`${FOLDER}/general.wasm.base64`, false],
];

/** The module that the kernels import as "./layout". */
function declareLayout(isPlain: boolean): string {
  return [
    `export const IS_PLAIN = ${isPlain};`,
    ...Object.entries(KERNEL_CONSTANTS).map(([name, n]) => `export const ${name}: i32 = ${n};`),
    ...Object.entries(KERNEL_LAYOUTS).map(([name, layout]) =>
      `export const enum ${name} { ${fieldsOf(layout).map((field) => field.join(" = "))} }`
    ),
  ].join("\n");
}

/** `deno fmt` deletes a function's decorator, so the sources have it in a comment. */
async function readSource(name: string): Promise<string> {
  return (await Deno.readTextFile(`${FOLDER}/${name}`)).replace(/^\/\/ @inline$/gm, "@inline");
}

export async function compileKernels(isPlain: boolean): Promise<string> {
  let binary: Uint8Array = new Uint8Array();
  const { error, stderr } = await asc.main([
    ...["search.ts", "--outFile", "search.wasm", "-O3", "--converge", "--noAssert"],
    ...["--runtime", "minimal", "--use", "abort=", "--disableWarning", "201"],
  ], {
    readFile: (name: string) =>
      name === "layout.ts" ? declareLayout(isPlain) : readSource(name).catch(() => null),
    writeFile: (_: string, content: Uint8Array | string) => void (binary = content as Uint8Array),
    listFiles: () => [],
  });
  if (error) throw new Error(`${error.message}\n${stderr}`);
  return `${binary.toBase64().match(/.{1,100}/g)!.join("\n")}\n`;
}

if (import.meta.main) {
  for (const [file, isPlain] of BINARIES) {
    await writeAtomically(file, await compileKernels(isPlain));
  }
}
