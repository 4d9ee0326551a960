import type { Actor } from '#shared/actor/actor';
import { nowMilliseconds } from '#shared/clock';
import { Alarm } from '../clock/alarm';
import type { XLink } from '../x/link';
import { CongestionWindow, leastSliceBytes } from './congestion-window';

/** Pixels on their way through the socket. */
export interface Upload {
  readonly isComplete: boolean;
  /** Sends until it is complete or has sent that much. Returns how much it has. */
  send(enoughBytes: number): number;
}

/** Shares the socket: a small change goes at once, and large ones take turns in slices, as fast as the link takes them. */
export class Uploader {
  private readonly queue = new Set<Upload>();
  private readonly window = new CongestionWindow();
  private readonly alarm: Alarm;

  /** `onComplete` runs when an upload that had to wait is complete. */
  constructor(
    actor: Actor,
    private readonly link: XLink,
    private readonly onComplete: () => void,
  ) {
    this.alarm = new Alarm(actor, () => this.sendWhatFits());
    actor.gauge('uploads', () => this.queue.size);
  }

  get isIdle(): boolean {
    return this.queue.size === 0;
  }

  add(upload: Upload): void {
    const bytes = upload.send(leastSliceBytes);
    if (upload.isComplete) return;
    this.queue.add(upload);
    this.track(bytes);
    this.setAlarm();
  }

  private sendWhatFits(): void {
    const { queue, window } = this;
    // What is added again comes last, in this same loop.
    for (const upload of queue) {
      if (window.opensAt > nowMilliseconds()) break;
      const bytes = upload.send(window.sliceBytes);
      queue.delete(upload);
      if (!upload.isComplete) queue.add(upload);
      this.track(bytes);
      if (upload.isComplete) this.onComplete();
    }
    this.setAlarm();
  }

  private track(bytes: number): void {
    this.window.sent(bytes, !this.isIdle, nowMilliseconds());
    this.link.roundTrip(() => {
      this.window.confirmed(nowMilliseconds());
      this.sendWhatFits();
    });
  }

  private setAlarm(): void {
    this.alarm.setFor(this.isIdle ? Infinity : this.window.opensAt * 1000);
  }
}
