// A reader applies a segment without a break, and a manifest's deltas too, so all stay small.

export const BASE_SEGMENT_BYTES = 512 * 1024;
/** Of deltas: a trainer publishes a cut early, and the assembler a manifest. */
export const STEP_BYTES = 256 * 1024;
/** The same for the assembler of a pruned model, before it is pruned. */
export const PRUNED_STEP_BYTES = 3 * 2 ** 20;
