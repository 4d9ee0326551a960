import type { Region } from '#shared/geometry/region';
import type { Timing } from '../painter';
import { PresentOption, type Completion, type Present, type PresentListener } from '../x/present';

/** An asynchronous copy is carried out at once, like any other drawing. */
const optionsFor: Readonly<Record<Timing, PresentOption>> = {
  now: PresentOption.async | PresentOption.copy,
  atRefresh: PresentOption.none,
  tearing: PresentOption.async,
};

export interface QueuedPixmap {
  readonly pixmap: number;
  /** In the window's coordinates: what differs from the pixmap before. */
  readonly update: Region;
  readonly timing: Timing;
  completed(completion: Completion): void;
  /** X has finished with it. */
  idle(): void;
}

/** The pixmaps that Present has for one window, which it may scan out without a copy. */
export class PresentQueue implements PresentListener {
  /** By serial: those that have yet to reach the window, and those that X has yet to finish with. */
  private readonly waiting = new Map<number, QueuedPixmap>();
  private readonly busy = new Map<number, QueuedPixmap>();
  private serial = 0;
  /** Those that a later one has reached the window before. */
  private readonly overtaken = new Set<number>();

  constructor(
    private readonly present: Present,
    private readonly window: number,
    private readonly repaint: () => void,
  ) {
    present.listen(window, this);
  }

  /** Whether ordinary drawing would be overtaken by a waiting pixmap, or land in one that is scanned out. */
  get ownsWindow(): boolean {
    for (const { timing } of this.busy.values()) if (timing !== 'now') return true;
    return false;
  }

  add(queued: QueuedPixmap): void {
    const { window } = this;
    // A whole pixmap replaces one that waits, so that the queue stays short even while the monitor is off.
    const update = this.waiting.size === 0 ? queued.update : null;
    const serial = (this.serial = (this.serial + 1) >>> 0);
    this.waiting.set(serial, queued);
    this.busy.set(serial, queued);
    this.present.pixmap({
      window,
      pixmap: queued.pixmap,
      serial,
      update,
      options: optionsFor[queued.timing],
    });
  }

  completed(serial: number, completion: Completion): void {
    const queued = this.waiting.get(serial);
    if (!queued) return;
    const shown = completion.mode !== 'skip';
    for (const earlier of this.waiting.keys()) {
      if (earlier === serial || !shown) break;
      this.overtaken.add(earlier);
    }
    this.waiting.delete(serial);
    queued.completed(completion);
    // What waited for a monitor that was off comes up to a second late.
    if (this.overtaken.delete(serial) && shown) this.repaint();
  }

  idle(serial: number): void {
    const queued = this.busy.get(serial);
    this.busy.delete(serial);
    queued?.idle();
  }

  /** X says nothing of the pixmaps of a window that ends. */
  close(): void {
    this.present.stopListening(this.window);
    for (const serial of this.busy.keys()) this.idle(serial);
  }
}
