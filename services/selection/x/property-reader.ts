import type { XConnection } from '#shared/x/connection';
import { XRequest } from '#shared/x/request';

/** Gets the next bytes of a selection, lent until it settles, and the type that their owner gave them. */
export type Consumer = (bytes: Buffer, type: number) => Promise<void> | void;

const getProperty = 20;
const replyHeaderBytes = 32;
const sliceBytes = 256 * 1024;

/** Takes properties of any size off a window through one small buffer, so a transfer leaves no garbage. */
export class PropertyReader {
  private readonly buffer = Buffer.allocUnsafeSlow(replyHeaderBytes + sliceBytes);

  constructor(
    private readonly x: XConnection,
    private readonly window: number,
    private readonly property: number,
  ) {}

  /** Reads and deletes the property. Returns its length, or null if it is missing. */
  async take(consume: Consumer): Promise<number | null> {
    const { buffer } = this;
    for (let offset = 0; ;) {
      if (!(await this.fetchSlice(offset))) return null;
      const [type, bytesAfter, itemCount] = [8, 12, 16].map((at) => buffer.readUInt32LE(at));
      if (type === 0) return null;
      const length = (itemCount * buffer[1]) / 8;
      await consume(buffer.subarray(replyHeaderBytes, replyHeaderBytes + length), type);
      offset += length;
      if (bytesAfter === 0) return offset;
    }
  }

  private fetchSlice(offset: number): Promise<boolean> {
    const [deleteAtEnd, anyType] = [1, 0];
    const request = new XRequest(getProperty, deleteAtEnd);
    request.card32(this.window, this.property, anyType, offset / 4, sliceBytes / 4);
    return new Promise((resolve) =>
      this.x.askBorrowing(request, (reply) => {
        reply?.copy(this.buffer);
        resolve(reply !== null);
      }),
    );
  }
}
