import { none } from '#shared/x/connection';
import { TransferFailed } from '../transfer/sink';
import type { Transfer } from '../transfer/transfers';
import { Inbox } from '../transfer/waiting';
import { PropertyReader, type Consumer } from './property-reader';
import type { WindowNews } from './window-watcher';
import type { XContext } from './x-context';

type News = WindowNews | { readonly type: 'interrupted' };

/** One of our windows, while an owner answers on it. Its waits throw if the owner goes or the transfer is stopped. */
export class Requestor {
  private readonly news = new Inbox<News>();
  private readonly watches: (() => void)[];

  constructor(
    private readonly context: XContext,
    readonly window: number,
    owner: number,
  ) {
    this.watches = [
      context.windows.watch(window, (event) => this.news.push(event)),
      context.windows.whenGone(owner, () => this.news.push({ type: 'gone' })),
    ];
  }

  /** The property that the next answer names, which is `none` for a refusal. Null if interrupted first. */
  async answer(transfer: Transfer): Promise<number | null> {
    for (;;) {
      const event = await this.next(transfer);
      if (event.type === 'interrupted') return null;
      if (event.type === 'SelectionNotify') return event.property;
    }
  }

  interrupt(): void {
    this.news.push({ type: 'interrupted' });
  }

  /** Reads an answer to its end, whether it is whole or `INCR`. */
  async receive(property: number, consume: Consumer, transfer: Transfer): Promise<void> {
    if (property === none) throw new TransferFailed('the X owner refused');
    const reader = new PropertyReader(this.context.x, this.window, property);
    let incremental = false;
    const length = await reader.take((bytes, type) => {
      incremental = type === this.context.atoms.INCR;
      return incremental ? undefined : consume(bytes, type);
    });
    if (length === null) throw new TransferFailed('the X owner left no property');
    transfer.noteProgress();
    let otherAnswer: News | undefined;
    while (incremental) {
      const event = await this.next(transfer);
      if (event.type === 'SelectionNotify') otherAnswer ??= event;
      if (event.type !== 'PropertyNotify' || event.atom !== property || event.deleted) continue;
      incremental = (await reader.take(consume)) !== 0;
      transfer.noteProgress();
    }
    if (otherAnswer) this.news.push(otherAnswer);
  }

  close(): void {
    for (const unwatch of this.watches) unwatch();
  }

  private async next({ signal }: Transfer): Promise<News> {
    signal.throwIfAborted();
    const wake = (): void => this.interrupt();
    signal.addEventListener('abort', wake);
    const event = (await this.news.next()) as News;
    signal.removeEventListener('abort', wake);
    signal.throwIfAborted();
    if (event.type === 'gone') throw new TransferFailed('the X owner has gone');
    return event;
  }
}
