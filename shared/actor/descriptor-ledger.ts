import { closeSync, constants, fstatSync } from 'node:fs';
import { system } from '#shared/native/system';
import { services, type Service } from '#shared/services';

/** Higher descriptors are not tracked, and so leak in a crash. */
const mostFds = 1 << 16;
const closed = -1;
/** All eventfds, fences and timers share one inode, so only the kernel can tell them apart. */
const anonymous = -2;

export interface LedgerParts {
  readonly memory: SharedArrayBuffer;
  readonly anonymousFiles: number;
}

function inodeOf(fd: number): number {
  try {
    const { mode, ino } = fstatSync(fd);
    return mode & constants.S_IFMT ? ino : anonymous;
  } catch {
    return closed;
  }
}

/**
 * Who owns the descriptors that clients passed, so that a crashed actor's can be closed: a pipe that
 * stayed open would hang its reader. Closing is not recorded. The file's identity shows that an entry is stale.
 */
export class DescriptorLedger {
  private readonly inodes: Float64Array;
  /** The owner, and the actor that recorded it. 0 is no entry. */
  private readonly parties: Uint8Array;
  /** One more than the highest descriptor that this actor has recorded, which keeps searches short. */
  private readonly end: Int32Array;

  static allocate(): LedgerParts {
    return {
      memory: new SharedArrayBuffer(mostFds * 9 + services.length * 4),
      anonymousFiles: system.createFileSet(),
    };
  }

  constructor(
    private readonly parts: LedgerParts,
    private readonly self: Service,
  ) {
    this.inodes = new Float64Array(parts.memory, 0, mostFds);
    this.parties = new Uint8Array(parts.memory, mostFds * 8, mostFds);
    this.end = new Int32Array(parts.memory, mostFds * 9 + services.indexOf(self) * 4, 1);
  }

  /** Call it for a descriptor that a message carries, and for one that an actor opens on a client's behalf. */
  assign(fd: number, owner: Service = this.self): void {
    const inode = (this.inodes[fd] = inodeOf(fd));
    if (inode === anonymous) system.addToFileSet(this.parts.anonymousFiles, fd);
    this.end[0] = Math.max(this.end[0], fd + 1);
    this.parties[fd] = this.entryFor(owner);
  }

  /** For a descriptor that has just come. A client may pass the same file again, and it may get the same number. */
  forget(fd: number): void {
    this.parties[fd] = 0;
  }

  /** Closes what this actor assigned to one that has died. */
  closeAllOf(owner: Service): void {
    const entry = this.entryFor(owner);
    const parties = this.parties.subarray(0, this.end[0]);
    for (let fd = parties.indexOf(entry); fd >= 0; fd = parties.indexOf(entry, fd + 1)) {
      parties[fd] = 0;
      if (this.isAsRecorded(fd)) closeSync(fd);
    }
  }

  private isAsRecorded(fd: number): boolean {
    const inode = inodeOf(fd);
    if (inode === closed || inode !== this.inodes[fd]) return false;
    return inode !== anonymous || system.takeFromFileSet(this.parts.anonymousFiles, fd);
  }

  private entryFor(owner: Service): number {
    return 1 + services.indexOf(owner) * services.length + services.indexOf(this.self);
  }
}
