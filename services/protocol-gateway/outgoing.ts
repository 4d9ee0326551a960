import { closeSync } from 'node:fs';
import { constants } from 'node:os';
import { system } from '#shared/native/system';
import { WordWriter } from '#shared/wire/words';
import { limits } from './limits';

/** libwayland drops any further descriptors that come with one read. */
const fdsPerWrite = 28;

/** The events that are not yet in a client's socket. */
export class Outgoing extends WordWriter {
  private readonly fds: { readonly fd: number; eventStart: number }[] = [];
  private sentBytes = 0;
  private eventStart = 0;

  get overflowing(): boolean {
    return (
      this.length * 4 - this.sentBytes > limits.unreadEventBytes || this.fds.length > limits.unreadEventFds
    );
  }

  begin(wireId: number, opcode: number): this {
    this.eventStart = this.length;
    return this.int(wireId).int(opcode);
  }

  fd(fd: number): this {
    this.fds.push({ fd, eventStart: this.eventStart });
    return this;
  }

  /** Returns the index where the event starts. */
  end(): number {
    this.words[this.eventStart + 1] |= ((this.length - this.eventStart) * 4) << 16;
    return this.eventStart;
  }

  /** Writes what the socket takes. A client that has hung up takes all. */
  sendTo(socket: number): void {
    while (this.sentBytes < this.length * 4) {
      const passing = this.fds.length > 0 ? this.fds.slice(0, fdsPerWrite).map(({ fd }) => fd) : undefined;
      const end = this.fds.length > fdsPerWrite ? this.fds[fdsPerWrite].eventStart : this.length;
      const sent = system.send(socket, this.bytes, this.sentBytes, end * 4, passing);
      if (sent === -constants.errno.EAGAIN) return this.compact();
      if (sent <= 0) break;
      this.sentBytes += sent;
      if (passing) this.closeFds(passing.length);
    }
    this.clear();
  }

  clear(): void {
    if (this.fds.length > 0) this.closeFds(this.fds.length);
    this.discard(this.length);
    this.sentBytes = 0;
  }

  private closeFds(count: number): void {
    for (const { fd } of this.fds.splice(0, count)) closeSync(fd);
  }

  /** Moves the queue only when most of it is sent, so that draining a long one costs its length once. */
  private compact(): void {
    const sentWords = this.sentBytes >>> 2;
    if (sentWords * 2 < this.length) return;
    this.discard(sentWords);
    this.sentBytes -= sentWords * 4;
    for (const entry of this.fds) entry.eventStart -= sentWords;
  }
}
