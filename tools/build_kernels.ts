/**
 * Compiles the AssemblyScript of kernels/ to WebAssembly. The result is committed, so that running needs no
 * compiler, and a test holds it to its source. It is text, since Deno imports no bytes without a flag.
 *
 *   deno task kernels
 */
import { fileURLToPath } from "node:url";
import asc from "assemblyscript";
import { NEURAL_CONSTANTS, NEURAL_LAYOUTS } from "../src/features/neural/network.ts";
import { FRAGMENT_SIZE } from "../src/model/lm/fragments.ts";
import { fieldsOf, KERNEL_CONSTANTS, KERNEL_LAYOUTS } from "../src/search/kernel_constants.ts";
import { writeAtomically } from "../src/text/files.ts";
import { TRAINING_LAYOUTS } from "../src/train/neural/operations.ts";

const KERNELS = fileURLToPath(new URL("../kernels", import.meta.url));

interface Binary {
  folder: string;
  source: string;
  file: string;
  /** The module that the source imports as "./layout". */
  layout: string;
  flags: string[];
}

function declare(constants: Record<string, number>, layouts: Record<string, object>): string {
  return [
    ...Object.entries(constants).map(([name, n]) => `export const ${name}: i32 = ${n};`),
    ...Object.entries(layouts).map(([name, layout]) =>
      `export const enum ${name} { ${fieldsOf(layout).map((field) => field.join(" = "))} }`
    ),
  ].join("\n");
}

/** With a state size of 0 it serves any model; see kernels/cpu/records.ts. */
function search(name: string, stateSize: number): Binary {
  const constants = { ...KERNEL_CONSTANTS, FIXED_STATE_SIZE: stateSize };
  return {
    folder: `${KERNELS}/cpu`,
    source: "search.ts",
    file: `${KERNELS}/cpu/${name}.wasm.base64`,
    layout: `export const IS_PLAIN = ${stateSize === FRAGMENT_SIZE};\n${
      declare(constants, KERNEL_LAYOUTS)
    }`,
    flags: ["--runtime", "minimal"],
  };
}

function neural(name: string, layouts: Record<string, object>, ...flags: string[]): Binary {
  return {
    folder: `${KERNELS}/neural`,
    source: `${name}.ts`,
    file: `${KERNELS}/neural/${name}.wasm.base64`,
    layout: declare(NEURAL_CONSTANTS, layouts),
    flags: ["--runtime", "stub", "--enable", "simd", ...flags],
  };
}

export const BINARIES: Binary[] = [
  search("plain", FRAGMENT_SIZE),
  search("constrained", FRAGMENT_SIZE + 1),
  search("general", 0),
  neural("score", NEURAL_LAYOUTS),
  neural(
    "train",
    TRAINING_LAYOUTS,
    ..."--enable threads --importMemory --sharedMemory --maximumMemory 32768".split(
      " ",
    ),
  ),
];

/** `deno fmt` deletes a function's decorator, so the sources have it in a comment. */
async function readSource(file: string): Promise<string> {
  return (await Deno.readTextFile(file)).replace(/^\/\/ @inline$/gm, "@inline");
}

export async function compileKernels({ folder, source, layout, flags }: Binary): Promise<string> {
  let binary: Uint8Array = new Uint8Array();
  const { error, stderr } = await asc.main([
    ...[source, "--outFile", "kernel.wasm", "-O3", "--converge", "--noAssert"],
    ...[...flags, "--use", "abort=", "--disableWarning", "201"],
  ], {
    readFile: (name: string) =>
      name === "layout.ts" ? layout : readSource(`${folder}/${name}`).catch(() => null),
    writeFile: (_: string, content: Uint8Array | string) => void (binary = content as Uint8Array),
    listFiles: () => [],
  });
  if (error) throw new Error(`${error.message}\n${stderr}`);
  return `${binary.toBase64().match(/.{1,100}/g)!.join("\n")}\n`;
}

if (import.meta.main) {
  for (const binary of BINARIES) await writeAtomically(binary.file, await compileKernels(binary));
}
