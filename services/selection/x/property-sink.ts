import { mostPropertyBytes, setWords } from '#shared/x/properties';
import { TransferFailed, type Sink } from '../transfer/sink';
import type { Transfer } from '../transfer/transfers';
import { Inbox } from '../transfer/waiting';
import type { XContext } from './x-context';

/** Where a requestor wants a selection. */
export interface Destination {
  readonly window: number;
  readonly property: number;
}

/** How a conversion was answered. */
export type Answer = 'whole' | 'incremental' | 'refused';

const changeProperty = 18;
const headerBytes = 24;
const notStored = 'the X server did not store the data';

/**
 * Writes a selection to a requestor's property: at once if one request holds it, and otherwise by INCR.
 * INCR can't report a failure, so a transfer that is stopped just never gets its last piece.
 */
export class PropertySink implements Sink {
  /** Settles when the requestor may be notified. */
  readonly answer: Promise<Answer>;
  private settle!: (answer: Answer) => void;
  /** One ChangeProperty request, filled again for each chunk, so a transfer leaves no garbage. */
  private readonly request: Buffer;
  private length = 0;
  private readonly signals = new Inbox<'taken' | 'gone'>();
  private incremental = false;

  constructor(
    private readonly context: XContext,
    private readonly destination: Destination,
    private readonly type: number,
    private readonly transfer: Transfer,
  ) {
    this.answer = new Promise((resolve) => (this.settle = resolve));
    this.request = Buffer.allocUnsafeSlow(headerBytes + mostPropertyBytes(context.x));
    const unwatch = context.windows.watch(destination.window, (news) => {
      if (news.type === 'gone') transfer.stop('the X requestor has gone');
      const deleted = news.type === 'PropertyNotify' && news.atom === destination.property && news.deleted;
      if (deleted && this.incremental) this.signals.push('taken');
    });
    transfer.signal.addEventListener('abort', () => {
      unwatch();
      this.signals.push('gone');
      this.settle('refused');
    });
  }

  async write(bytes: Uint8Array): Promise<void> {
    const capacity = this.request.length - headerBytes;
    for (let at = 0; at < bytes.length;) {
      if (this.length === capacity) await this.sendChunk();
      const part = bytes.subarray(at, at + capacity - this.length);
      this.request.set(part, headerBytes + this.length);
      this.length += part.length;
      at += part.length;
    }
  }

  async end(): Promise<void> {
    if (this.incremental) {
      if (this.length > 0) await this.sendChunk();
      await this.sendChunk();
    } else {
      await this.store();
      this.settle('whole');
    }
  }

  beginIncremental(): void {
    if (this.incremental) return;
    this.incremental = true;
    const { x, atoms } = this.context;
    const { window, property } = this.destination;
    void x
      .attempt(() => setWords(x, window, property, atoms.INCR, [this.length]))
      .then((stored) => (stored ? this.settle('incremental') : this.transfer.stop(notStored)));
  }

  private async sendChunk(): Promise<void> {
    this.transfer.signal.throwIfAborted();
    this.beginIncremental();
    await this.signals.next();
    await this.store();
  }

  /** Until it settles, the socket may still be reading from `request`. */
  private async store(): Promise<void> {
    this.transfer.signal.throwIfAborted();
    const { request, length, destination } = this;
    const size = headerBytes + ((length + 3) & ~3);
    const format = 8;
    const header = [
      changeProperty | ((size / 4) << 16),
      destination.window,
      destination.property,
      this.type,
      format,
      length,
    ];
    header.forEach((word, index) => request.writeUInt32LE(word >>> 0, index * 4));
    this.length = 0;
    const { x } = this.context;
    if (await x.attempt(() => x.send(request.fill(0, headerBytes + length, size).subarray(0, size)))) return;
    throw new TransferFailed(notStored);
  }
}
