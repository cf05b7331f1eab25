import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import * as fc from "fast-check";
import { InputError } from "../../src/text/input_error.ts";

const SPLINTERS = [
  ..."\n \t=[],-\\\0",
  ...["|||", "[X,1]", "[X,9]", "[2]", "<s>", "nan", "inf", "1e999", "99999999999", "__proto__"],
];

const edit = fc.record({
  kind: fc.constantFrom("flip", "flip", "delete", "insert", "repeat", "cut"),
  // Headers hold the counts and sizes, so they get more than their share.
  within: fc.constantFrom(160, Infinity, Infinity),
  place: fc.noBias(fc.nat()),
  size: fc.integer({ min: 1, max: 255 }),
  splinter: fc.constantFrom(...SPLINTERS),
});

/** Copies of a file with one to three random faults each, the same on every run. */
export async function* mutants(
  original: Uint8Array | string,
  count: number,
): AsyncGenerator<Uint8Array> {
  const plans = fc.array(edit, { minLength: 1, maxLength: 3 });
  for (const edits of await fc.sample(plans, { seed: 8, numRuns: count })) {
    let bytes = Buffer.from(original);
    for (const { kind, within, place, size, splinter } of edits) {
      const at = place % Math.min(within, bytes.length + 1);
      const [before, after] = [bytes.subarray(0, at), bytes.subarray(at)];
      if (kind === "flip") bytes[at] ^= size;
      else if (kind === "cut") bytes = before;
      else if (kind === "delete") bytes = Buffer.concat([before, after.subarray(size % 16)]);
      else if (kind === "repeat") bytes = Buffer.concat([before, after.subarray(0, size), after]);
      else bytes = Buffer.concat([before, Buffer.from(splinter), after]);
    }
    yield bytes;
  }
}

/** Each mutant of `original`, written to `path`, must give a result or an error that names a file. */
export async function assertSurvivesMutation(
  original: Uint8Array | string,
  path: string,
  count: number,
  read: () => Promise<unknown>,
) {
  let refused = 0;
  for await (const bytes of mutants(original, count)) {
    Deno.writeFileSync(path, bytes);
    await read().catch((error) => {
      if (!(error instanceof InputError)) throw error;
      assert.match(error.message, /^[^:]+(:\d+)?: \S/);
      refused++;
    });
  }
  assert.ok(refused > 0 && refused < count, `${refused} of ${count} mutants were refused`);
  Deno.writeFileSync(path, Buffer.from(original));
}
