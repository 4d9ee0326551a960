import type { Presentation } from '#shared/messages/rendering';
import { patience, type Vblank, type VblankTracker } from './vblank-tracker';

// When a window's frames count as drawn, refreshed and presented. This does no I/O and reads no clock: each event
// brings the time, in microseconds, and all else goes through `ClockEffects`.

const hiddenInterval = 1e6;
/** With the monitor off, Present completes a request within a second and a half. */
const completionPatience = 2e6;
/** X's timer counts whole milliseconds, and so may end this early. */
const timerSlack = 1500;

/**
 * Who can say that a frame is on the screen.
 * - `compositor`: the compositing manager, by `_NET_WM_FRAME_DRAWN`.
 * - `pixmap`: Present, which has it as a pixmap for the next blank.
 * - `copy`: nobody. It was drawn in the window, so the next blank shows it.
 */
export type Route = 'compositor' | 'pixmap' | 'copy';

/**
 * What a frame's client, or surface on its behalf, needs next.
 * - `callback`: only the frame callback.
 * - `release`: that, and its buffer back as soon as X has read it.
 * - `drawing`: word that X has drawn. It may not pace itself by callbacks at all.
 */
export type ClientWait = 'callback' | 'release' | 'drawing';

/** What the clock waits for. In every state but `idle` the alarm is set, so that no wait lasts for ever. */
export type ClockState =
  /** Nothing, or the round trip that shows a frame to be drawn. */
  | { readonly name: 'idle' }
  | { readonly name: 'compositor' }
  | { readonly name: 'pixmap' }
  /** An answer to NotifyMSC, which also shows that X has drawn the frames up to `covers`. */
  | { readonly name: 'present'; readonly due: Vblank; readonly covers: number }
  | { readonly name: 'timer'; readonly due: Vblank }
  | { readonly name: 'hidden' }
  /** Only the time at which a refreshed frame was shown. */
  | { readonly name: 'timings' };

export interface ClockEffects {
  /** Leads to `drawn(frame)`. */
  roundTrip(frame: number): void;
  /** May lead to `vblankPassed`, unless another is asked for first. */
  askVblank(due: Vblank): void;
  /** Replaces the last one, and leads to `alarmRang`. Infinity clears it. */
  setAlarm(time: number): void;
  entered(state: ClockState['name']): void;
  /** These three are about all frames up to `frame`, and come in this order. */
  reportDrawn(frame: number): void;
  reportRefreshed(frame: number): void;
  reportPresented(frame: number, presentation: Presentation | null): void;
}

interface TrackedFrame {
  readonly number: number;
  readonly route: Route;
  readonly waitsFor: ClientWait;
  step: 'submitted' | 'drawn' | 'refreshed';
  /** When it reached that step, as far as we know. */
  since: number;
  /** Its route has reported it. */
  latched: boolean;
  /** Null if nobody saw it, and undefined until that is known. */
  presentation: Presentation | null | undefined;
}

const idle: ClockState = { name: 'idle' };

/** Paces by the best source that answers: the compositing manager, Present, or a timer. It runs only while a frame waits. */
export class FrameClock {
  private state = idle;
  /** Those that are not presented yet, oldest first. */
  private frames: TrackedFrame[] = [];
  private hidden = true;
  /** It is passed over until it is heard from again. */
  private compositorIsSilent = false;
  private lastBlank = -Infinity;

  constructor(
    private readonly effects: ClockEffects,
    private vblanks: VblankTracker,
  ) {}

  /** The window has moved to another monitor, or its visibility or compositing manager has changed. */
  configure(vblanks: VblankTracker, hidden: boolean, now: number): void {
    this.vblanks = vblanks;
    this.hidden = hidden;
    this.compositorIsSilent = false;
    this.confirmSubmitted();
    this.advance(now);
  }

