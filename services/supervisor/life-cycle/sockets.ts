import { closeSync, constants, lstatSync, openSync, rmSync, watch, type FSWatcher } from 'node:fs';
import { basename, dirname, resolve } from 'node:path';
import { messageOf } from '#shared/log';
import { system } from '#shared/native/system';
import { UserError } from '../terminal';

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
  /** That of systemd or the holder stays when we end. */
  readonly isInherited?: boolean;
}

/** A Wayland socket's file, the lock that reserves its name, and the other sockets that go with that name. */
export class Sockets {
  readonly path: string;
  readonly lockPath: string;
  private readonly others = new Set<string>();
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

  /** The first descriptor is the Wayland socket. */
  static inherit(directory: string, fds: readonly number[]): Sockets {
    const paths = fds.map((fd) => system.listeningPath(fd));
    const [path] = paths;
    if (paths.includes(''))
      throw new UserError('the socket from systemd must be a ListenStream= with a path, and Accept=no');
    const sockets = new Sockets(directory, dirname(path) === resolve(directory) ? basename(path) : path);
    for (const [index, fd] of fds.entries())
      sockets.files.set(resolve(paths[index]), { fd, inode: inodeAt(paths[index]), isInherited: true });
    return sockets;
  }

  private constructor(
    directory: string,
    readonly name: string,
  ) {
    this.path = resolve(directory, name);
    this.lockPath = `${this.path}.lock`;
  }

  /** `restore` then makes a socket there too, which only the user can open. */
  add(path: string): void {
    this.others.add(path);
  }

  /** It is another after its file has been made again. The old one stays open, since a container may have mounted that. */
  descriptorAt(path: string): number | undefined {
    return this.files.get(path)?.fd;
  }

  get areWhole(): boolean {
    return [...this.files.keys()].every((path) => this.isOurs(path));
  }

  /** Makes the files that are missing, or throws. */
  restore(): void {
    if (!this.claimName())
      throw new Error(`the socket ${this.path} was removed, and another program has its name`);
    for (const path of this.others) {
      // We hold the Wayland socket, so a file there is stale.
      if (!this.isOurs(path))
        this.make(path, () => (rmSync(path, { force: true }), system.listen(path, 0o600)));
    }
  }

  /** Until the next call. */
  watch(onRemoved: () => void): void {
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
    this.unlock();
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

  private make(path: string, open: () => number): number {
    try {
      const fd = open();
      this.files.set(path, { fd, inode: inodeAt(path) });
      return fd;
    } catch (error) {
      throw new UserError(
        `cannot listen at ${path === this.lockPath ? this.path : path}: ${messageOf(error)}`,
      );
    }
  }
}
