// Loads from the network's memory, which all workers share; see ../cpu/memories.ts.

export declare function network(address: u64): i32;
export declare function networkVector(address: u64): v128;
