type Setting = readonly [flag: string, tuned: number | boolean, usual: number | boolean];

const baselineAtOnce: Setting = ['baseline-batch-compilation', false, true];
const everywhere: readonly Setting[] = [
  // A function otherwise waits for 500 more calls whenever it has met a new kind of object.
  ['minimum-invocations-after-ic-update', 10, 500],
  // The young generations are small, so waking helpers costs more than collecting alone.
  ['parallel-scavenge', false, true],
];
/** Maglev, the middle tier, is nearly as good for us as the top one, which would take 25 MiB more. */
const withMaglev: readonly Setting[] = [...everywhere, ['invocation-count-for-maglev', 10, 400]];

/**
 * By V8's version, for Node 20, 22, 24 and 26. These change under running threads, which not every flag allows:
 * V8 aborts if `--memory-reducer-single-gc` comes between two collections.
 */
const settingsByVersion: Readonly<Partial<Record<string, readonly Setting[]>>> = {
  '11.3': [
    ...everywhere,
    baselineAtOnce,
    ['interrupt-budget', 1000, 67584],
    ['ticks-before-optimization', 1, 3],
    ['bytecode-size-allowance-per-tick', 5000, 150],
    // This is also how long a function waits if the compiler's queue was full, or its code is dropped.
    ['invocation-count-for-osr', 5, 500],
  ],
  '12.4': [
    ...everywhere,
    baselineAtOnce,
    ['invocation-count-for-turbofan', 20, 3000],
    ['invocation-count-for-osr', 5, 800],
  ],
  '13.6': [...withMaglev, baselineAtOnce],
  '14.6': withMaglev,
};

/** None for a V8 that we don't know. */
export const settings = settingsByVersion[process.versions.v8.split('.', 2).join('.')] ?? [];

export function optionOf(flag: string, value: number | boolean): string {
  return typeof value === 'number' ? `--${flag}=${value}` : `--${value ? '' : 'no-'}${flag}`;
}

/**
 * V8 optimizes what loops. Our paths are short and run once for each event, so they would stay slow for
 * minutes. But compiled code from the build and from Node fits only the usual flags, so threads start under those.
 */
export class CompilerTuning {
  private current: 'tuned' | 'usual' = 'usual';
  private holds = 0;

  /** Whether this Node's V8 is one that we tune. */
  get applies(): boolean {
    return settings.length > 0;
  }

  /** Keeps the usual flags until the result is called, once. */
  hold(): () => void {
    this.holds++;
    this.set('usual');
    return () => void (--this.holds === 0 && this.set('tuned'));
  }

  private set(which: 'tuned' | 'usual'): void {
    if (!this.applies || which === this.current) return;
    this.current = which;
    const options = settings.map(([flag, tuned, usual]) => optionOf(flag, which === 'tuned' ? tuned : usual));
    // eslint-disable-next-line @typescript-eslint/no-require-imports
    (require('node:v8') as typeof import('node:v8')).setFlagsFromString(options.join(' '));
  }
}
