/** `FUZZ_SEEDS=FIRST-LAST` makes a longer run. */
export function fuzzSeeds(usual: string) {
  const [first, last] = (process.env.FUZZ_SEEDS ?? usual).split('-').map(Number);
  return Array.from({ length: last - first + 1 }, (_, index) => first + index);
}
