import { readdirSync, readFileSync, realpathSync } from 'node:fs';

export interface ProcessStatus {
  readonly pid: number;
  readonly parent: number;
  /** In clock ticks since the machine started. */
  readonly started: number;
}

/** Null once it has ended. proc(5) has the fields. */
export function statusOf(pid: number): ProcessStatus | null {
  try {
    const text = readFileSync(`/proc/${pid}/stat`, 'latin1');
    const [state, ...fields] = text.slice(text.lastIndexOf(')') + 2).split(' ');
    return 'ZX'.includes(state) ? null : { pid, parent: Number(fields[0]), started: Number(fields[18]) };
  } catch {
    return null;
  }
}

/** Its working directory, or the root if that has gone. */
export function directoryOf(pid: number): string {
  try {
    return realpathSync.native(`/proc/${pid}/cwd`);
  } catch {
    return '/';
  }
}

export function isOurs(pid: number): boolean {
  try {
    return (
      Number(/^Uid:\s+(\d+)/m.exec(readFileSync(`/proc/${pid}/status`, 'latin1'))?.[1]) === process.getuid?.()
    );
  } catch {
    return false;
  }
}

/** It lists again until none is new, so that one which forks and leaves meanwhile doesn't hide its child. */
export function* allProcesses(): Generator<ProcessStatus> {
  const seen = new Set<string>();
  for (let rounds = 0, before = -1; seen.size > before && rounds < 8; rounds++) {
    before = seen.size;
    for (const name of readdirSync('/proc')) {
      if (seen.has(name) || !/^\d/.test(name)) continue;
      seen.add(name);
      const status = statusOf(Number(name));
      if (status) yield status;
    }
  }
}
