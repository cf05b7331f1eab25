// The sizes that depend on the model, in integers. src/search/cpu/kernel.ts writes them into the code
// as constants before it is compiled, so that every model gets loops and strides of its own.

export declare const lmCount: i32;
/** The state of one language model, and of all. */
export declare const oneLmSize: i32;
export declare const lmSize: i32;
/** After those come a mask and the ends of each target block, if a constraint model has them. */
export declare const maskSize: i32;
export declare const endsSize: i32;
/** Last comes one integer for each constraint model that the host evaluates. */
export declare const hostModels: i32;
export declare const stateSize: i32;
