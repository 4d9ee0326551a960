/**
 * By V8's major version. Later ones have a middle tier that does this by itself, and other flags. These change under
 * running threads, which not every flag allows: V8 aborts if `--memory-reducer-single-gc` comes between two collections.
 */
const flagsByVersion: Readonly<Record<string, { tuned: string; usual: string } | undefined>> = {
  11: {
    tuned: [
      '--no-baseline-batch-compilation --interrupt-budget=1000 --ticks-before-optimization=1 --bytecode-size-allowance-per-tick=5000',
      // A function otherwise waits for 500 more calls whenever it has met a new kind of object.
      '--minimum-invocations-after-ic-update=10',
      // It waits as long again if the compiler's queue was full, or its code is dropped.
      '--invocation-count-for-osr=5',
      // The young generations are small, so waking helpers costs more than collecting alone.
      '--no-parallel-scavenge',
    ].join(' '),
    usual: [
      '--baseline-batch-compilation --interrupt-budget=67584 --ticks-before-optimization=3 --bytecode-size-allowance-per-tick=150',
      '--minimum-invocations-after-ic-update=500 --invocation-count-for-osr=500',
      '--parallel-scavenge',
    ].join(' '),
  },
};

/**
 * V8 optimizes what loops. Our paths are short and run once for each event, so they would stay slow for
 * minutes. But compiled code from the build and from Node fits only the usual flags, so threads start under those.
 */
export class CompilerTuning {
  private readonly flags = flagsByVersion[process.versions.v8.split('.')[0]];
  private current: 'tuned' | 'usual' = 'usual';
  private holds = 0;

  /** Whether this Node's V8 is one that we tune. */
  get applies(): boolean {
    return this.flags !== undefined;
  }

  /** Keeps the usual flags until the result is called, once. */
  hold(): () => void {
    this.holds++;
    this.set('usual');
    return () => void (--this.holds === 0 && this.set('tuned'));
  }

  private set(which: 'tuned' | 'usual'): void {
    if (!this.flags || which === this.current) return;
    this.current = which;
    // eslint-disable-next-line @typescript-eslint/no-require-imports
    (require('node:v8') as typeof import('node:v8')).setFlagsFromString(this.flags[which]);
  }
}
