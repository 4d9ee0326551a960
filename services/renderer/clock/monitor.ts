import { nowMicroseconds } from '#shared/clock';
import { rect, type Rect } from '#shared/geometry/rect';
import type { Pacing } from '#shared/messages/rendering';
import type { XLink } from '../x/link';
import { createWindow, WindowClass } from '../x/requests';
import { VblankTracker, type Vblank } from './vblank-tracker';

const probeInterval = 1e6;

/**
 * Asks Present for one monitor's blanks. NotifyMSC stays with the first CRTC that a window was on, wherever that
 * moves, so the monitor has an unmapped window of its own to ask with.
 */
export class Monitor {
  readonly vblanks: VblankTracker;
  /** How many scenes it paces. */
  users = 0;
  private window = 0;
  private probedAt = -Infinity;
  private serial = 0;
  private readonly asked = new Map<number, (answer: Vblank) => void>();

  constructor(
    private readonly link: XLink,
    private readonly parent: number,
    private readonly area: Rect,
    refresh: number,
  ) {
    this.vblanks = new VblankTracker(1e9 / refresh);
    this.probe();
  }

  /** `then` may never run. */
  ask(due: Vblank | null, then?: (vblank: Vblank, now: number) => void): void {
    const askedAt = nowMicroseconds();
    this.serial = (this.serial + 1) >>> 0;
    this.asked.set(this.serial, (answer) => {
      const now = nowMicroseconds();
      const vblank = this.vblanks.record(answer, askedAt, now);
      then?.(vblank, now);
    });
    // A simulated count rounds up at half an interval, so "the next one" would halve a busy client's rate.
    const sequence = due && this.vblanks.kind === 'simulated' ? due.sequence : 'next';
    this.link.present?.notifyMsc(this.window, this.serial, sequence);
  }

  /** While Present is of no use, looks now and then whether that is still so. The monitor may have another CRTC by then. */
  probe(): void {
    const { link, area } = this;
    const now = nowMicroseconds();
    if (!link.present || this.vblanks.paces || now - this.probedAt < probeInterval) return;
    this.probedAt = now;
    this.close();
    const middle = rect(area.x + (area.width >> 1), area.y + (area.height >> 1), 1, 1);
    this.window = createWindow(link.xcb, { parent: this.parent, area: middle, kind: WindowClass.inputOnly });
    link.present.listen(this.window, {
      vblankPassed: (serial, answer) => {
        const then = this.asked.get(serial);
        this.asked.delete(serial);
        then?.(answer);
      },
    });
    this.ask(null);
  }

  close(): void {
    if (!this.window) return;
    this.link.present?.stopListening(this.window);
    this.link.xcb.destroy_window(this.window);
    this.asked.clear();
  }
}

/** The monitors that scenes are on. */
export class Monitors {
  private readonly inUse = new Map<string, Monitor>();
  /** Under the root, their windows would wake the window manager whenever one is made. */
  private readonly parent: number;

  constructor(private readonly link: XLink) {
    const { xcb, facts } = link;
    this.parent = createWindow(xcb, {
      parent: facts.root,
      area: rect(0, 0, 1, 1),
      kind: WindowClass.inputOnly,
    });
  }

  get count(): number {
    return this.inUse.size;
  }

  acquire({ monitor: area, refresh }: Pacing): Monitor {
    const key = JSON.stringify([area, refresh]);
    const monitor = this.inUse.get(key) ?? new Monitor(this.link, this.parent, area, refresh);
    this.inUse.set(key, monitor);
    monitor.users++;
    return monitor;
  }

  release(monitor: Monitor): void {
    if (--monitor.users > 0) return;
    monitor.close();
    for (const [key, known] of this.inUse) if (known === monitor) this.inUse.delete(key);
  }
}