  /** The frame's requests are on their way to X. */
  submitted(number: number, route: Route, waitsFor: ClientWait, now: number): void {
    const alone = this.frames.every(({ step }) => step === 'refreshed');
    const frame: TrackedFrame = {
      number,
      route,
      waitsFor,
      step: 'submitted',
      since: now,
      latched: false,
      presentation: undefined,
    };
    this.frames.push(frame);
    // Present's answer also shows that X has drawn, which saves a round trip and two wake-ups.
    const presentAnswers = route === 'pixmap' || (route === 'copy' && this.vblanks.paces);
    if (alone && waitsFor === 'callback' && presentAnswers && !this.hidden) this.await(frame, now);
    else this.effects.roundTrip(number);
  }

  drawn(number: number, now: number): void {
    this.markDrawn(number, now);
    if (this.state.name === 'idle' || this.state.name === 'timings') this.advance(now);
  }

  compositorDrew(number: number, now: number): void {
    this.compositorIsSilent = false;
    this.latch(number, 'compositor', now);
  }

  /** Its route knows when a frame was shown, or with null that it never was. */
  shown(number: number, presentation: Presentation | null, now: number): void {
    for (const frame of this.frames) {
      const concerns =
        frame.number === number || (presentation && frame.number < number && frame.route !== 'copy');
      if (concerns && frame.presentation === undefined) frame.presentation = presentation;
    }
    // A pixmap that is passed over says nothing of the blank.
    if (presentation) this.latch(number, 'pixmap', now);
    else this.reportPresented(now);
  }

  vblankPassed(vblank: Vblank, now: number): void {
    const { state, vblanks } = this;
    if (state.name !== 'present') return;
    this.markDrawn(state.covers, null);
    const blank = vblanks.kind === 'simulated' ? state.due : vblank;
    // A server answers at once when its CRTC is off, or when half of a simulated interval has passed.
    const early = blank.microseconds > now + timerSlack || blank.microseconds < this.earliestBlank;
    if (early || !vblanks.paces) this.enter({ name: 'timer', due: state.due }, state.due.microseconds);
    else this.tick(blank, now);
  }

  alarmRang(now: number): void {
    const { state } = this;
    if (state.name === 'timer') return this.tick(state.due, now);
    if (state.name === 'present') this.vblanks.silent = true;
    if (state.name === 'compositor') this.compositorIsSilent = true;
    this.confirmSubmitted();
    if (state.name === 'hidden') this.refresh(() => true, null, now);
    if (state.name === 'pixmap') this.refresh(() => true, undefined, now);
    this.advance(now);
  }

  private get earliestBlank(): number {
    return this.lastBlank + this.vblanks.interval / 2;
  }

  private latch(number: number, route: Route, now: number): void {
    for (const frame of this.frames)
      if (frame.number <= number && frame.route === route) frame.latched = true;
    if (route === 'pixmap') this.markDrawn(number, null);
    if (this.state.name === route || this.state.name === 'idle' || this.state.name === 'timings')
      this.advance(now);
    else this.reportPresented(now);
  }

  /** Reports what is due, and chooses what to wait for. */
  private advance(now: number): void {
    // A frame that changed nothing has no report of its own coming, and so goes with the one before.
    if (this.frames.find(({ step }) => step === 'drawn')?.latched) {
      this.lastBlank = now;
      this.refresh((frame) => frame.latched || frame.route === 'copy', undefined, now);
    }
    this.reportPresented(now);
    const next = this.frames.find(({ step }) => step === 'drawn');
    const oldest = this.frames.at(0);
    if (next) return this.await(next, now);
    // A wait that stood in for a round trip ends here.
    if (this.state.name === 'pixmap') this.confirmSubmitted();
    if (oldest?.step === 'refreshed') this.enter({ name: 'timings' }, expiryOf(oldest));
    else this.enter(idle, Infinity);
  }

