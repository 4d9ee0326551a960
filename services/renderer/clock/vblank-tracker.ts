// What one monitor's vertical blanks are like, as learned from Present's answers. All times are microseconds.

export interface Vblank {
  readonly microseconds: number;
  /** 0 where nothing counts the blanks. */
  readonly sequence: number;
}

/**
 * - `hardware`: a display's own.
 * - `remote`: the same, but timed by another machine's clock.
 * - `simulated`: the server's timer, as on Xvfb and VNC, and while the monitor is off.
 * - `none`: Present answers at once and without a time, as for a CRTC that is off.
 */
export type VblankKind = 'unknown' | 'hardware' | 'remote' | 'simulated' | 'none';

/** Longer than mutter takes to answer for a window that is covered, and than any monitor's refresh. */
export const patience = 150_000;
const second = 1e6;
/** The share by which Present's interval may differ from RandR's. */
const tolerance = 0.1;
const mostDisagreements = 3;

/** The server's timer has a whole number of microseconds, and derives its count from the time. */
function simulatedIntervalOf({ microseconds, sequence }: Vblank): number | null {
  const interval = Math.floor(second / Math.round((sequence * second) / microseconds));
  return sequence > 0 && Math.round(microseconds / interval) === sequence ? interval : null;
}

export class VblankTracker {
  kind: VblankKind = 'unknown';
  /** Present has left a request unanswered for too long. */
  silent = false;
  /** In a row: answers whose interval was not RandR's. */
  private disagreements = 0;
  /** In the server's time. */
  private lastAnswer: Vblank | null = null;
  /** One blank, in our time. The others are whole `step`s from it. */
  private anchor: Vblank = { microseconds: 0, sequence: 0 };
  private step: number;

  /** `interval` is RandR's. */
  constructor(readonly interval: number) {
    this.step = interval;
  }

  /** Whether Present's answers are worth waiting for. If not, a timer keeps RandR's rate. */
  get paces(): boolean {
    return this.counts && !this.silent;
  }

  private get counts(): boolean {
    return this.kind !== 'unknown' && this.kind !== 'none' && this.disagreements < mostDisagreements;
  }

  /** Learns from an answer to NotifyMSC, and returns it in our time. */
  record(answer: Vblank, askedAt: number, now: number): Vblank {
    const { microseconds, sequence } = answer;
    const apparent = simulatedIntervalOf(answer);
    // A display's count can match by chance. A server that has displays simulates only at 1 Hz.
    const simulated = this.kind === 'hardware' && apparent !== second ? null : apparent;
    const ownClock = microseconds > askedAt - second && microseconds < now + second;
    const kind = microseconds === 0 ? 'none' : simulated ? 'simulated' : ownClock ? 'hardware' : 'remote';
    if (now - askedAt < patience) this.silent = false;
    if (simulated) this.disagreements = ownClock && this.agreesWith(simulated) ? 0 : mostDisagreements;
    else if (kind === this.kind) this.compareWithLast(answer);
    else this.disagreements = 0;
    this.kind = kind;
    this.lastAnswer = answer;
    this.step = simulated && this.counts ? simulated : this.interval;
    const time = simulated ? sequence * simulated : ownClock ? Math.min(microseconds, now) : now;
    if (this.counts) this.anchor = { microseconds: time, sequence };
    return { microseconds: time, sequence };
  }

  /** The first blank after `time`, as far as it can be foretold. */
  after(time: number): Vblank {
    const { anchor, step } = this;
    const steps = Math.floor((time - anchor.microseconds) / step) + 1;
    return {
      microseconds: anchor.microseconds + steps * step,
      sequence: this.counts ? anchor.sequence + steps : 0,
    };
  }

  private agreesWith(interval: number): boolean {
    return Math.abs(interval / this.interval - 1) < tolerance;
  }

  private compareWithLast({ microseconds, sequence }: Vblank): void {
    const { lastAnswer: last } = this;
    // Two windows hear of the same blank.
    if (!last || microseconds === last.microseconds) return;
    const agrees = this.agreesWith((microseconds - last.microseconds) / (sequence - last.sequence));
    this.disagreements = agrees ? 0 : this.disagreements + 1;
  }
}
