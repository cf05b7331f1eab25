// What the kernels ask of src/search/cpu/kernel.ts, which can read the model.

/** Fills a record of `CachedRule`, writes the rule's program and returns where that ends. */
export declare function loadRule(record: usize, rule: i32, program: usize): usize;
/** Writes a rule's target symbols and TARGET_END, and returns where they end. */
export declare function loadTarget(rule: i32, to: usize): usize;
/** Sets the score of an edge's literal child, writes its words and returns how many they are. */
export declare function loadLiteral(entry: usize, edge: i32, child: i32): i32;
/** Fills in the results of a record of `Join`. */
export declare function join(record: usize, lm: i32, left: i32, right: i32, beginning: i32): void;
/** Sets a candidate's constraint states, and returns what they add to its score, or RULED_OUT. */
export declare function constrain(constraints: i32, candidate: usize): i32;
/** The number of a ranked rule's program in a constraint model, or NO_PROGRAM. */
export declare function programOf(constraints: i32, rule: i32, model: i32): i32;
/** False if the rule fails with this hypothesis as that child, whatever the others are. */
export declare function admits(constraints: i32, rule: i32, child: i32, hypothesis: usize): bool;
