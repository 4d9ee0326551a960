import { existsSync, readFileSync } from 'node:fs';
import { basename } from 'node:path';
import type { Config } from './config';

/** The directory for the user's shell commands: the one that we were started in, while it exists. */
export function whereToRun({ startDirectory }: Pick<Config, 'startDirectory'>): string {
  return startDirectory !== null && existsSync(startDirectory) ? startDirectory : '/';
}

/** The name that a process was started by, or null if it has gone or is in another namespace. */
export function commandOf(pid: number): string | null {
  try {
    // Programs that rewrite their arguments join them with spaces.
    return basename(readFileSync(`/proc/${pid}/cmdline`, 'utf8').split(/\0| -/, 1)[0]).slice(0, 64) || null;
  } catch {
    return null;
  }
}

/** The variables that it started with. Empty if it hides them, has written over them, or is in an `exec`. */
export function variablesOf(pid: number): string[] {
  try {
    return readFileSync(`/proc/${pid}/environ`, 'utf8').match(/(?<=^|\0)\w+=[^\0]*/g) ?? [];
  } catch {
    return [];
  }
}
