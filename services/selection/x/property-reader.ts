import type { XConnection } from '#shared/x/connection';
import { bytes, card32, detail, pad, request } from '#shared/x/layout';

/** Gets the next bytes of a selection, lent until it settles, and the type that their owner gave them. */
export type Consumer = (bytes: Buffer, type: number) => Promise<void> | void;

const getProperty = request(
  20,
  {
    deleteAtEnd: detail,
    window: card32,
    property: card32,
    _anyType: card32,
    offsetWords: card32,
    mostWords: card32,
  },
  {
    format: detail,
    type: card32,
    bytesAfter: card32,
    count: card32,
    _: pad(12),
    data: bytes(({ count, format }) => (count * format) / 8),
  },
);
const replyHeaderBytes = 32;
const sliceBytes = 256 * 1024;
/** A reader gives up unless something comes soon, and over a slow link a whole slice takes seconds. */
const firstSliceBytes = 16 * 1024;

/** Takes properties of any size off a window through one small buffer, so a transfer leaves no garbage. */
export class PropertyReader {
  private readonly buffer = Buffer.allocUnsafeSlow(replyHeaderBytes + sliceBytes);
  private mostBytes = firstSliceBytes;

  constructor(
    private readonly x: XConnection,
    private readonly window: number,
    private readonly property: number,
  ) {}

  /** Reads and deletes the property. Returns its length, or null if it is missing. */
  async take(consume: Consumer): Promise<number | null> {
    for (let offset = 0; ;) {
      if (!(await this.fetchSlice(offset))) return null;
      const { type, bytesAfter, data } = getProperty.unpack(this.buffer);
      if (type === 0) return null;
      await consume(data, type);
      offset += data.length;
      if (offset >= firstSliceBytes) this.mostBytes = sliceBytes;
      if (bytesAfter === 0) return offset;
    }
  }

  private fetchSlice(offset: number): Promise<boolean> {
    const { window, property } = this;
    const packet = getProperty.pack({
      deleteAtEnd: 1,
      window,
      property,
      offsetWords: offset / 4,
      mostWords: this.mostBytes / 4,
    });
    return new Promise((resolve) =>
      this.x.askBorrowing(packet, (reply) => {
        reply?.copy(this.buffer);
        resolve(reply !== null);
      }),
    );
  }
}
