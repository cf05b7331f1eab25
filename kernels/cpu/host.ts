// What the kernels ask of src/search/cpu.ts, which can read the model.

/** Fills a record of `CachedRule`, writes the rule's program and returns where that ends. */
export declare function loadRule(record: usize, rule: i32, program: usize): usize;
/** Fills in the results of a record of `Join`. */
export declare function join(record: usize, lm: i32, left: i32, right: i32, beginning: i32): void;
/** Sets a candidate's constraint states, and returns what they add to its score, or RULED_OUT. */
export declare function constrain(constraints: i32, candidate: usize): i32;
/** False if the rule fails with this hypothesis as that child, whatever the others are. */
export declare function admits(constraints: i32, rule: i32, child: i32, hypothesis: usize): bool;
