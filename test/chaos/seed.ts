/** Chooses the workload and the order of faults. Set CHAOS_SEED for another run. */
export const SEED = Number(process.env.CHAOS_SEED ?? 1);
