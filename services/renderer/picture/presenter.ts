import type { Timing } from '../painter';
import type { XLink } from '../x/link';

const idleMask = 4;
const noMask = 0;

enum Option {
  async = 1,
  copy = 2,
}

/** An asynchronous copy is carried out at once, like any other drawing. */
const optionsFor: Readonly<Record<Timing, number>> = {
  now: Option.async | Option.copy,
  atRefresh: 0,
  tearing: Option.async,
};

/** Shows whole pixmaps in a window with Present, which may scan them out without a copy. */
export class Presenter {
  private readonly eventId: number;
  /** By serial: the pixmaps that X has yet to finish with. */
  private readonly lent = new Map<number, { readonly immediate: boolean; readonly idle: () => void }>();
  private serial = 0;

  constructor(
    private readonly link: XLink,
    private readonly window: number,
  ) {
    this.eventId = link.xcb.generateId();
    link.xcb.present_select_input(this.eventId, window, idleMask);
    link.idleListeners.set(window, (serial) => this.giveBack(serial));
  }

  /** Whether ordinary drawing would be overtaken by a waiting pixmap, or land in one that is scanned out. */
  get ownsWindow(): boolean {
    return [...this.lent.values()].some(({ immediate }) => !immediate);
  }

  /** `idle` runs when X has finished with the pixmap. */
  present(pixmap: number, timing: Timing, idle: () => void): void {
    // A copy ends a scan-out, and at the refresh it comes after all that waits.
    const queues = timing === 'now' && this.ownsWindow;
    const options = queues ? Option.copy : optionsFor[timing];
    this.serial = (this.serial + 1) >>> 0;
    this.lent.set(this.serial, { immediate: timing === 'now' && !queues, idle });
    this.link.xcb.present_pixmap(
      this.window,
      pixmap,
      this.serial,
      0,
      0,
      0,
      0,
      0,
      0,
      0,
      options,
      0,
      0,
      0,
      0,
      null,
    );
  }

  /** X says nothing of the pixmaps of a window that ends. */
  close(): void {
    this.link.xcb.present_select_input(this.eventId, this.window, noMask);
    this.link.idleListeners.delete(this.window);
    for (const serial of this.lent.keys()) this.giveBack(serial);
  }

  private giveBack(serial: number): void {
    const loan = this.lent.get(serial);
    this.lent.delete(serial);
    loan?.idle();
  }
}
