import type { Actor } from '#shared/actor/actor';
import { nowMicroseconds } from '#shared/clock';
import type { Pacing, Presentation, RenderResults } from '#shared/messages/rendering';
import type { XLink } from '../x/link';
import { Alarm } from './alarm';
import type { CompositorListener } from './compositor-sync';

const hiddenMilliseconds = 1000;
/** Longer than mutter takes to answer for a window that is covered. */
const patienceMilliseconds = 150;

type Source = 'compositor' | 'present' | 'timer' | 'hidden';

/**
 * Says when a stage's next frame is due, by the best source that answers: the compositing manager,
 * Present, or a timer. It runs only while a frame waits. A source that stays silent is passed over
 * until it is heard from again.
 */
export class FrameClock implements CompositorListener {
  pacing: Omit<Pacing, 'monitor' | 'composited'> = { refresh: 60000, hidden: true, compositorReports: false };
  /** The window whose monitor Present follows, or 0. */
  window = 0;
  private readonly alarm: Alarm;
  private readonly silent = new Set<Source>();
  private awaited: Source | null = null;
  private lastSource: Source | null = null;
  /** The newest frame to have reached each step. The compositing manager hears only of marked ones. */
  private readonly frames = { drawn: 0, marked: 0, composited: 0, refreshed: 0, presented: 0 };
  private drawnAt = 0;
  private lastRefresh = { microseconds: 0, sequence: 0 };
  private lastTimerTick = 0;
  private lateReport: (() => void) | null = null;
  private presentSerial = 0;
  /** 0 when no answer is due. */
  private presentAskedAt = 0;

  constructor(
    private readonly actor: Actor,
    private readonly link: XLink,
    private readonly stage: number,
    private readonly results: RenderResults,
  ) {
    this.alarm = new Alarm(actor, () => this.ring());
  }

  get interval(): number {
    return 1e9 / this.pacing.refresh;
  }

  private get hasPresent(): boolean {
    return this.link.present !== null && this.window !== 0;
  }

  setPacing(pacing: Pacing): void {
    if (pacing.compositorReports !== this.pacing.compositorReports) this.silent.delete('compositor');
    this.pacing = pacing;
    this.hastenReport();
    if (this.awaited) this.wait(false);
  }

  /** Present's answer also shows that X has drawn, which saves a round trip. False if that is not what we would wait for. */
  reportAtRefresh(report: () => void): boolean {
    if (this.awaited || this.pacing.hidden || !this.hasPresent || this.silent.has('present')) return false;
    this.lateReport = report;
    this.wait(false);
    return true;
  }

  /** Makes that round trip after all. */
  hastenReport(): void {
    if (this.lateReport) this.link.fence(this.lateReport);
    this.lateReport = null;
  }

  /** X has drawn a frame. `marked` says that the compositing manager was told of it. */
  frameDrawn(frame: number, marked: boolean): void {
    this.frames.drawn = frame;
    this.drawnAt = nowMicroseconds();
    if (marked) this.frames.marked = frame;
    if (this.frames.composited >= frame) this.compositorDrew(frame);
    else if (!this.awaited) this.wait(marked);
  }

  compositorDrew(frame: number): void {
    const { frames } = this;
    this.silent.delete('compositor');
    frames.composited = Math.max(frames.composited, frame);
    if (this.awaited !== 'compositor' && this.awaited !== null) return;
    // Later frames that changed nothing have no report of their own coming.
    this.refresh(frame >= frames.marked ? frames.drawn : frame);
    // The alarm stays on for the timings, which may never come.
    if (frames.refreshed < frames.drawn) this.wait(true);
    else this.alarm.set(patienceMilliseconds);
  }

  compositorPresented(frame: number, presentation: Presentation): void {
    const { marked, refreshed } = this.frames;
    this.present(frame >= marked ? refreshed : Math.min(frame, refreshed), presentation);
    if (!this.awaited && this.frames.presented === this.frames.refreshed) this.alarm.clear();
  }

