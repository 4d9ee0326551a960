import { closeSync } from 'node:fs';
import { constants } from 'node:os';
import { WlDisplayError } from '#protocols/wayland';
import { system } from '#shared/native/system';
import { WordWriter } from '#shared/wire/words';
import { limits } from './limits';
import { WireError } from './wire-error';

/** Also the most that one client is parsed before the others get a turn. */
const bufferWords = 4096;

/** The bytes and descriptors that a client has sent and that are not yet requests. */
export class Incoming {
  readonly buffer = new WordWriter(bufferWords);
  readonly fds: number[] = [];
  /** The index of the first word of the next message. */
  at = 0;
  private byteCount = 0;

  /** The next message's length in words once all of it has come, and 0 until then. */
  get nextLength(): number {
    const available = (this.byteCount >>> 2) - this.at;
    if (available < 2) return 0;
    const size = this.buffer.words[this.at + 1] >>> 16;
    if (size < 8 || size % 4 !== 0 || size > limits.messageBytes) {
      const reason = `invalid message size ${size}: it must be a multiple of 4 from 8 to ${limits.messageBytes}`;
      throw new WireError(WlDisplayError.invalidMethod, reason);
    }
    return size >>> 2 <= available ? size >>> 2 : 0;
  }

  get full(): boolean {
    return this.at === 0 && this.byteCount === this.buffer.bytes.length;
  }

  /** Reads once. Returns false if the client has hung up. */
  receiveFrom(socket: number): boolean {
    const { bytes } = this.buffer;
    if (this.at * 4 < this.byteCount) bytes.copyWithin(0, this.at * 4, this.byteCount);
    this.byteCount -= this.at * 4;
    this.at = 0;
    const received = system.receive(socket, bytes, this.byteCount, bytes.length, this.fds);
    if (received === -constants.errno.EMFILE)
      throw new WireError(WlDisplayError.noMemory, 'the compositor is out of descriptors');
    if (this.fds.length > limits.unclaimedFds) {
      throw new WireError(
        WlDisplayError.noMemory,
        `more than ${limits.unclaimedFds} descriptors without a request`,
      );
    }
    if (received > 0) this.byteCount += received;
    return received > 0 || received === -constants.errno.EAGAIN || received === -constants.errno.EINTR;
  }

  close(): void {
    for (const fd of this.fds.splice(0)) closeSync(fd);
  }
}
