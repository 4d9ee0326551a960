import { none } from '#shared/x/connection';
import { senderPatienceMs, TransferFailed } from '../transfer/sink';
import { Inbox, within } from '../transfer/waiting';
import { PropertyReader, type Consumer } from './property-reader';
import type { WindowNews } from './window-watcher';
import type { XContext } from './x-context';

type News = Inbox<WindowNews | { readonly type: 'turn' }>;

/** How long a request waits for those before it, before it tries whether the owner can serve two at once. */
const queueingMs = 500;

/** An X program that owns a selection, from the side of an ICCCM requestor. */
export class ForeignOwner {
  /** Owners may touch a requestor's window after a transfer, and some die if it has gone. */
  private readonly spareWindows: number[] = [];
  private queue: Promise<unknown> = Promise.resolve();
  private lastHeard = 0;
  private released = false;

  constructor(
    private readonly context: XContext,
    private readonly selection: number,
    private readonly window: number,
    /** For our requests. */
    public time: number,
  ) {}

  /** Streams the selection as `target`. */
  read(target: number, consume: Consumer): Promise<void> {
    const turn = this.queue;
    const reading = this.withRequestor(async (requestor, news) => {
      const property = await this.request(requestor, target, news, turn);
      await this.receive(requestor, property, news, consume);
    });
    this.queue = Promise.allSettled([turn, reading]).then(() => {});
    return reading;
  }

  /** Resolves when the reads so far are over. */
  idle(): Promise<unknown> {
    return this.queue;
  }

  /** No more reads will begin. */
  release(): void {
    this.released = true;
    for (const window of this.spareWindows.splice(0)) this.context.x.destroyWindow(window);
  }

  private async withRequestor(use: (requestor: number, news: News) => Promise<void>): Promise<void> {
    const { x, windows } = this.context;
    const requestor = this.spareWindows.pop() ?? x.createHiddenWindow();
    const news: News = new Inbox();
    const watches = [
      windows.watch(requestor, (event) => news.push(event)),
      windows.whenGone(this.window, () => news.push({ type: 'gone' })),
    ];
    let reusable = false;
    try {
      await use(requestor, news);
      reusable = !this.released;
    } finally {
      for (const unwatch of watches) unwatch();
      if (reusable) this.spareWindows.push(requestor);
      else x.destroyWindow(requestor);
    }
  }

  /**
   * Returns the property that has the answer. xclip ignores requests during a transfer, so ours take
   * turns. A slow reader must not hold up the rest, so one that has waited long asks early as well.
   */
  private async request(
    requestor: number,
    target: number,
    news: News,
    turn: Promise<unknown>,
  ): Promise<number> {
    const { x, atoms } = this.context;
    const ask = (property: number): void =>
      x.convertSelection(requestor, this.selection, target, property, this.time);
    const began = performance.now();
    const myTurn = turn.then(() => true);
    void myTurn.then(() => news.push({ type: 'turn' }));
    if (!(await within(queueingMs, myTurn))) ask(atoms._12TO11_EARLY_DATA);

    for (let deadline: number | undefined; ;) {
      const event = await this.next(news, deadline && Math.max(0, deadline - performance.now()));
      if (event.type === 'turn') {
        ask(atoms._12TO11_DATA);
        deadline = Math.max(began, this.lastHeard) + senderPatienceMs;
      } else if (event.type === 'SelectionNotify') {
        if (event.property !== none) return event.property;
        throw new TransferFailed('the X owner refused');
      }
    }
  }

  private async receive(requestor: number, property: number, news: News, consume: Consumer): Promise<void> {
    const reader = new PropertyReader(this.context.x, requestor, property);
    let incremental = false;
    const length = await reader.take((bytes, type) => {
      incremental = type === this.context.atoms.INCR;
      return incremental ? undefined : consume(bytes, type);
    });
    if (length === null) throw new TransferFailed('the X owner left no property');
    this.lastHeard = performance.now();
    while (incremental) {
      const event = await this.next(news, senderPatienceMs);
      if (event.type !== 'PropertyNotify' || event.atom !== property || event.deleted) continue;
      incremental = (await reader.take(consume)) !== 0;
      this.lastHeard = performance.now();
    }
  }

  private async next(news: News, patienceMs?: number): Promise<WindowNews | { readonly type: 'turn' }> {
    const event = await news.next(patienceMs);
    if (!event) throw new TransferFailed('the X owner has stalled');
    if (event.type === 'gone') throw new TransferFailed('the X owner has gone');
    return event;
  }
}
