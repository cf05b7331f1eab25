/**
 * Compiles the AssemblyScript of kernels/ to WebAssembly. The result is committed, so that running needs no
 * compiler, and a test holds it to its source. It is text, since Deno imports no bytes without a flag.
 *
 *   deno task kernels [--names]
 *
 * With `--names`, profiles show the functions by name. That build is not the one to commit.
 */
import { fileURLToPath } from "node:url";
import asc from "assemblyscript";
import binaryen from "assemblyscript/binaryen";
import { NEURAL_CONSTANTS, NEURAL_LAYOUTS } from "../src/features/neural/network.ts";
import { MOST_PAGES } from "../src/model/memories.ts";
import { fieldsOf, KERNEL_CONSTANTS, KERNEL_LAYOUTS } from "../src/search/kernel_constants.ts";
import { SIZE_MARK, STATE_SIZES } from "../src/search/layout.ts";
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

function sharedMemory(pages: number): string[] {
  return `--enable threads --importMemory --sharedMemory --maximumMemory ${pages}`.split(" ");
}

const SEARCH: Binary = {
  folder: `${KERNELS}/cpu`,
  source: "search.ts",
  file: `${KERNELS}/cpu/search.wasm.base64`,
  layout: declare(KERNEL_CONSTANTS, KERNEL_LAYOUTS),
  flags: ["--runtime", "minimal", "--enable", "simd", ...sharedMemory(2 ** 16)],
};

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
  SEARCH,
  neural("score", NEURAL_LAYOUTS, "--importMemory"),
  neural(
    "train",
    TRAINING_LAYOUTS,
    ...sharedMemory(2 ** 15),
  ),
];

/** `deno fmt` deletes a function's decorator, so the sources have it in a comment. */
async function readSource(file: string): Promise<string> {
  return (await Deno.readTextFile(file)).replace(/^\/\/ @inline$/gm, "@inline");
}

/**
 * AssemblyScript has one memory. So a kernel declares a function of "memories" for each further one,
 * named after it, which here becomes a load from a shared 64-bit memory and is inlined.
 */
function withMemories(binary: Uint8Array): Uint8Array {
  const compiled = binaryen.readBinary(binary), loads: string[] = [], names = new Set<string>();
  const text = compiled.emitText().replace(
    /\(import "memories" "([a-z]+)\w*" \(func (\S+) .*\(result (\w+)\)\)\)/g,
    (_, name, load, type) => {
      loads.push(
        `(func ${load} (param i64) (result ${type}) (${type}.load $${name} (local.get 0)))`,
      );
      names.add(name);
      return "";
    },
  );
  compiled.dispose();
  if (loads.length === 0) return binary;
  // The kernel's own memory stays the first, which is the default and the fastest.
  const imports = [...names].map((name) =>
    `(import "memories" "${name}" (memory $${name} i64 0 ${MOST_PAGES} shared))`
  );
  const merged = text.replace(/\(import "env" "memory" .*/, (own) => [own, ...imports].join("\n"))
    .replace(/\)\s*$/, () => `${loads.join("\n")})`);
  return assemble(
    withSizeMarks(assemble(merged, (module) => (module.optimize(), module.emitText()))),
    (module) => module.emitBinary(),
  );
}

/** The sizes are imports while the code is optimised, and then constants that the host can find. */
function withSizeMarks(text: string): string {
  for (
    const [whole, name, global] of text.matchAll(/\(import "sizes" "(\w+)" \(global (\S+) i32\)\)/g)
  ) {
    const mark = SIZE_MARK + STATE_SIZES.findIndex((each) => each === name);
    text = text.replace(whole, "").replaceAll(`(global.get ${global})`, `(i32.const ${mark})`);
  }
  return text;
}

function assemble<T>(text: string, emit: (module: binaryen.Module) => T): T {
  const module = binaryen.parseText(text), { Features } = binaryen;
  module.setFeatures(
    Features.Atomics | Features.BulkMemory | Features.BulkMemoryOpt | Features.Memory64 |
      Features.MultiMemory |
      Features.MutableGlobals | Features.NontrappingFPToInt | Features.SignExt | Features.SIMD128,
  );
  binaryen.setDebugInfo(Deno.args.includes("--names"));
  try {
    return emit(module);
  } finally {
    module.dispose();
  }
}

export async function compileKernels({ folder, source, layout, flags }: Binary): Promise<string> {
  let binary: Uint8Array = new Uint8Array();
  const { error, stderr } = await asc.main([
    ...[source, "--outFile", "kernel.wasm", "-O3", "--converge", "--noAssert"],
    ...[...flags, "--use", "abort=", "--disableWarning", "201"],
    ...Deno.args.includes("--names") ? ["--debug"] : [],
  ], {
    readFile: (name: string) =>
      name === "layout.ts" ? layout : readSource(`${folder}/${name}`).catch(() => null),
    writeFile: (_: string, content: Uint8Array | string) => void (binary = content as Uint8Array),
    listFiles: () => [],
  });
  if (error) throw new Error(`${error.message}\n${stderr}`);
  return `${withMemories(binary).toBase64().match(/.{1,100}/g)!.join("\n")}\n`;
}

if (import.meta.main) {
  for (const binary of BINARIES) await writeAtomically(binary.file, await compileKernels(binary));
}
