import { closeSync, constants as flags, lstatSync, openSync, rmSync } from 'node:fs';
import { constants } from 'node:os';
import { basename, dirname, resolve } from 'node:path';
import { messageOf } from '#shared/log';
import type { OwnFile } from '#shared/messages/supervisor';
import { Readiness, system } from '#shared/native/system';

const mostPathBytes = 107;
const mostReservedDescriptors = 256;

/** The listening socket, with the lock file that tells other compositors that its name is taken. */
export class Listener {
  /** Held so that, with no descriptors left, a connection can still be accepted and refused. */
  private spare = openSync('/dev/null', 'r');
  private onRefused = (): void => {};

  private constructor(
    readonly name: string,
    readonly files: readonly OwnFile[],
    private readonly socket: number,
  ) {}

  /** Takes the first of `names` that no running compositor holds. */
  static claim(directory: string, names: readonly string[]): Listener {
    for (const name of names) {
      const path = resolve(directory, name);
      const lockPath = `${path}.lock`;
      if (Buffer.byteLength(path) > mostPathBytes) throw new Error(`the socket's path is too long: ${path}`);
      try {
        const lock = openSync(lockPath, flags.O_CREAT | flags.O_RDWR, 0o600);
        if (system.tryLock(lock) && reclaim(path)) {
          const socket = system.listen(path, 0o700);
          const files = [lockPath, path].map((path) => ({
            path,
            inode: lstatSync(path, { bigint: true }).ino,
          }));
          return new Listener(name, files, socket);
        }
        closeSync(lock);
      } catch (error) {
        throw new Error(`cannot listen at ${path}: ${messageOf(error)}`, { cause: error });
      }
    }
    const taken = names.length === 1 ? `${names[0]} is` : `${names[0]} to ${names.at(-1)} are`;
    throw new Error(`cannot listen in ${directory}: ${taken} in use`);
  }

  /** Serves systemd's socket, whose file stays systemd's. */
  static inherit(directory: string, socket: number): Listener {
    const path = system.listeningPath(socket);
    if (!path) throw new Error('the socket from systemd must be a ListenStream= with a path, and Accept=no');
    return new Listener(dirname(path) === resolve(directory) ? basename(path) : path, [], socket);
  }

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

/** Removes the socket of a compositor that died. Returns false if something else has that name. */
function reclaim(path: string): boolean {
  const existing = lstatSync(path, { throwIfNoEntry: false });
  if (!existing) return true;
  if (!existing.isSocket() || answers(path)) return false;
  rmSync(path);
  return true;
}

/** A socket that systemd or a proxy holds has no lock file, but is not stale. */
function answers(path: string): boolean {
  try {
    closeSync(system.connect(path));
    return true;
  } catch {
    return false;
  }
}
