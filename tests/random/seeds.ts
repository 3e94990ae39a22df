/** The seeds to try: a few by default, or `EMUCC_RANDOM_COUNT` of them from `EMUCC_RANDOM_SEED` on. */
export function seeds(defaultCount: number): number[] {
  const first = Number(process.env.EMUCC_RANDOM_SEED ?? 1);
  return Array.from({ length: Number(process.env.EMUCC_RANDOM_COUNT ?? defaultCount) }, (_, index) => first + index);
}
