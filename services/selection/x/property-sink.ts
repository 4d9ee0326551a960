import { mostPropertyBytes, setWords } from '#shared/x/properties';
import { receiverPatienceMs, TransferFailed, type Sink } from '../transfer/sink';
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

/** Writes a selection to a requestor's property: at once if one request holds it, and otherwise by INCR. */
export class PropertySink implements Sink {
  /** Settles when the requestor may be notified. */
  readonly answer: Promise<Answer>;
  private settle!: (answer: Answer) => void;
  /** One ChangeProperty request, filled again for each chunk, so a transfer leaves no garbage. */
  private readonly request: Buffer;
  private length = 0;
  private readonly signals = new Inbox<'taken' | 'gone'>();
  private unwatch: (() => void) | null = null;
  private over = false;

  constructor(
    private readonly context: XContext,
    private readonly destination: Destination,
    private readonly type: number,
  ) {
    this.answer = new Promise((resolve) => (this.settle = resolve));
    this.request = Buffer.allocUnsafeSlow(headerBytes + mostPropertyBytes(context.x));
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
    if (this.unwatch) {
      if (this.length > 0) await this.sendChunk();
      await this.sendChunk();
    } else {
      await this.store();
      this.settle('whole');
    }
    this.abandon();
  }

  /** Ends a transfer whose source has failed. INCR can't report that, so its requestor sees an early end. */
  async fail(): Promise<void> {
    if (this.unwatch && !this.over) await this.end().catch(() => {});
    this.abandon();
  }

  /** Writes nothing more. */
  abandon(): void {
    this.over = true;
    this.signals.push('gone');
    this.unwatch?.();
    this.settle('refused');
  }

  beginIncremental(): void {
    if (this.unwatch || this.over) return;
    const { x, atoms, windows } = this.context;
    const { window, property } = this.destination;
    this.unwatch = windows.watch(window, (news) => {
      if (news.type === 'gone') this.signals.push('gone');
      if (news.type === 'PropertyNotify' && news.atom === property && news.deleted)
        this.signals.push('taken');
    });
    void x
      .attempt(() => setWords(x, window, property, atoms.INCR, [this.length]))
      .then((stored) => (stored ? this.settle('incremental') : this.abandon()));
  }

  private async sendChunk(): Promise<void> {
    this.beginIncremental();
    if ((await this.signals.next(receiverPatienceMs)) !== 'taken') this.abandon();
    await this.store();
  }

  /** Until it settles, the socket may still be reading from `request`. */
  private async store(): Promise<void> {
    if (this.over) throw new TransferFailed('the X requestor has gone or stalled');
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
    // The property is still free for the empty chunk that ends a transfer.
    this.signals.push('taken');
    throw new TransferFailed('the X server did not store the data');
  }
}
