import { closeSync, constants, lstatSync, openSync, rmSync, watch, type FSWatcher } from 'node:fs';
import { basename, dirname, resolve } from 'node:path';
import { messageOf } from '#shared/log';
import { system } from '#shared/native/system';
import { controlPathOf } from '../control/protocol';
import { UserError } from '../user-error';

const mostPathBytes = 107;
/** Whoever removes a file may be about to remove its folder, or to start another daemon there. */
const removalMilliseconds = 1000;

const inodeAt = (path: string): bigint | undefined =>
  lstatSync(path, { bigint: true, throwIfNoEntry: false })?.ino;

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

/** A file that we hold open, so that its inode is not reused. */
interface HeldFile {
  readonly fd: number;
  readonly inode: bigint | undefined;
  /** systemd's stays when we end. */
  readonly isInherited?: boolean;
}

/** The files by which the daemon is found: its Wayland socket, the lock that reserves that name, and its control socket. */
export class Sockets {
  private readonly path: string;
  private readonly lockPath: string;
  private readonly controlPath: string;
  private readonly files = new Map<string, HeldFile>();
  private watchers: FSWatcher[] = [];

  /** Takes the first name that no running compositor holds. Clients can connect from now on. */
  static claim(directory: string, names: readonly string[]): Sockets {
    for (const name of names) {
      const sockets = new Sockets(directory, name);
      if (sockets.claimName()) return sockets;
    }
    const taken = names.length === 1 ? `${names[0]} is` : `${names[0]} to ${names.at(-1)} are`;
    throw new UserError(`cannot listen in ${directory}: ${taken} in use`);
  }

  static inherit(directory: string, fd: number): Sockets {
    const path = system.listeningPath(fd);
    if (!path)
      throw new UserError('the socket from systemd must be a ListenStream= with a path, and Accept=no');
    const sockets = new Sockets(directory, dirname(path) === resolve(directory) ? basename(path) : path);
    sockets.files.set(sockets.path, { fd, inode: inodeAt(path), isInherited: true });
    return sockets;
  }

  private constructor(
    directory: string,
    readonly name: string,
  ) {
    this.path = resolve(directory, name);
    this.lockPath = `${this.path}.lock`;
    this.controlPath = controlPathOf(directory, name);
  }

  /** The descriptors that listen. Each is another after its file has been made again. */
  get wayland(): number | undefined {
    return this.files.get(this.path)?.fd;
  }

  get control(): number | undefined {
    return this.files.get(this.controlPath)?.fd;
  }

  get areWhole(): boolean {
    return [...this.files.keys()].every((path) => this.isOurs(path));
  }

  /** Makes the files that are missing, or throws. `onRemoved` then hears if one goes. */
  restore(onRemoved: () => void): void {
    if (!this.claimName())
      throw new Error(`the socket ${this.path} was removed, and another program has its name`);
    if (!this.isOurs(this.controlPath)) {
      // We hold the Wayland socket, so a file there is stale.
      this.make(this.controlPath, (path) => (rmSync(path, { force: true }), system.listen(path, 0o600)));
    }
    const check = (): void => void (this.areWhole || onRemoved());
    for (const watcher of this.watchers.splice(0)) watcher.close();
    try {
      for (const path of this.files.keys())
        this.watchers.push(watch(path, () => setTimeout(check, removalMilliseconds)));
    } catch {
      // With no inotify instance left, a reload still looks.
    }
  }

  /** Another daemon may have taken a name that someone removed. */
  remove(): void {
    for (const watcher of this.watchers.splice(0)) watcher.close();
    for (const [path, { isInherited }] of [...this.files].toReversed())
      if (!isInherited && this.isOurs(path)) rmSync(path, { force: true });
  }

  private isOurs(path: string): boolean {
    const inode = this.files.get(path)?.inode;
    return inode !== undefined && inode === inodeAt(path);
  }

  private claimName(): boolean {
    const { path, lockPath, files } = this;
    if (Buffer.byteLength(path) > mostPathBytes)
      throw new UserError(`the socket's path is too long: ${path}`);
    if (this.isOurs(path) && files.get(path)?.isInherited) return true;
    if (!this.isOurs(lockPath)) {
      this.unlock();
      const lock = this.make(lockPath, () => openSync(lockPath, constants.O_CREAT | constants.O_RDWR, 0o600));
      if (!system.tryLock(lock)) return this.unlock();
    }
    if (this.isOurs(path)) return true;
    if (!reclaim(path)) return this.unlock();
    this.make(path, () => system.listen(path, 0o700));
    return true;
  }

  private unlock(): false {
    const lock = this.files.get(this.lockPath);
    if (lock) closeSync(lock.fd);
    this.files.delete(this.lockPath);
    return false;
  }

  private make(path: string, open: (path: string) => number): number {
    try {
      const fd = open(path);
      this.files.set(path, { fd, inode: inodeAt(path) });
      return fd;
    } catch (error) {
      throw new UserError(
        `cannot listen at ${path === this.lockPath ? this.path : path}: ${messageOf(error)}`,
      );
    }
  }
}
