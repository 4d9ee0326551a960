import { fstatSync, writeSync } from 'node:fs';
import { Readiness } from '#shared/native/system';
import { within } from '#shared/within';
import { Descriptor } from './pipes';
import type { Sink } from './sink';
import type { Transfer, Transfers } from './transfers';

/** Of all pastes together. */
const mostHeldBytes = 16 << 20;
/** Qt gives a paste up after a second of silence. */
const heartbeatMs = 500;
/** What a paste that is too large to hold keeps back for its heartbeats. */
const reserveBytes = 256;
/** GTK 3 takes longest to give a paste up, about 35 s. Chromium never does, and is frozen meanwhile. */
const silenceMs = 40_000;

let allHeldBytes = 0;

/**
 * Writes to a client's descriptor. A reader takes the end of a pipe for the end of the data, so that is held back
 * until it is whole. Once the reader has left, the rest is discarded, because X has no way to call a transfer off,
 * and some owners serve nobody else until theirs is over.
 */
class Paste implements Sink {
  delivered = false;
  private readonly pipe: Descriptor;
  private readonly isPipe: boolean;
  private readonly closed: Promise<void>;
  private noteClosed!: () => void;
  private readonly held: Buffer[] = [];
  private heartbeat: NodeJS.Timeout | undefined;
  private begun = false;
  private flowing = false;
  private writing = false;

  constructor(
    fd: number,
    private readonly transfer: Transfer,
  ) {
    this.pipe = new Descriptor(fd);
    this.isPipe = fstatSync(fd).isFIFO();
    this.closed = new Promise((resolve) => (this.noteClosed = resolve));
    transfer.signal.addEventListener('abort', () => this.close());
    this.watchReader();
    this.awaitHeartbeat();
  }

  async write(bytes: Uint8Array): Promise<void> {
    this.flowing ||= allHeldBytes + bytes.length > mostHeldBytes;
    const passing = this.flowing ? Math.max(0, bytes.length - reserveBytes) : 0;
    if (this.flowing) await this.flush(bytes.subarray(0, passing));
    if (!this.pipe.open || passing === bytes.length) return;
    this.held.push(Buffer.from(bytes.subarray(passing)));
    allHeldBytes += bytes.length - passing;
    if (!this.heartbeat) this.beat();
  }

  async end(): Promise<void> {
    await this.flush(new Uint8Array(0));
    this.delivered = this.pipe.open;
    this.close();
  }

  /** A reader that has a part is left to give up by itself, as on X, so that it throws the part away. */
  async fail(): Promise<void> {
    this.dropHeld();
    if (this.begun && this.isPipe) await within(silenceMs, this.closed);
  }

  /** The writing end of a pipe is never readable, so this waits only for the error of its losing the reader. */
  private watchReader(): void {
    if (this.isPipe && this.pipe.open) this.pipe.once(Readiness.readable, () => this.close());
  }

  private awaitHeartbeat(): void {
    this.heartbeat = setTimeout(() => this.beat(), heartbeatMs);
  }

  /** One byte keeps a reader waiting. */
  private beat(): void {
    this.heartbeat = undefined;
    if (this.writing || this.held.length === 0) return;
    try {
      writeSync(this.pipe.fd, this.held[0], 0, 1);
    } catch {
      // The pipe is full or its reader has left, so nobody waits.
      return;
    }
    this.begun = true;
    allHeldBytes--;
    this.held[0] = this.held[0].subarray(1);
    if (this.held[0].length === 0) this.held.shift();
    this.awaitHeartbeat();
  }

  /** Writes what is held, and then `more`. */
  private async flush(more: Uint8Array): Promise<void> {
    this.writing = true;
    try {
      for (const bytes of [...this.held, more]) {
        for (let at = 0; at < bytes.length; this.begun = true)
          at += await this.pipe.whenReady(Readiness.writable, (fd) => writeSync(fd, bytes, at));
      }
    } catch {
      this.close();
    }
    this.writing = false;
    this.dropHeld();
    this.watchReader();
  }

  private dropHeld(): void {
    for (const { length } of this.held.splice(0)) allHeldBytes -= length;
  }

  private close(): void {
    clearTimeout(this.heartbeat);
    this.dropHeld();
    this.pipe.close();
    this.transfer.unwant();
    this.noteClosed();
  }
}

/** Writes what `pour` gives to a client's descriptor. Resolves with whether the reader left before that was whole. */
export async function servePaste(
  transfers: Transfers,
  fd: number,
  pour: (sink: Sink, transfer: Transfer) => Promise<void>,
): Promise<boolean> {
  let missed = false;
  await transfers.run(async (transfer) => {
    const paste = new Paste(fd, transfer);
    try {
      await pour(paste, transfer);
    } catch (error) {
      await paste.fail();
      throw error;
    }
    missed = !paste.delivered;
  });
  return missed;
}
