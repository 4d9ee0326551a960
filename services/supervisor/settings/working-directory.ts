import { resolve } from 'node:path';

function workingDirectory(): string | null {
  try {
    return process.cwd();
  } catch {
    return null;
  }
}

/** Null if it had been removed. */
export const startDirectory = workingDirectory();

/** A path that the user gave, as it reads from any other directory. */
export function absolute(path: string): string {
  return resolve(startDirectory ?? '/', path);
}

/** Node can't start a thread in a directory that has been removed, and staying would keep its disk busy. */
export function leaveWorkingDirectory(environment: NodeJS.ProcessEnv): void {
  for (const name of ['XAUTHORITY', 'XENVIRONMENT', 'HOME']) {
    const path = environment[name];
    if (path) environment[name] = absolute(path);
  }
  process.chdir('/');
}
