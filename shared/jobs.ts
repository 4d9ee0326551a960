import { join } from 'node:path';
import type { Piscina } from 'piscina';
import { packageRoot } from '#shared/native/load-addon';

const idleMs = 1000;

let pool: Piscina | null = null;
let running = 0;
let retirement: NodeJS.Timeout | undefined;

/** piscina is loaded at the first job, since most sessions never have one. */
function openPool(): Piscina {
  // eslint-disable-next-line @typescript-eslint/no-require-imports
  const { Piscina } = require('piscina') as typeof import('piscina');
  return new Piscina({ minThreads: 0, maxThreads: 2, idleTimeout: Infinity });
}

function closePool(): void {
  void pool?.destroy();
  pool = null;
}

/**
 * Runs the default export of `NAME.job.ts` on another thread. Name its type to have the call checked:
 * `runJob<typeof transcode>('transcode', input)`. The threads end soon after the last job.
 */
export async function runJob<Job extends (input: never) => unknown>(
  name: string,
  input: Parameters<Job>[0],
): Promise<Awaited<ReturnType<Job>>> {
  clearTimeout(retirement);
  pool ??= openPool();
  running++;
  try {
    const filename = join(packageRoot(), 'dist', `${name}.job.js`);
    return (await pool.run(input, { filename })) as Awaited<ReturnType<Job>>;
  } finally {
    if (--running === 0) retirement = setTimeout(closePool, idleMs).unref();
  }
}
