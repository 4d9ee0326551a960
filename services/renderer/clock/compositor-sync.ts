import type { Actor } from '#shared/actor/actor';
import { nowMicroseconds } from '#shared/clock';
import { unite, type Region } from '#shared/geometry/region';
import type { Presentation, SyncRequest } from '#shared/messages/rendering';
import { Alarm } from './alarm';
import { readTimings, timeToDeadline, toOwnClock, valueAt, type Cadence } from './compositor-timing';
import { MissableDamage } from './missable-damage';
import type { SyncCounters } from './sync-counters';

/** A prediction from older timings than this would drift, and an idle compositing manager draws at once anyway. */
const cadenceLifeMicroseconds = 100_000;
const mostUnreported = 16;

export interface CompositorListener {
  readonly interval: number;
  compositorDrew(frame: number): void;
  compositorPresented(frame: number, presentation: Presentation): void;
}

/** Marks one window's frames for the compositing manager, and matches its reports to them. */
export class CompositorSync {
  private readonly deadline: Alarm;
  private readonly missable: MissableDamage;
  private ended: { readonly value: number; readonly frame: number; drawnAt: number }[] = [];
  private cadence: Cadence | null = null;
  private lastFrame = 0;

  constructor(
    private readonly actor: Actor,
    private readonly counters: SyncCounters,
    private readonly listener: CompositorListener,
    repaint: (region: Region) => void,
  ) {
    this.deadline = new Alarm(actor, () => this.close(0));
    this.missable = new MissableDamage(actor, (region) => {
      counters.beginFrame(false);
      repaint(region);
      this.close(0);
    });
  }

  private get awaitsReport(): boolean {
    return this.ended.at(-1)?.drawnAt === 0;
  }

  /** Returns what the frame must draw. `changedArea` is all of a window that changes too, which X itself damages. */
  begin(urgent: boolean, damage: Region, changedArea: Region | undefined): Region {
    this.counters.beginFrame(urgent);
    if (!changedArea && !this.awaitsReport) return unite(damage, this.missable.take());
    this.missable.add(changedArea ?? damage);
    return damage;
  }

  /**
   * Returns whether the frame stays open until the predicted deadline. That is worth it where surfaces
   * commit one by one, `piecemeal`, which would otherwise take a refresh for each.
   */
  end(frame: number, answer: SyncRequest | undefined, piecemeal: boolean): boolean {
    const { alwaysPredictRefresh } = this.actor.config;
    const now = nowMicroseconds();
    const { cadence } = this;
    const predicts =
      cadence &&
      !answer &&
      (alwaysPredictRefresh || (piecemeal && now - cadence.start < cadenceLifeMicroseconds));
    const wait = predicts ? Math.floor(timeToDeadline(cadence, now) / 1000) : 0;
    this.lastFrame = frame;
    if (predicts)
      this.actor.log.debug?.(`frame ${frame}: the compositing manager's deadline is predicted in ${wait} ms`);
    if (wait === 0) this.close(answer ? answer.low + answer.high * 2 ** 32 : 0);
    else if (!this.deadline.isSet) this.deadline.set(wait);
    return wait > 0;
  }

  frameDrawn(data: readonly number[]): void {
    const entry = this.ended.findLast(({ value }) => value <= valueAt(data, 0));
    if (!entry) return;
    entry.drawnAt = toOwnClock(valueAt(data, 2), nowMicroseconds());
    this.listener.compositorDrew(entry.frame);
    if (!this.awaitsReport && !this.counters.inFrame) this.missable.compositorFinished();
  }

  frameTimings(data: readonly number[]): void {
    const entry = this.ended.find(({ value, drawnAt }) => value === valueAt(data, 0) && drawnAt > 0);
    if (!entry) return;
    const { presentation, cadence } = readTimings(data, entry.drawnAt, this.listener.interval);
    this.cadence = cadence;
    this.ended = this.ended.filter(({ value }) => value > entry.value);
    this.listener.compositorPresented(entry.frame, presentation);
  }

  destroy(): void {
    this.missable.take();
    this.deadline.clear();
  }

  private close(after: number): void {
    this.deadline.clear();
    const value = this.counters.endFrame(after);
    if (this.ended.push({ value, frame: this.lastFrame, drawnAt: 0 }) > mostUnreported) this.ended.shift();
  }
}
