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
  private readonly watchers: Watcher[] = [];

  constructor(
    private readonly log: Log,
    private readonly onClient: (socket: number) => void,
  ) {}

  /** An earlier one stays, since a container may have mounted its file. */
  add(listening: number): void {
    const accept = (): void => {
      const socket = this.acceptOn(listening);
      if (socket >= 0) this.onClient(socket);
    };
    this.watchers.push(new system.Watcher(listening, accept));
    if (this.isServing) this.serve();
  }

  serve(): void {
    this.isServing = true;
    for (const watcher of this.watchers) watcher.watch(Readiness.readable);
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
