// What the kernel asks of its host; src/search/cpu/kernel.ts has the other side.

/** The memory has grown. */
export declare function showMemory(): void;
/** The forest's arenas may have moved. */
export declare function showForest(nodes: usize, edges: usize, tails: usize): void;
/** Adds copies, guesses, offers and unary rules to the current start's span. */
export declare function addToSpan(end: i32): void;
export declare function addAliases(end: i32): void;
/** Adds the edges of a match, unless it scores less than `least`. Returns their best score. */
export declare function takeMatch(group: i32, end: i32, rank: i32, inside: f64, least: f64): f64;
/** Sets the score of an edge's literal child, writes its words and returns how many they are. */
export declare function loadLiteral(entry: usize, edge: i32, child: i32): i32;
/** Sets a candidate's constraint states, and returns what they add to its score, or RULED_OUT. */
export declare function constrain(candidate: usize): i32;
/** The number of a ranked rule's program in a constraint model, or NO_PROGRAM. */
export declare function programOf(rule: i32, model: i32): i32;
/** False if the rule fails with this hypothesis as that child, whatever the others are. */
export declare function admits(rule: i32, child: i32, hypothesis: usize): bool;
