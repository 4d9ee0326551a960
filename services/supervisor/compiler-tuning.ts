/** By V8's major version. Later ones have a middle tier that does this by itself, and other flags. */
const flagsByVersion: Readonly<Record<string, string | undefined>> = {
  11: [
    '--no-baseline-batch-compilation --interrupt-budget=1000 --ticks-before-optimization=1',
    // The young generations are small, so waking helpers costs more than collecting alone.
    '--no-parallel-scavenge --memory-reducer-single-gc',
  ].join(' '),
};

/**
 * V8 optimizes what loops. Our paths are short and run once for each event, so they would stay slow for
 * minutes. Call this only after start-up: compiled code from the build and from Node fits the default flags.
 */
export async function optimizeSooner(): Promise<void> {
  const flags = flagsByVersion[process.versions.v8.split('.')[0]];
  if (flags) (await import('node:v8')).setFlagsFromString(flags);
}
