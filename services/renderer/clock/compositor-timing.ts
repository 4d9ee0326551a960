import { WpPresentationFeedbackKind } from '#protocols/presentation-time';
import type { Presentation } from '#shared/messages/rendering';

// The arithmetic of _NET_WM_FRAME_DRAWN and _NET_WM_FRAME_TIMINGS. All times are microseconds.

/** Timestamps are the X server's milliseconds, with a fraction, so they wrap as those do. */
const timestampPeriod = 2 ** 32 * 1000;
/** Time for our request to reach the compositing manager. */
const deadlineMargin = 2000;

/** When the compositing manager draws. */
export interface Cadence {
  /** One moment when it began a frame. */
  readonly start: number;
  readonly interval: number;
}

export function valueAt(data: readonly number[], index: number): number {
  return data[index] + data[index + 1] * 2 ** 32;
}

/** A server's timestamp on our clock. Another machine's, or a nonsensical one, counts as `now`. */
export function toOwnClock(timestamp: number, now: number): number {
  const age = (((now - timestamp) % timestampPeriod) + timestampPeriod) % timestampPeriod;
  return age < 1e6 ? now - age : now;
}

/** Reads `_NET_WM_FRAME_TIMINGS`. A field of 0 is unknown, as is a delay with its top bit set. */
export function readTimings(
  data: readonly number[],
  drawnAt: number,
  monitorInterval: number,
): { presentation: Presentation; cadence: Cadence } {
  const offset = data[2] | 0;
  const interval = data[3] >= 1000 && data[3] <= 1e6 ? data[3] : monitorInterval;
  const delay = data[4] < interval ? data[4] : null;
  const known = offset !== 0 && Math.abs(offset) < 1e6;
  const microseconds = known ? drawnAt + offset : drawnAt;
  return {
    presentation: {
      microseconds,
      refreshNanoseconds: Math.round(interval * 1000),
      sequence: 0,
      flags: known ? WpPresentationFeedbackKind.vsync : 0,
    },
    cadence: { start: known && delay !== null ? microseconds + delay : drawnAt, interval },
  };
}

/** How long a frame can stay open and still make the compositing manager's next one. */
export function timeToDeadline({ start, interval }: Cadence, now: number): number {
  const sinceStart = (((now - start) % interval) + interval) % interval;
  return Math.max(0, interval - sinceStart - deadlineMargin);
}
