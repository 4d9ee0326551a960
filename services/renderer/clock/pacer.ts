import { WpPresentationFeedbackKind as Kind } from '#protocols/presentation-time';
import type { Actor } from '#shared/actor/actor';
import { nowMicroseconds } from '#shared/clock';
import type { Pacing, Presentation, RenderResults } from '#shared/messages/rendering';
import type { Timing } from '../painter';
import type { XLink } from '../x/link';
import type { Completion } from '../x/present';
import { Alarm } from './alarm';
import type { CompositorListener } from './compositor-sync';
import { FrameClock, type ClientWait, type ClockEffects, type ClockState, type Route } from './frame-clock';
import type { Monitor, Monitors } from './monitor';
import type { Vblank } from './vblank-tracker';

/** More than a frame of film. */
const animationGap = 50_000;
/** A key's echo may take two frames. */
const framesUntilAnimation = 3;

export interface PacerContext {
  readonly actor: Actor;
  readonly link: XLink;
  readonly monitors: Monitors;
  readonly results: RenderResults;
}

/** Connects one scene's frame clock to X, the timer and surface, and says when its frames should appear. */
export class Pacer implements ClockEffects, CompositorListener {
  private readonly clock: FrameClock;
  private readonly alarm: Alarm;
  private monitor: Monitor;
  /** What to tell surface of each frame once X has drawn it, oldest first. */
  private readonly undrawn: { readonly frame: number; readonly report: () => void }[] = [];
  /** The frames that have changed pixels one soon after another. */
  private readonly run = { length: 0, lastFrame: 0, endsAt: 0 };
  private lastRequest = 0;
  private lastSource = '';
  private stopped = false;

  constructor(
    private readonly context: PacerContext,
    private readonly scene: number,
    public pacing: Pacing,
  ) {
    this.monitor = context.monitors.acquire(pacing);
    this.alarm = new Alarm(context.actor, () => this.clock.alarmRang(nowMicroseconds()));
    this.clock = new FrameClock(this, this.monitor.vblanks);
    this.clock.configure(this.monitor.vblanks, pacing.hidden, nowMicroseconds());
  }

  get interval(): number {
    return this.monitor.vblanks.interval;
  }

  setPacing(pacing: Pacing): void {
    const { monitors } = this.context;
    const before = this.monitor;
    this.pacing = pacing;
    this.monitor = monitors.acquire(pacing);
    monitors.release(before);
    this.clock.configure(this.monitor.vblanks, pacing.hidden, nowMicroseconds());
  }

  /** For a frame that changes pixels. Waiting for the blank costs time, so only what could be seen to tear does. */
  timingOf(frame: number, fullscreen: boolean, mayTear: boolean): Timing {
    const { run, pacing } = this;
    const { kind, paces } = this.monitor.vblanks;
    run.length = nowMicroseconds() < run.endsAt ? run.length + 1 : 1;
    run.lastFrame = frame;
    run.endsAt = Infinity;
    if (pacing.hidden || kind !== 'hardware') return 'now';
    if (fullscreen) return mayTear ? 'tearing' : 'atRefresh';
    return run.length >= framesUntilAnimation && paces && !pacing.composited && !mayTear
      ? 'atRefresh'
      : 'now';
  }

  /** A window that changes its size or place does so at once, and its pixels must keep up. */
  interruptAnimation(): void {
    this.run.length = 0;
  }

  submitted(frame: number, route: Route, waitsFor: ClientWait, report: () => void): void {
    this.undrawn.push({ frame, report });
    if (!this.pacing.hidden) this.monitor.probe();
    this.clock.submitted(frame, route, waitsFor, nowMicroseconds());
  }

  pixmapCompleted(frame: number, timing: Timing, completion: Completion, clientsBuffer: boolean): void {
    const { mode, microseconds, sequence } = completion;
    if (this.stopped) return;
    const now = nowMicroseconds();
    if (mode === 'skip') return this.clock.shown(frame, null, now);
    // Without a time the CRTC is off, and Present has not waited.
    if (microseconds === 0) return;
    const flips = mode === 'flip';
    const flags =
      (flips ? Kind.hwClock | Kind.hwCompletion : 0) |
      (flips && timing === 'atRefresh' ? Kind.vsync : 0) |
      (flips && clientsBuffer ? Kind.zeroCopy : 0);
    const refreshNanoseconds = Math.round(this.interval * 1000);
    // Present gives a frame that tears the time of the blank before it.
    const time = timing === 'atRefresh' ? Math.min(microseconds, now) : now;
    const presentation = { microseconds: time, refreshNanoseconds, sequence, flags };
    if (timing === 'tearing') presentation.flags &= ~Kind.hwClock;
    this.clock.shown(frame, presentation, now);
  }

  compositorDrew(frame: number): void {
    this.clock.compositorDrew(frame, nowMicroseconds());
  }

  compositorPresented(frame: number, presentation: Presentation): void {
    this.clock.shown(frame, presentation, nowMicroseconds());
  }

  /** Surface must still hear of the buffers that the last frames have freed. */
  stop(): void {
    this.stopped = true;
    this.alarm.clear();
    this.context.monitors.release(this.monitor);
    if (this.undrawn.length > 0) this.context.link.roundTrip(() => this.reportDrawn(Infinity));
  }

  roundTrip(frame: number): void {
    this.context.link.roundTrip(() => this.stopped || this.clock.drawn(frame, nowMicroseconds()));
  }

  askVblank(due: Vblank): void {
    const request = ++this.lastRequest;
    this.monitor.ask(due, (vblank, now) => {
      if (request === this.lastRequest && !this.stopped) this.clock.vblankPassed(vblank, now);
    });
  }

  setAlarm(time: number): void {
    if (time === Infinity) this.alarm.clear();
    else this.alarm.setFor(time);
  }

  entered(state: ClockState['name']): void {
    if (state === 'idle' || state === 'timings' || state === this.lastSource) return;
    this.lastSource = state;
    this.context.actor.log.debug?.(`scene ${this.scene} is paced by: ${state}`);
  }

  reportDrawn(frame: number): void {
    while (this.undrawn.length > 0 && this.undrawn[0].frame <= frame) this.undrawn.shift()?.report();
  }

  reportRefreshed(frame: number): void {
    const { run } = this;
    if (run.endsAt === Infinity && frame >= run.lastFrame) run.endsAt = nowMicroseconds() + animationGap;
    this.context.results.refreshed(this.scene, frame);
  }

  reportPresented(frame: number, presentation: Presentation | null): void {
    this.context.results.presented(this.scene, frame, presentation);
  }
}
