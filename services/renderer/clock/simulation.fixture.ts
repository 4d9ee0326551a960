import { FrameClock, type ClientWait, type ClockEffects, type Route } from './frame-clock';
import { VblankTracker, type Vblank } from './vblank-tracker';

/** How a server answers NotifyMSC: when, and with what. Null is never. */
export type Server = (now: number, target: number | 'next') => { at: number; answer: Vblank } | null;

/** A display whose count began long after the machine's clock. */
export const display =
  (hertz: number): Server =>
  (now) => {
    const sequence = Math.floor((now - 5e6) / (1e6 / hertz)) + 1;
    const at = Math.ceil(5e6 + (sequence * 1e6) / hertz);
    return { at, answer: { microseconds: at, sequence } };
  };

/** Xorg without a CRTC: its count rounds to the nearest interval, and its timer has whole milliseconds. */
export const simulated =
  (hertz: number): Server =>
  (now, target) => {
    const interval = Math.floor(1e6 / hertz);
    const count = (time) => Math.round(time / interval);
    const wanted = target === 'next' ? count(now) + 1 : target;
    const delay = wanted > count(now) ? Math.floor((wanted * interval - now) / 1000) * 1000 : 0;
    const at = Math.round(now + delay);
    return { at, answer: { microseconds: at, sequence: count(at) } };
  };

export const crtcOff: Server = (now) => ({ at: now, answer: { microseconds: 0, sequence: 0 } });
export const racing: Server = (now) => ({
  at: now,
  answer: { microseconds: now, sequence: Math.round(now / 7) },
});
export const mute: Server = () => null;

const latency = 200;

/** A frame clock with X, its timer and time itself simulated. */
export class Simulation implements ClockEffects {
  now = 1e9;
  vblanks: VblankTracker;
  readonly clock: FrameClock;
  readonly reports = { drawn: [] as number[], refreshed: [] as number[], presented: [] as any[] };
  state = 'idle';
  alarm = Infinity;
  frameCount = 0;
  onRefreshed = () => {};
  private queue: { at: number; run: () => void }[] = [];
  private lastRequest = 0;
  private probedAt = -Infinity;

  constructor(
    public server: Server,
    randrHertz = 60,
  ) {
    this.vblanks = new VblankTracker(1e6 / randrHertz);
    this.clock = new FrameClock(this, this.vblanks);
    this.clock.configure(this.vblanks, false, this.now);
  }

  after(delay: number, run: () => void) {
    this.queue.push({ at: this.now + delay, run });
  }

  submit(route: Route = 'copy', waitsFor: ClientWait = 'callback') {
    if (!this.vblanks.paces && this.now - this.probedAt > 1e6) {
      this.probedAt = this.now;
      this.ask('next', () => {});
    }
    this.clock.submitted(++this.frameCount, route, waitsFor, this.now);
    return this.frameCount;
  }

  run(duration: number) {
    const end = this.now + duration;
    for (;;) {
      const at = Math.min(this.alarm, ...this.queue.map((event) => event.at));
      if (at > end) return void (this.now = end);
      this.now = Math.max(this.now, at);
      const index = this.queue.findIndex((event) => event.at === at);
      if (index >= 0) {
        this.queue.splice(index, 1)[0].run();
      } else {
        this.alarm = Infinity;
        this.clock.alarmRang(this.now);
      }
    }
  }

  /** Starts a client that draws after each callback. The function returned gives its rate once that has settled. */
  animate(drawingMilliseconds: number, waitsFor: ClientWait = 'callback') {
    this.onRefreshed = () =>
      this.after(drawingMilliseconds * 1000 + latency, () => this.submit('copy', waitsFor));
    this.submit('copy', waitsFor);
    return () => {
      this.run(3e6);
      const before = this.frameCount;
      this.run(5e6);
      return (this.frameCount - before) / 5;
    };
  }

  roundTrip(frame: number) {
    this.after(latency, () => this.clock.drawn(frame, this.now));
  }

  askVblank(due: Vblank) {
    const request = ++this.lastRequest;
    this.ask(this.vblanks.kind === 'simulated' ? due.sequence : 'next', (vblank) => {
      if (request === this.lastRequest) this.clock.vblankPassed(vblank, this.now);
    });
  }

  /** Node's timers have whole milliseconds too. */
  setAlarm(time: number) {
    this.alarm = this.now + Math.max(1, Math.ceil((time - this.now) / 1000)) * 1000;
  }

  entered(state: string) {
    this.state = state;
  }

  reportDrawn(frame: number) {
    this.reports.drawn.push(frame);
  }

  reportRefreshed(frame: number) {
    expect(frame).toBeLessThanOrEqual(this.reports.drawn.at(-1));
    this.reports.refreshed.push(frame);
    this.onRefreshed();
  }

  reportPresented(frame: number, presentation) {
    expect(frame).toBeLessThanOrEqual(this.reports.refreshed.at(-1));
    this.reports.presented.push({ frame, presentation, at: this.now });
  }

  private ask(target: number | 'next', then: (vblank: Vblank) => void) {
    const { vblanks, now: askedAt } = this;
    const outcome = this.server(Math.round(askedAt + latency / 2), target);
    if (outcome)
      this.after(outcome.at - askedAt + latency / 2, () =>
        then(vblanks.record(outcome.answer, askedAt, this.now)),
      );
  }
}
