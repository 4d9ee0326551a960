import { closeSync, readFileSync } from 'node:fs';
import { system } from './native/system';

/** V8 reserves this much address space for each thread's code. Its default is 128. */
export const codeRangeSizeMb = 32;
/** That, a stack, an arena of the C library, and a heap to start with. */
const neededKibibytes = 256 << 10;
/** More than a new thread and its X connections take. */
const neededDescriptors = 16;

/** Throws the cause if a new thread would lack something. V8 and libuv end the whole process when they find that out. */
export function checkRoomForThread(): void {
  const taken: number[] = [];
  try {
    while (taken.length < neededDescriptors) taken.push(system.createEventFd());
  } catch {
    throw new Error('too many files are open (ulimit -n)');
  } finally {
    for (const fd of taken) closeSync(fd);
  }
  const read = (name: string, pattern: RegExp): number =>
    Number(pattern.exec(readFileSync(`/proc/self/${name}`, 'latin1'))?.[1] ?? Infinity);
  const limit = read('limits', /^Max address space +(\d+)/m) / 1024;
  if (limit < Infinity && limit - read('status', /^VmSize:\s+(\d+)/m) < neededKibibytes)
    throw new Error('too little address space is left (ulimit -v)');
}
