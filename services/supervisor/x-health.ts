import { closeSync, readdirSync } from 'node:fs';
import { system } from '#shared/native/system';

const patienceMilliseconds = 1000;
/** More than a new thread and its X connections take. */
const neededDescriptors = 16;

/** Whether the process could open what a new thread needs. */
export function hasSpareDescriptors(): boolean {
  const taken: number[] = [];
  try {
    while (taken.length < neededDescriptors) taken.push(system.createEventFd());
    return true;
  } catch {
    return false;
  } finally {
    for (const fd of taken) closeSync(fd);
  }
}

/** A server is `busy` while another client has grabbed it, while it is stopped, or if we can't ask. */
export async function probeX(display: string): Promise<'answers' | 'busy' | 'gone'> {
  if (!hasSpareDescriptors()) return 'busy';
  const { dial } = await import('#shared/x/dial');
  const signal = AbortSignal.timeout(patienceMilliseconds);
  try {
    (await dial(display, signal)).socket.destroy();
    return 'answers';
  } catch {
    return signal.aborted ? 'busy' : 'gone';
  }
}

/**
 * Ends every X connection of the process, whichever library made it. A thread that waits in libxcb for a
 * server that will never answer can't be stopped otherwise. Nothing else that we do uses TCP.
 */
export function hangUpOnX(): void {
  for (const fd of readdirSync('/proc/self/fd').map(Number)) {
    const peer = fd > 2 ? system.peerAddress(fd) : null;
    if (typeof peer === 'number' || /\/X\d+$/.test(peer ?? '')) system.shutDown(fd);
  }
}
