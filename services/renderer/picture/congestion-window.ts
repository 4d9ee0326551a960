// Learns how fast a link takes bytes, from when X confirms them. It does no I/O. Times are milliseconds.
import { clamp } from '#shared/geometry/rect';

/** The least that is sent at a time. */
export const leastSliceBytes = 16 << 10;
const slicesPerWindow = 16;
const leastWindowBytes = 2 * leastSliceBytes;
const firstWindowBytes = 8 * leastSliceBytes;
const mostWindowBytes = 32 << 20;
/** How long bytes may queue on the link: this share of a round trip, but at least the next. */
const queueShare = 0.25;
const leastQueueTime = 8;
/** Timers are about this late, which must not cost speed. */
const timerSlack = 2;
/** The weight of a new measurement of the round trip. */
const gain = 0.25;

interface Slice {
  readonly bytes: number;
  readonly sentAt: number;
  confirmedAt: number;
  /** An earlier slice from which the sender has never run dry, and the bytes since. */
  readonly since: { readonly slice: Pick<Slice, 'sentAt' | 'confirmedAt'>; readonly bytes: number } | null;
  readonly alone: boolean;
}

/**
 * Keeps a link busy but its queue short, so that a key's echo never waits behind much video. The window is what the
 * link delivers in a round trip and a little more, and is spread over the round trip.
 */
export class CongestionWindow {
  private windowBytes = firstWindowBytes;
  /** With nothing queued. 0 until it is known. */
  private roundTrip = 0;
  private pacedUntil = -Infinity;
  private readonly inFlight: Slice[] = [];
  private bytesInFlight = 0;
  /** How many of the newest slices in flight were sent with more waiting behind them. */
  private backlogged = 0;

  get sliceBytes(): number {
    return Math.max(leastSliceBytes, this.windowBytes / slicesPerWindow);
  }

  /** When the next slice may go. Infinity until another is confirmed. */
  get opensAt(): number {
    return this.bytesInFlight < this.windowBytes ? this.pacedUntil : Infinity;
  }

  /** `more` says that other bytes wait. */
  sent(bytes: number, more: boolean, now: number): void {
    const { inFlight } = this;
    const train = inFlight.slice(inFlight.length - this.backlogged);
    const since =
      train.length > 0
        ? { slice: train[0], bytes: train.slice(1).reduce((sum, slice) => sum + slice.bytes, bytes) }
        : null;
    inFlight.push({ bytes, sentAt: now, confirmedAt: 0, since, alone: inFlight.length === 0 });
    this.bytesInFlight += bytes;
    this.backlogged = more ? this.backlogged + 1 : 0;
    this.pacedUntil =
      Math.max(this.pacedUntil, now - timerSlack) + (bytes * this.roundTrip) / this.windowBytes;
  }

  /** For each slice, in order. */
  confirmed(now: number): void {
    const slice = this.inFlight.shift();
    if (!slice) return;
    const { since, sentAt } = slice;
    slice.confirmedAt = now;
    this.bytesInFlight -= slice.bytes;
    this.backlogged = Math.min(this.backlogged, this.inFlight.length);
    const took = now - sentAt;
    if (this.roundTrip === 0 || took < this.roundTrip) this.roundTrip = took;
    else if (slice.alone) this.roundTrip += (took - this.roundTrip) * gain;
    if (!since) return;
    // Answers may come in a bunch, but bytes can't have been delivered faster than they were sent.
    const span = Math.max(now - since.slice.confirmedAt, sentAt - since.slice.sentAt, 1);
    const longest = this.roundTrip + Math.max(leastQueueTime, this.roundTrip * queueShare);
    const fitting = (since.bytes / span) * longest;
    // Without a queue, a low rate says only that the sender was slow.
    if (fitting < this.windowBytes && took < longest) return;
    const change =
      (Math.min(fitting, 2 * this.windowBytes) - this.windowBytes) * (slice.bytes / this.windowBytes);
    this.windowBytes = clamp(this.windowBytes + change, leastWindowBytes, mostWindowBytes);
  }
}
