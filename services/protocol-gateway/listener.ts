import { closeSync, openSync } from 'node:fs';
import { constants } from 'node:os';
import { Readiness, system } from '#shared/native/system';

const mostReservedDescriptors = 256;

/** Takes clients from the listening socket. */
export class Listener {
  /** Held so that, with no descriptors left, a connection can still be accepted and refused. */
  private spare = openSync('/dev/null', 'r');
  private onRefused = (): void => {};

  constructor(private readonly socket: number) {}

  /** Until this is called, clients wait in the kernel's queue. */
  serve(onClient: (socket: number) => void, onRefused: () => void): void {
    this.onRefused = onRefused;
    const accept = (): void => {
      const socket = this.acceptOn(this.socket);
      if (socket >= 0) onClient(socket);
    };
    new system.Watcher(this.socket, accept).watch(Readiness.readable);
  }

  /** Takes a client from this listening socket or another. Negative if none came, or it had to be refused. */
  acceptOn(listening: number): number {
    const socket = system.accept(listening);
    if (socket >= 0 && !isReserved(socket)) return socket;
    if (socket >= 0) closeSync(socket);
    else if (socket === -constants.errno.EMFILE || socket === -constants.errno.ENFILE)
      this.refuseOne(listening);
    else return socket;
    this.onRefused();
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