  presentRefreshed(serial: number, microseconds: number, sequence: number): void {
    if (serial !== this.presentSerial) return;
    const now = nowMicroseconds();
    const askedAt = this.presentAskedAt;
    // With the monitor off it answers, but only once a second.
    if (now - askedAt < patienceMilliseconds * 1000) this.silent.delete('present');
    this.presentAskedAt = 0;
    // A server on another machine has another clock.
    this.lastRefresh = {
      microseconds: Math.abs(now - microseconds) < this.interval ? Math.min(microseconds, now) : now,
      sequence,
    };
    const drawnAt = this.lateReport ? askedAt : this.drawnAt;
    this.lateReport?.();
    this.lateReport = null;
    if (this.awaited === 'present') this.tick(Math.max(this.lastRefresh.microseconds, drawnAt), sequence);
  }

  stop(): void {
    this.hastenReport();
    this.alarm.clear();
    this.awaited = null;
  }

  private wait(marked: boolean): void {
    const { pacing, silent, hasPresent } = this;
    if (pacing.hidden) this.awaitSource('hidden', hiddenMilliseconds);
    else if (marked && !silent.has('compositor')) this.awaitSource('compositor', patienceMilliseconds);
    else if (hasPresent && !silent.has('present')) this.awaitSource('present', patienceMilliseconds);
    else this.awaitSource('timer', this.millisecondsToTimerTick());
    if (hasPresent && (this.awaited === 'present' || (this.awaited === 'timer' && this.presentAskedAt === 0)))
      this.askPresent();
  }

  private awaitSource(source: Source, milliseconds: number): void {
    if (source !== this.lastSource) this.actor.log.debug?.(`stage ${this.stage} is paced by: ${source}`);
    this.awaited = this.lastSource = source;
    this.alarm.set(milliseconds);
  }

  /** Asks by number where it can: servers without a real refresh round "the next one" up, and so halve a busy client's rate. */
  private askPresent(): void {
    const { microseconds, sequence } = this.lastRefresh;
    const now = nowMicroseconds();
    const passed = Math.floor((now - microseconds) / this.interval);
    const recent = passed < 4;
    this.presentAskedAt = now;
    this.presentSerial = (this.presentSerial + 1) >>> 0;
    this.link.xcb.present_notify_msc(
      this.window,
      this.presentSerial,
      recent ? sequence + passed + 1 : 0,
      1,
      0,
    );
  }

  /** Ticks lie on a fixed grid, so that the time a client takes doesn't slow its rate. */
  private millisecondsToTimerTick(): number {
    const now = nowMicroseconds();
    const tick = Math.floor(Math.max(now, this.lastTimerTick + this.interval / 2) / this.interval) + 1;
    return (tick * this.interval - now) / 1000;
  }

  private ring(): void {
    const source = this.awaited;
    this.hastenReport();
    if (source === 'compositor' || source === 'present') this.silent.add(source);
    if (source === 'timer') this.lastTimerTick = nowMicroseconds();
    this.tick(source === 'hidden' ? null : this.drawnAt, 0);
  }

  /** `microseconds` is null if nobody could see the frames. */
  private tick(microseconds: number | null, sequence: number): void {
    const refreshNanoseconds = Math.round(this.interval * 1000);
    this.alarm.clear();
    this.refresh(this.frames.drawn);
    // A copy is not tied to the refresh, so none of the protocol's flags holds.
    this.present(
      this.frames.drawn,
      microseconds === null ? null : { microseconds, refreshNanoseconds, sequence, flags: 0 },
    );
  }

  private refresh(frame: number): void {
    this.awaited = null;
    if (frame > this.frames.refreshed) this.results.refreshed(this.stage, (this.frames.refreshed = frame));
  }

  private present(frame: number, presentation: Presentation | null): void {
    if (frame > this.frames.presented)
      this.results.presented(this.stage, (this.frames.presented = frame), presentation);
  }
}
