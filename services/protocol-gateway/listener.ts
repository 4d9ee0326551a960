import { closeSync, openSync } from 'node:fs';
import { constants } from 'node:os';
import type { Log } from '#shared/log';
import { Readiness, system, type Watcher } from '#shared/native/system';

const mostReservedDescriptors = 256;

/** Takes clients from the listening sockets. Until `serve`, they wait in the kernel's queue. */
export class Listener {
  isServing = false;
  /** Held so that, with no descriptors left, a connection can still be accepted and refused. */
  private spare = openSync('/dev/null', 'r');
  private readonly watchers = new Map<number, Watcher>();

  constructor(private readonly log: Log) {}

  add(listening: number, onClient: (socket: number) => void): void {
    const accept = (): void => {
      const socket = this.acceptOn(listening);
      if (socket >= 0) onClient(socket);
    };
    this.watchers.set(listening, new system.Watcher(listening, accept));
    if (this.isServing) this.serve();
  }

  remove(listening: number): void {
    this.watchers.get(listening)?.close();
    if (this.watchers.delete(listening)) closeSync(listening);
  }

  serve(): void {
    this.isServing = true;
    for (const watcher of this.watchers.values()) watcher.watch(Readiness.readable);
  }

  /** Takes a client from any listening socket. Negative if none came, or it had to be refused. */
  acceptOn(listening: number): number {
    const socket = system.accept(listening);
    if (socket >= 0 && !isReserved(socket)) return socket;
    if (socket >= 0) closeSync(socket);
    else if (socket === -constants.errno.EMFILE || socket === -constants.errno.ENFILE)
      this.refuseOne(listening);
    else return socket;
    this.log.warn('refused a client: out of descriptors');
    return -1;
  }

  private refuseOne(listening: number): void {
    if (this.spare >= 0) closeSync(this.spare);
    this.spare = -1;
    const socket = system.accept(listening);
    if (socket >= 0) closeSync(socket);
    try {
      this.spare = openSync('/dev/null', 'r');
    } catch {
      // Another thread took the descriptor. The next refusal tries again.
    }
  }
}

/** The last descriptors are for the buffers of connected clients. The kernel gives out the lowest free one. */
function isReserved(descriptor: number): boolean {
  const limit = system.descriptorLimit();
  return descriptor >= limit - Math.min(mostReservedDescriptors, limit / 4);
}
