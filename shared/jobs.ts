import { isDeepStrictEqual } from 'node:util';
import type { Piscina } from 'piscina';
import { installedFile, keepingLinks } from './installed-files';
import { checkRoomForThread, codeRangeSizeMb } from './thread-room';

const idleMs = 1000;

interface RunningJob {
  readonly name: string;
  readonly input: unknown;
  readonly result: Promise<unknown>;
}

let pool: Piscina | null = null;
const running = new Set<RunningJob>();
let retirement: NodeJS.Timeout | undefined;

/** piscina is loaded at the first job, since most sessions never have one. */
function openPool(): Piscina {
  checkRoomForThread();
  // eslint-disable-next-line @typescript-eslint/no-require-imports
  const { Piscina } = require('piscina') as typeof import('piscina');
  return new Piscina({
    minThreads: 0,
    maxThreads: 2,
    idleTimeout: Infinity,
    execArgv: keepingLinks,
    resourceLimits: { codeRangeSizeMb },
  });
}

function closePool(): void {
  void pool?.destroy();
  pool = null;
}

/**
 * Runs the default export of `NAME.job.ts` on another thread. Name its type to have the call checked:
 * `runJob<typeof convertIcon>('icon', input)`. The threads end soon after the last job.
 * Equal jobs that overlap, such as the icons of one program's windows, run once and share their result.
 */
export function runJob<Job extends (input: never) => unknown>(
  name: string,
  input: Parameters<Job>[0],
): Promise<Awaited<ReturnType<Job>>> {
  const same = [...running].find((job) => job.name === name && isDeepStrictEqual(job.input, input));
  return (same ?? start(name, input)).result as Promise<Awaited<ReturnType<Job>>>;
}

function start(name: string, input: unknown): RunningJob {
  clearTimeout(retirement);
  const filename = installedFile(`dist/${name}.job.js`);
  const run = async (): Promise<unknown> => (pool ??= openPool()).run(input, { filename });
  const result = run().finally(() => {
    running.delete(job);
    if (running.size === 0) retirement = setTimeout(closePool, idleMs).unref();
  });
  const job = { name, input, result };
  running.add(job);
  return job;
}
