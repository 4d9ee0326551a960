import { readFileSync } from 'node:fs';
import { system } from '#shared/native/system';

export interface ThreadState {
  /** Whether it sleeps in `poll`, as libxcb does until X takes or sends bytes, or waits for a disk. */
  readonly waitsForIo: boolean;
  /** How often it has gone to sleep. */
  readonly sleeps: number;
}

/** What the kernel says of one of our threads. */
export function threadState(threadId: number): ThreadState {
  const read = (name: string): string => {
    try {
      return readFileSync(`/proc/self/task/${threadId}/${name}`, 'latin1');
    } catch {
      return '';
    }
  };
  const status = read('status');
  const call = /^\d+/.exec(read('syscall'));
  return {
    waitsForIo: /^State:\s+D/m.test(status) || (call !== null && system.isPollCall(Number(call[0]))),
    sleeps: Number(/^voluntary_ctxt_switches:\s+(\d+)/m.exec(status)?.[1] ?? 0),
  };
}
