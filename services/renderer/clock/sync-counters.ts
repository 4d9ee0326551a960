import type { SyncRequest } from '#shared/messages/rendering';
import type { XLink } from '../x/link';
import { setProperty } from '../x/requests';

function wordsOf(value: number): Uint32Array {
  return Uint32Array.of(Math.floor(value / 2 ** 32), value);
}

/**
 * A window's `_NET_WM_SYNC_REQUEST_COUNTER`. The basic counter answers a window manager's request
 * when a new size is drawn. The extended one is odd during a frame, and a multiple of 4 after it.
 */
export class SyncCounters {
  private readonly counters: number[];
  private value = 0;

  constructor(
    private readonly link: XLink,
    window: number,
    readonly extended: boolean,
  ) {
    const { xcb, atoms } = link;
    this.counters = Array.from({ length: extended ? 2 : 1 }, () => {
      const counter = xcb.generateId();
      xcb.sync_create_counter(counter, wordsOf(0));
      return counter;
    });
    setProperty(xcb, window, atoms._NET_WM_SYNC_REQUEST_COUNTER, this.counters);
  }

  get inFrame(): boolean {
    return this.value % 2 === 1;
  }

  /** An `urgent` frame is shown without waiting for the compositing manager's deadline. */
  beginFrame(urgent: boolean): void {
    if (!this.inFrame) this.set(this.value + (urgent ? 3 : 1));
  }

  /** Returns the value by which the compositing manager will name the frame. */
  endFrame(after = 0): number {
    this.set((Math.floor(Math.max(this.value, after) / 4) + 1) * 4);
    return this.value;
  }

  answerBasic({ high, low }: SyncRequest): void {
    this.link.xcb.sync_set_counter(this.counters[0], Uint32Array.of(high, low));
  }

  destroy(): void {
    for (const counter of this.counters) this.link.xcb.sync_destroy_counter(counter);
  }

  private set(value: number): void {
    this.value = value;
    this.link.xcb.sync_set_counter(this.counters[1], wordsOf(value));
  }
}
