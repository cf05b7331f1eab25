// Loads from the memories that hold the model, which all workers share. AssemblyScript knows only
// one memory, so tools/build_kernels.ts puts a load in place of each call. Addresses count bytes.

export declare function ngrams(address: u64): i32;
export declare function grammar(address: u64): i32;
export declare function ranking(address: u64): i32;
export declare function masks(address: u64): i32;
export declare function masksWide(address: u64): i64;
export declare function masksVector(address: u64): v128;