  private await(frame: TrackedFrame, now: number): void {
    if (this.hidden) return this.enter({ name: 'hidden' }, now + hiddenInterval);
    if (frame.route !== 'copy' && this.awaitsRoute(frame))
      return this.enter({ name: frame.route }, now + patience);
    const due = this.blankFor(frame, now);
    if (!this.vblanks.paces) return this.enter({ name: 'timer', due }, due.microseconds);
    this.enter({ name: 'present', due, covers: frame.number }, now + patience);
    this.effects.askVblank(due);
  }

  private awaitsRoute({ route, latched }: TrackedFrame): boolean {
    return !latched && (route === 'pixmap' || (route === 'compositor' && !this.compositorIsSilent));
  }

  /** Where no display sets the pace, a client that has missed a blank is given that one late, and loses no time. */
  private blankFor({ waitsFor }: TrackedFrame, now: number): Vblank {
    const { vblanks } = this;
    const lenient = waitsFor !== 'drawing' && !(vblanks.paces && vblanks.kind !== 'simulated');
    const animates = now - this.lastBlank < vblanks.interval * 3;
    return vblanks.after(Math.max(lenient && animates ? now - vblanks.interval : now, this.earliestBlank));
  }

  private tick({ microseconds, sequence }: Vblank, now: number): void {
    const last = this.frames.findLast(({ step }) => step === 'drawn');
    const time = Math.min(Math.max(microseconds, last?.since ?? 0), now);
    this.lastBlank = microseconds;
    this.refresh(
      (frame) => frame.route !== 'pixmap' || frame.latched,
      this.unsynchronized(time, sequence),
      now,
    );
    this.advance(now);
  }

  /** A copy is not tied to the blank, so none of the protocol's flags holds. */
  private unsynchronized(microseconds: number, sequence: number): Presentation {
    return { microseconds, refreshNanoseconds: Math.round(this.vblanks.interval * 1000), sequence, flags: 0 };
  }

  private confirmSubmitted(): void {
    const last = this.frames.at(-1);
    if (last?.step === 'submitted') this.effects.roundTrip(last.number);
  }

  /** `time` is null if all that we know is that X has drawn them since they were submitted. */
  private markDrawn(number: number, time: number | null): void {
    let last = 0;
    for (const frame of this.frames) {
      if (frame.number > number || frame.step !== 'submitted') continue;
      frame.step = 'drawn';
      frame.since = time ?? frame.since;
      last = frame.number;
    }
    if (last) this.effects.reportDrawn(last);
  }

  /** Refreshes the drawn frames, up to the first that is not `ready`. */
  private refresh(
    ready: (frame: TrackedFrame) => boolean,
    presentation: Presentation | null | undefined,
    now: number,
  ): void {
    let last = 0;
    for (const frame of this.frames) {
      if (frame.step === 'refreshed') continue;
      if (frame.step !== 'drawn' || !ready(frame)) break;
      frame.step = 'refreshed';
      frame.since = now;
      if (frame.presentation === undefined) frame.presentation = presentation;
      last = frame.number;
    }
    if (last) this.effects.reportRefreshed(last);
  }

  private reportPresented(now: number): void {
    let previous: Presentation | null | undefined;
    for (let frame = this.frames.at(0); frame?.step === 'refreshed'; frame = this.frames.at(0)) {
      let { presentation } = frame;
      if (presentation === undefined && frame.route !== 'copy' && now < expiryOf(frame)) return;
      if (presentation === undefined) presentation = previous ?? this.unsynchronized(frame.since, 0);
      previous = presentation;
      this.frames.shift();
      this.effects.reportPresented(frame.number, presentation);
    }
  }

  private enter(state: ClockState, alarm: number): void {
    this.state = state;
    this.effects.setAlarm(alarm);
    this.effects.entered(state.name);
  }
}

/** When to stop waiting for a refreshed frame's time, which may never come. */
function expiryOf({ route, since }: TrackedFrame): number {
  return since + (route === 'pixmap' ? completionPatience : patience);
}
