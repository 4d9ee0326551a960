import { empty } from '#shared/lists';

export interface FrameCallback {
  sendDone(milliseconds: number): void;
}

/** What waits for one frame. `Listener` is told of the refresh here, and of the presentation by the caller. */
export interface FrameContents<Listener> {
  readonly callbacks: FrameCallback[];
  readonly listeners: Listener[];
  readonly hasPixels: boolean;
  readonly mayTear: boolean;
}

interface SentFrame<Listener> {
  readonly number: number;
  readonly contents: FrameContents<Listener>;
  /** It waited for a refresh, so its callbacks are due as soon as it is drawn. */
  readonly waited: boolean;
}

/** The frame that is still to be sent. An urgent one, such as for a new size, doesn't wait for a refresh. */
type Next = 'none' | 'paced' | 'urgent';

/** The renderer reports a frame that it is `drawing` at once, and one that it is `drawingLazily` perhaps only with the refresh. */
type Renderer = 'idle' | 'drawing' | 'drawingLazily';

/** Whether new pixels have gone out since the last refresh. */
type Refresh = 'unused' | 'used';

/**
 * Decides when a scene's next frame may go to the renderer, and follows those that have gone. When idle, a frame goes at
 * once. Later ones wait for the refresh, so the renderer is never more than a frame behind. It does no I/O.
 */
export class FrameQueue<Listener extends { refreshed?(): void }> {
  private next: Next = 'none';
  private renderer: Renderer = 'idle';
  private refresh: Refresh = 'unused';
  private lastNumber = 0;
  /** Oldest first, until they are presented. */
  private readonly sent: SentFrame<Listener>[] = [];
  /** What runs when X has the next frame, and the last one that was sent. */
  private readonly afterNext: (() => void)[] = [];
  private readonly afterLast: (() => void)[] = [];

  /** `now` gives the time for frame callbacks. */
  constructor(private readonly now: () => number) {}

  /** The listeners of the newest frame whose callbacks are still to come. */
  get listenersOfOwedFrame(): Listener[] | undefined {
    return this.sent.findLast(({ contents }) => contents.callbacks.length > 0)?.contents.listeners;
  }

  request(): void {
    if (this.next === 'none') this.next = 'paced';
  }

  /** `then` runs once X has the frame. */
  requestUrgently(then?: () => void): void {
    this.next = 'urgent';
    if (then) this.afterNext.push(then);
  }

  isDue(mayTear: boolean): boolean {
    if (this.next === 'none') return false;
    if (this.next === 'urgent' || mayTear) return this.renderer !== 'drawing';
    return this.renderer === 'idle' && this.refresh === 'unused';
  }

  /** Takes the frame that is due. `awaited` says that the renderer must report it at once. */
  send(contents: FrameContents<Listener>, waited: boolean): { number: number; awaited: boolean } {
    const { callbacks, hasPixels, mayTear } = contents;
    const number = ++this.lastNumber;
    // A client that paces itself by its buffers, and not by callbacks, needs them back at once.
    const awaited = this.next === 'urgent' || mayTear || waited || callbacks.length === 0 || !hasPixels;
    this.sent.push({ number, contents, waited });
    if (this.afterNext.length > 0) this.afterLast.push(...this.afterNext.splice(0));
    this.next = 'none';
    this.renderer = awaited ? 'drawing' : 'drawingLazily';
    if (hasPixels) this.refresh = 'used';
    return { number, awaited };
  }

  /** If `open`, another frame can still make it into the same refresh. */
  drawn(number: number, open: boolean): void {
    // An urgent frame has followed it, and will be reported too.
    if (number < this.lastNumber) return;
    this.renderer = 'idle';
    if (open) this.refresh = 'unused';
    const frame = this.sent.at(-1);
    if (frame?.number === number && frame.waited) this.finishCallbacks(frame);
    if (this.afterLast.length > 0) for (const then of this.afterLast.splice(0)) then();
  }

  refreshed(number: number): void {
    for (const frame of this.sent) {
      if (frame.number > number) break;
      this.finishCallbacks(frame);
      for (const listener of frame.contents.listeners) listener.refreshed?.();
    }
    this.refresh = 'unused';
  }

  /** Forgets the frames up to that one, and passes each of their listeners to `tell`. */
  presented(number: number, tell: (listener: Listener) => void): void {
    while (this.sent.length > 0 && this.sent[0].number <= number) {
      const [frame] = this.sent.splice(0, 1);
      this.finishCallbacks(frame);
      frame.contents.listeners.forEach(tell);
    }
  }

  /** The frames that are out will never be reported on. What waited for them waits for the next. */
  lose(discard: (listener: Listener) => void): void {
    this.presented(Infinity, discard);
    this.afterNext.push(...this.afterLast.splice(0));
    this.next = 'urgent';
    this.renderer = 'idle';
    this.refresh = 'unused';
  }

  private finishCallbacks({ contents: { callbacks } }: SentFrame<Listener>): void {
    if (callbacks.length === 0) return;
    const milliseconds = this.now();
    for (const callback of callbacks) callback.sendDone(milliseconds);
    empty(callbacks);
  }
}
