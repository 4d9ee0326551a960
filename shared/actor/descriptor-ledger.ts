import { closeSync, fstatSync } from 'node:fs';
import { services, type Service } from '#shared/services';

/** Higher descriptors are not tracked, and so leak in a crash. */
const mostFds = 1 << 16;

function inodeOf(fd: number): number {
  try {
    return fstatSync(fd).ino;
  } catch {
    return -1;
  }
}

/**
 * Who owns the descriptors that clients passed, so that a crashed actor's can be closed: a pipe that
 * stayed open would hang its reader. Closing is not recorded. The inode shows that an entry is stale.
 */
export class DescriptorLedger {
  private readonly inodes: Float64Array;
  /** The owner, and the actor that recorded it. 0 is no entry. */
  private readonly parties: Uint8Array;

  static allocate(): SharedArrayBuffer {
    return new SharedArrayBuffer(mostFds * 9);
  }

  constructor(
    memory: SharedArrayBuffer,
    private readonly self: Service,
  ) {
    this.inodes = new Float64Array(memory, 0, mostFds);
    this.parties = new Uint8Array(memory, mostFds * 8);
  }

  /** Call it for a descriptor that a message carries, and for one that an actor opens on a client's behalf. */
  assign(fd: number, owner: Service = this.self): void {
    this.inodes[fd] = inodeOf(fd);
    this.parties[fd] = this.entryFor(owner);
  }

  /** Closes what this actor assigned to one that has died. */
  closeAllOf(owner: Service): void {
    const entry = this.entryFor(owner);
    for (let fd = this.parties.indexOf(entry); fd >= 0; fd = this.parties.indexOf(entry, fd + 1)) {
      this.parties[fd] = 0;
      if (inodeOf(fd) === this.inodes[fd]) closeSync(fd);
    }
  }

  private entryFor(owner: Service): number {
    return 1 + services.indexOf(owner) * services.length + services.indexOf(this.self);
  }
}
